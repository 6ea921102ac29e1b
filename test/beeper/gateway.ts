import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import { type BeeperWorld, CHATS } from "../stand-ins/beeper/index.ts";
import { kit } from "./kit.ts";
import { fillChat, idsIn } from "./support.ts";

export function gatewayTests(stage: OnStage<BeeperWorld>) {
  test("every read and local tool answers without a prompt", async () => {
    const { gateway, world } = stage();
    const steps = Object.entries(kit.reads).map(([tool, { args }]) => ({ tool, args: args(world, undefined!) as any }));
    const { prompts, replies } = await gateway.ask({ request: "Go through my chats.", steps });
    expect(replies.map(({ details }) => details.status)).toEqual(steps.map(() => "completed"));
    expect(replies.find(({ tool }) => tool === "beeper_catch_up")!.text).toContain(`(${CHATS.alice})`);
    expect([prompts, world.changes]).toEqual([[], []]);
  });

  test("a cursor reaches the model intact, and leads on", async () => {
    const { gateway, world } = stage();
    const { chatID, ids } = fillChat(world, 50);
    const step = {
      tool: "beeper_list_messages",
      args: (earlier) => ({ chatID, limit: 17, cursor: earlier.at(-1)?.cursor ?? "" }),
    };
    const { replies } = await gateway.ask({ request: "Read that whole chat.", steps: [step, step, step] });
    expect(replies.flatMap(idsIn)).toEqual(ids);
    expect(replies[1].text).toContain(`cursor ${replies[1].details.cursor}\n`);
  });

  test("a denied message is not sent, and an approved one is sent once", async () => {
    const { gateway, world } = stage();
    await gateway.ask(kit.errands[1], "deny");
    expect(world.changes).toEqual([]);
    const { prompts, reply } = await gateway.ask(kit.errands[1]);
    expect(prompts).toMatchObject([
      {
        title: "Send a message on Signal",
        description: `To: "Alice Nguyen" on Signal (+12025550123)\nText: “I'll bring the projector.”`,
      },
    ]);
    expect(reply.details).toMatchObject({ delivery: "sent", chatID: CHATS.alice });
    expect(world.changes).toHaveLength(1);
  });

  test("each other change goes through a prompt", async () => {
    const { gateway, world } = stage();
    const chatID = "Bob Stone";
    const steps = [
      { tool: "beeper_set_chat_reminder", args: { chatID, remindAt: "tomorrow 3pm" } },
      { tool: "beeper_clear_chat_reminder", args: { chatID } },
      { tool: "beeper_focus_app", args: { chatID, draftText: "Thanks again" } },
      { tool: "beeper_archive_chat", args: { chatID } },
    ];
    const { prompts } = await gateway.ask({ request: "Tidy up my chat with Bob.", steps });
    expect(prompts).toHaveLength(4);
    expect(world.changes.slice(-4).map(({ kind }) => kind)).toEqual(["remind", "unremind", "focus", "archive"]);
  });
}
