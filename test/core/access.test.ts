import { randomUUID } from "node:crypto";
import { describe, expect, test } from "vitest";
import { Callers } from "../../plugins/core/host/callers.ts";
import { approverChats } from "../../plugins/core/host/chats.ts";
import { setUpBoard } from "./sample.ts";

const note = { to: "ana", text: "See you at 7" };
const main = {
  session: "agent:main:main",
  callId: "1",
  channel: "telegram",
  senderId: undefined,
  senderIsOwner: false,
};
const owner = { ...main, senderId: "1", senderIsOwner: true };
const guest = { ...main, senderId: "2" };
const unflagged = { ...main, channel: undefined, senderIsOwner: undefined };

async function begin() {
  const hostConfig = { commands: { ownerAllowFrom: ["telegram:1"] } };
  const { errands } = await setUpBoard({ config: { allowSenders: ["Telegram:42"] }, hostConfig });
  const callers = new Callers(errands.installation.coreCache("callers"));
  return {
    callers,
    async mayRead(origin) {
      callers.identify(origin);
      const sender = callers.recall({ ...origin, runId: undefined });
      return (await errands.call("board_read", {}, { sender })).details.status === "completed";
    },
    spawn(by) {
      const child = { ...main, runId: randomUUID(), session: `agent:main:subagent:${randomUUID()}` };
      callers.noteCall(by);
      callers.noteSubAgent({ ...unflagged, session: by.session }, child.runId, child.session);
      return child;
    },
  };
}

describe("who may ask", () => {
  test.for([
    ["the owner", owner, true],
    ["the owner's turn, resumed after a restart", { ...owner, senderIsOwner: false }, true],
    ["a listed sender", { ...main, senderId: "42" }, true],
    ["a scheduled job in its own session", { ...unflagged, session: "agent:main:cron:1" }, true],
    ["someone who chats in a job's session", { ...main, session: "agent:main:cron:1" }, false],
    ["a guest", guest, false],
    ["the owner's id on another channel", { ...guest, channel: "discord", senderId: "1" }, false],
    ["a sender whom the host does not vouch for", { ...guest, senderIsOwner: undefined }, false],
    ["a turn with no sender", main, false],
    ["a turn of which nothing is known", unflagged, false],
    ["web chat without owner rights", { ...main, channel: "webchat" }, false],
    ["the turn after a sub-agent that nobody started", { ...main, runId: `announce:v1:x:${randomUUID()}` }, false],
  ] as const)("%s", async ([, origin, isAllowed]) => {
    expect(await (await begin()).mayRead(origin)).toBe(isAllowed);
  });

  test("a heartbeat may, in that run alone", async () => {
    const { callers, mayRead } = await begin();
    callers.noteHeartbeat("beat", main.session);
    expect([await mayRead({ ...main, runId: "beat" }), await mayRead({ ...main, runId: "next" })]).toEqual([
      true,
      false,
    ]);
  });

  test("a job in a named session may, while it runs", async () => {
    const { callers, mayRead } = await begin();
    const origin = { ...unflagged, session: "agent:main:reports" };
    callers.noteJob("session:Reports", true);
    expect(await mayRead(origin)).toBe(true);
    callers.noteJob("session:Reports", false);
    expect(await mayRead(origin)).toBe(false);
  });

  test("sub-agents, theirs in turn, and the turns after them have the rights of whoever started them", async () => {
    const { spawn, mayRead } = await begin();
    const [owners, guests] = [spawn(owner), spawn(guest)];
    const after = (...children) => ({
      ...main,
      runId: `announce:settle:${children.map((c) => c.runId).join()}:retry-1`,
    });
    expect(await mayRead(owners)).toBe(true);
    expect(await mayRead(spawn(owners))).toBe(true);
    expect(await mayRead(after(owners))).toBe(true);
    expect(await mayRead(guests)).toBe(false);
    expect(await mayRead(spawn(guests))).toBe(false);
    expect(await mayRead(after(guests))).toBe(false);
    expect(await mayRead(after(owners, guests))).toBe(false);
    expect(await mayRead({ ...owners, runId: randomUUID() })).toBe(false);
    expect(await mayRead({ ...after(owners), session: "agent:main:other" })).toBe(false);
  });
});

test("what a prompt cannot hold is addressed to the owner's own id, never to the chat that asked", () => {
  const group = { channel: "discord", to: "channel:9", isGroup: true };
  const addresses = (sender, chat) => approverChats(sender, chat, ["discord:1", "telegram:5"]).map(({ to }) => to);
  expect(addresses({ channel: "discord", id: "42" }, group)).toEqual(["user:1"]);
  expect(addresses({ isOwner: true }, undefined)).toEqual([]);
});

describe("settings that are saved while the plugin runs", () => {
  async function withSaved(config) {
    let saved;
    const { errands, server, notes } = await setUpBoard({ config, savedConfig: async () => saved });
    const save = (next) => (saved = next && { plugins: { entries: { errands: { config: next } } } });
    return { errands, server, notes, save };
  }

  test.for([
    [{ autoApprove: ["*"], readOnly: true }, "read_only"],
    [{}, "approval_required"],
    [null, "read_only"],
  ] as const)("%j stops a write that a rule had covered a moment before", async ([next, reason]) => {
    const { errands, notes, save } = await withSaved({ autoApprove: ["*"] });
    expect((await errands.call("board_send", note, { meanwhile: () => save(next) })).details.reason).toBe(reason);
    expect(notes).toEqual([]);
  });

  test("readOnly stops the writes that are waiting their turn", async () => {
    const { errands, server, notes, save } = await withSaved({ autoApprove: ["*"] });
    errands.clock.sleep = () => new Promise((resolve) => setTimeout(resolve, 2));
    server.inject({ on: "write", before: () => save({ readOnly: true }) });
    await Promise.all(["a", "b", "c"].map((text) => errands.call("board_send", { ...note, text }, { turn: "t" })));
    expect(notes.map(({ text }) => text)).toEqual(["a"]);
  });

  test("a sender who is struck off is refused at the next call", async () => {
    const { errands, save } = await withSaved({ allowSenders: ["telegram:42"] });
    const read = async () =>
      (await errands.call("board_read", {}, { sender: { channel: "telegram", id: "42" } })).details;
    expect((await read()).status).toBe("completed");
    save({});
    expect((await read()).reason).toBe("sender_not_allowed");
  });
});

test.for([[["*", "!board_send"]], [[" ! BOARD_*", "board_send"]]])(
  "in %j the exception wins",
  async ([autoApprove]) => {
    const { errands } = await setUpBoard({ config: { autoApprove } });
    expect((await errands.call("board_send", note)).prompt).toBeDefined();
  },
);

test("a write that a mistaken setting stops names that mistake", async () => {
  const { errands } = await setUpBoard({ config: { timeZone: "CET" } });
  const { text } = await errands.call("board_send", note);
  expect(text).toContain("timeZone: expected an IANA zone");
  expect(text).not.toContain("readOnly");
});
