import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import type { OnStage } from "../host/stage.ts";
import { type BeeperWorld, CHATS, ME } from "../stand-ins/beeper/index.ts";
import { kit } from "./kit.ts";
import { fillChat, idsIn, step } from "./support.ts";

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

  test("a received file is saved, and goes on to a new chat", async () => {
    const { gateway, world } = stage();
    const attachments = [world.addFile("Boat plan.pdf", "%PDF-1.7 hull", { mimeType: "application/pdf" })];
    const { id: messageID } = world.addMessage(CHATS.bob, { attachments });
    const steps = [
      { tool: "beeper_get_attachment", args: { chatID: "Bob", messageID } },
      {
        tool: "beeper_send_message",
        args: ([saved]) => ({
          chatID: "+1 202 555 0188 WhatsApp",
          file: saved.files[0].path,
          text: "**Key:** k*7*Qz_",
        }),
      },
    ];
    const { prompts, replies } = await gateway.ask({ request: "Pass Bob's file on to +1 202 555 0188.", steps });
    expect(readFileSync(replies[0].details.files[0].path, "utf8")).toBe("%PDF-1.7 hull");
    expect(prompts).toMatchObject([{ title: "Start a chat and send a file on WhatsApp" }]);
    expect(world.changes.slice(-2).map(({ kind }) => kind)).toEqual(["start", "send"]);
  });

  test("a message is reacted to, edited and deleted, and notes are erased, each after a prompt", async () => {
    const { gateway, world } = stage();
    const message = { chatID: "Bob", messageID: world.addMessage(CHATS.bob, { from: ME, text: "See you at 7" }).id };
    const steps = [
      { tool: "beeper_react", args: { ...message, emoji: "👍" } },
      { tool: "beeper_edit_message", args: { ...message, text: "See you at 8" } },
      { tool: "beeper_delete_message", args: message },
      { tool: "beeper_update_chat", args: { chatID: "Launch team", read: true, muted: true } },
      { tool: "beeper_clear_cache", args: { includeNotes: true } },
    ];
    const { prompts, replies } = await gateway.ask({ request: "Take that back.", steps });
    expect([prompts.length, replies.at(-1)!.details.notes]).toEqual([5, 2]);
    expect(world.changes.slice(-5).map(({ kind }) => kind)).toEqual(["react", "edit", "delete", "update", "read"]);
  });

  test("a group is created, written to and muted under one approval, and the undo says that the group stays", async () => {
    const { gateway, world } = stage();
    const steps = [
      step("create_group", { title: "Boat trip", members: ["Bob Stone", "Inés Park"], network: "WhatsApp" }),
      step("send_message", { chatID: "$step1", text: "@Inés can you bring the map?" }),
      step("update_chat", { chatID: "$step1", muted: true }),
    ];
    const { prompts, replies } = await gateway.ask({
      request: "Set up the boat trip. No, take that back.",
      steps: [
        { tool: "errands_do", args: { steps } },
        { tool: "errands_undo", args: {} },
      ],
    });
    expect(prompts.map(({ title }) => title)).toEqual(["Do 3 steps, in order", "Undo 2 writes"]);
    expect(replies[1].text).toContain("Stays: Create a group");
    expect(world.changes.slice(-5).map(({ kind }) => kind)).toEqual(["create", "send", "update", "update", "delete"]);
  });

  test("a forwarded message that is scheduled goes out by itself, with no setting", async () => {
    const { gateway, world } = stage();
    const { id } = world.addMessage(CHATS.alice, { text: "Doors open at six" });
    const args = () => {
      const send_at = new Date(Date.now() + 8000).toISOString();
      return { chatID: "Launch team", forward_chat_id: CHATS.alice, forward_message_id: id, send_at };
    };
    const { prompts, reply } = await gateway.ask({
      request: "Pass that on in a moment.",
      steps: [{ tool: "beeper_send_message", args }],
    });
    expect([prompts.length, reply.details.delivery]).toEqual([1, "scheduled"]);
    const last = () => world.messagesIn(CHATS.launch).at(-1).text;
    await vi.waitFor(() => expect(last()).toContain("Doors open at six"), { timeout: 20_000 });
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
