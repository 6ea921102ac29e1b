import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { kit as overview } from "../overview/kit.ts";
import { CHATS } from "../stand-ins/beeper/index.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";
import { LOST_AFTER, LOST_BEFORE } from "./support.ts";

const SEND = "beeper_send_message";
const chat = { channel: "telegram", to: "7", isGroup: false };
const note = { chatID: "Bob Stone", text: "Happy birthday", send_at: "tomorrow 9:00" };

/** It is Wednesday 08:00, so the message is due in 25 hours. */
async function arrange(args = {}, how: object = { chat }) {
  const { world, errands } = await setUp({ ...kit, companions: [{ ...overview, companions: [] }] });
  errands.clock.set("2099-12-16T08:00:00Z");
  world.now = errands.clock.now;
  writeFileSync(join(errands.workspace, "card.png"), "card");
  const scheduled = await errands.call(SEND, { ...note, ...args }, how);
  const told = async (afterMs = 0, copy = errands) => {
    errands.clock.advance(afterMs);
    return (await copy.reportBack()).map(({ text }) => text).join("\n");
  };
  const shown = async () =>
    Promise.all(["briefing", "activity"].map(async (name) => (await errands.call(`errands_${name}`)).text));
  return { world, errands, scheduled, told, shown };
}

test("it is approved now, shows as waiting, and goes out once after a restart, with no setting", async () => {
  const { world, errands, scheduled, told, shown } = await arrange();
  expect(scheduled.prompt!.description).toContain("When: Thu 2099-12-17 09:00 (UTC)");
  expect(scheduled.details.delivery).toBe("scheduled");
  for (const text of await shown()) expect(text).toMatch(/Scheduled message[^]*Thu 2099-12-17 09:00 to "Bob Stone"/);
  expect([await told(25 * HOUR - MINUTE), world.changes]).toEqual(["", []]);

  errands.close();
  errands.clock.advance(MINUTE);
  const reports = await Promise.all([told(0, secondCopy(errands)), told(0, secondCopy(errands))]);
  expect(reports.join("")).toMatch(/^Beeper: Message #\d+ to "Bob Stone" on WhatsApp was sent/);
  expect([await told(MINUTE), world.changes]).toMatchObject(["", [{ kind: "send", body: { text: note.text } }]]);
  expect((await shown()).join()).not.toMatch(/Scheduled message/);
  await errands.call("errands_undo", { journal_id: 1 });
  expect(world.messagesIn(CHATS.bob).at(-1).isDeleted).toBe(true);
});

test.for(["late", "readOnly", "changed since"])("it is not sent, and the person is told: %s", async (cause) => {
  const { world, errands, told, shown } = await arrange({ file: "card.png" });
  if (cause === "changed since") writeFileSync(join(errands.workspace, "card.png"), "another");
  const report = await told(
    25 * HOUR + (cause === "late" ? 16 * MINUTE : 0),
    secondCopy(errands, { readOnly: cause === "readOnly" }),
  );
  expect(report).toMatch(new RegExp(`NOT sent.*${cause}`));
  expect([await told(MINUTE), world.changes, errands.journal().at(-1)!.status]).toEqual(["", [], "failed"]);
  expect((await shown())[0]).toMatch(new RegExp(`not sent.*\\n.*${cause}.*Happy birthday`));
});

test("while Beeper is closed it is tried again, and it needs no chat to report to", async () => {
  const { world, told } = await arrange({}, {});
  world.server.inject({ on: () => true, answer: { status: 503 } });
  await told(25 * HOUR);
  world.server.heal();
  expect([await told(10 * MINUTE), world.changes.length]).toEqual(["", 1]);
});

test.for([
  [LOST_AFTER, "is in the chat", 1],
  [LOST_BEFORE, "may or may not", 0],
] as const)("after %j it is never sent again", async ([fault, words, sends]) => {
  const { world, errands, told } = await arrange();
  world.server.inject(fault);
  expect(await told(25 * HOUR)).toContain(words);
  const retry = await secondCopy(errands, { autoApprove: ["*"] }).call(
    SEND,
    { ...note, send_at: undefined },
    { approval: "deny" },
  );
  expect([retry.prompt?.description[0], await told(MINUTE), world.changes.length]).toEqual(["⚠", "", sends]);
});

test.for(["undo", "stop"])("%s cancels it, even weeks after it was approved", async (way) => {
  const { world, errands, told } = await arrange({ send_at: "2100-01-15 08:00" });
  await told(20 * DAY);
  expect(way === "stop" ? await errands.slash("stop") : (await errands.call("errands_undo")).text).toMatch(
    /cancelled/i,
  );
  expect([await told(10 * DAY), world.changes]).toEqual(["", []]);
});

test("a stop that cannot be stored still holds it back", async () => {
  const { world, errands, told } = await arrange();
  const { store } = errands.context(kit.service);
  store.run("PRAGMA query_only = ON");
  expect(await errands.slash("stop")).toContain("Holding back the scheduled message #1");
  store.run("PRAGMA query_only = OFF");
  expect([await told(25 * HOUR), world.changes, errands.journal()[0].status]).toEqual(["", [], "failed"]);
});

test("a gateway that is killed while it sends finds the message afterwards, and sends no second", async () => {
  const { world, errands } = await setUp(kit);
  errands.clock.jump(-5 * MINUTE);
  await errands.call(SEND, { ...note, send_at: new Date(Date.now() - MINUTE).toISOString() }, { chat });
  errands.clock.jump(5 * MINUTE);
  const child = errands.spawnCall(SEND, { scheduled_id: 1 });
  world.server.inject({ ...LOST_AFTER, before: child.kill });
  await child.exited;
  expect([(await errands.reportBack())[0].text, world.changes.length]).toEqual([
    expect.stringContaining("is in the chat"),
    1,
  ]);
});

test("the same message needs a person while it waits, and a denied repeat does not hold it back", async () => {
  const { world, errands, told } = await arrange();
  errands.clock.advance(24 * HOUR);
  const again = await secondCopy(errands, { autoApprove: ["*"] }).call(
    SEND,
    { ...note, send_at: "2099-12-17 09:00" },
    { approval: "deny" },
  );
  expect(again.prompt!.description).toContain("already waits");
  await told(HOUR);
  expect(world.changes).toHaveLength(1);
});

test("nothing sends it before its time, and no time is taken that is past or too far off", async () => {
  const { world, errands } = await arrange();
  expect((await errands.call(SEND, { scheduled_id: 1 })).details.error.code).toBe("invalid_input");
  for (const send_at of ["2099-12-15 09:00", "2100-06-01"]) {
    expect((await errands.call(SEND, { ...note, send_at })).details.missing).toEqual(["send_at"]);
  }
  expect(world.changes).toEqual([]);
});

test("a send that the network refuses later stops reading as done", async () => {
  const { world, shown } = await arrange({ send_at: undefined });
  expect((await shown())[1]).toContain("· done ·");
  world.messagesIn(CHATS.bob).at(-1).sendStatus = { status: "FAIL_PERMANENT", message: "blocked" };
  expect((await shown())[1]).toMatch(/· not done ·[^]*network refused it \("blocked"\)/);
});

test("a send that gets stuck later is in doubt, until Beeper gets it out", async () => {
  const { world, shown } = await arrange({ send_at: undefined });
  const sent = world.messagesIn(CHATS.bob).at(-1);
  sent.sendStatus = { status: "FAIL_RETRIABLE" };
  expect((await shown())[1]).toContain("· OUTCOME UNKNOWN ·");
  sent.sendStatus = { status: "SUCCESS" };
  expect((await shown())[1]).toContain("· done ·");
});

test("a text message's prompt says that it cannot be deleted once it has gone", async () => {
  const { scheduled } = await arrange({ chatID: CHATS.aliceSms });
  expect(scheduled.prompt!.description).toContain("cannot delete a message for everyone");
});

test("the reply offers no undo where that is turned off", async () => {
  const { errands } = await setUp(kit, { config: { undoDays: 0 } });
  expect((await errands.call(SEND, note, { chat })).text).toMatch(/\)\. \/errands stop cancels it/);
});
