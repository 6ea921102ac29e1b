import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import type { GoogleMessagesWorld } from "../stand-ins/google-messages/index.ts";
import { kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<GoogleMessagesWorld>) {
  test("a question about a person's texts is answered in one call, with no prompt", async () => {
    const { prompts, replies, reply } = await stage().gateway.ask(kit.errands[0]);
    expect([prompts.length, replies.length]).toEqual([0, 1]);
    expect(reply.text).toContain('> 18:30 incoming "Alice Nguyen": "Dinner at 7 on Friday?" #9003');
  });

  test("every tool answers, and ids, cursors and commands reach the model whole", async () => {
    const { gateway, world } = stage();
    const steps = [
      { tool: "gmessages_search_contacts", args: { query: "Mom" } },
      { tool: "gmessages_list_chats", args: { unread_only: true } },
      { tool: "gmessages_get_message", args: { message_id: "9007" } },
      { tool: "gmessages_doctor", args: {} },
      { tool: "gmessages_list_messages", args: { person: "李伟", since: "", until: null } },
      { tool: "gmessages_read_chat", args: { chat: "Bob", limit: 1 } },
      { tool: "gmessages_read_chat", args: (earlier) => ({ chat: "Bob", cursor: earlier.at(-1).cursor }) },
    ];
    const { prompts, replies } = await gateway.ask({ request: "Catch me up on my texts.", steps });
    const expected = [
      "+12025550167 · chat 43",
      "Dinner at 7 on Friday?",
      "media download --message 9007`",
      "send text --to CHAT_ID --message TEXT`",
      "明天一起吃晚饭吗？",
      `with cursor ${replies[5].details.cursor}`,
      "POL-358",
    ];
    expect(replies.map(({ text }) => text)).toEqual(expected.map((part) => expect.stringContaining(part)));
    expect([prompts, world.runs()]).toEqual([[], []]);
  });

  test("chats are ranked, and a word is found whole and without its accent", async () => {
    const { gateway, world } = stage();
    world.addMessage({ chat: "42", body: "See you at the café", at: Date.now() });
    const steps = [
      { tool: "gmessages_list_chats", args: { order: "busiest", since: "last year", limit: 2 } },
      { tool: "gmessages_search", args: { query: "cafe", whole_words: true, chat_id: "42" } },
    ];
    const { replies } = await gateway.ask({ request: "Whom do I text most, and where do we meet?", steps });
    expect(replies[0].text).toMatch(/busiest first.*\nchat 42 .* 4 texts/);
    expect(replies[1].text).toContain("See you at the café");
  });

  test("a program gets rows, including a text that the sync has only just written", async () => {
    const { gateway, world } = stage();
    const message_id = world.addMessage({ chat: "46", from: "21", body: "Gate changed to B12", at: Date.now() });
    const { details } = await gateway.invoke("gmessages_search", { query: "b12", format: "json" });
    expect(details.items).toMatchObject([{ message_id, direction: "incoming", text: "Gate changed to B12" }]);
  });
}
