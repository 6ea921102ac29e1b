import { describe, expect, test, vi } from "vitest";
import { answerOf } from "../../plugins/core/host/hooks.ts";
import { completed, DAY, ErrandError, failed, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { secondCopy } from "../support/fixture.ts";
import { KEY, sampleService, setUpBoard } from "./sample.ts";

const note = { to: "ana", text: "See you at 7" };
const reworded = { to: "ana", text: "See you at seven" };
const unattended = { config: { autoApprove: ["board_*"] } };
const LOST = { on: "write", times: 1, afterEffect: true, answer: "drop" } as const;
const call = (args, id = "call-1") => ({ id, tool: "board_send", args, sender: { isOwner: true } });

describe("a grant", () => {
  test("is used once, even by another copy of the plugin", async () => {
    const { errands, notes } = await setUpBoard();
    (await errands.runtime.review(call(note)))!.resolve("approved");
    const other = secondCopy(errands).runtime;
    expect((await other.execute(call(note))).details.status).toBe("completed");
    errands.clock.advance(3 * MINUTE);
    expect((await other.execute(call(note))).details).toMatchObject({ status: "blocked", reason: "approval_required" });
    expect(notes).toEqual([note]);
  });

  test("covers neither other arguments, another call, an unanswered prompt nor a late one", async () => {
    const { errands, notes } = await setUpBoard();
    const { runtime } = errands;
    const request = await runtime.review(call(note));
    const statuses = [(await runtime.execute(call(note))).details.status];
    request!.resolve("approved");
    for (const other of [call(reworded), call(note, "call-2")])
      statuses.push((await runtime.execute(other)).details.status);
    errands.clock.advance(HOUR);
    statuses.push((await runtime.execute(call(note))).details.status);
    expect(statuses).toEqual(["blocked", "blocked", "blocked", "blocked"]);
    expect(notes).toEqual([]);
  });

  test("stays apart from that of another call with the same id", async () => {
    const { errands, notes } = await setUpBoard();
    const [first, second] = [await errands.runtime.review(call(note)), await errands.runtime.review(call(reworded))];
    first!.resolve("denied");
    second!.resolve("approved");
    for (const args of [note, reworded]) await errands.runtime.execute(call(args));
    expect(notes).toEqual([reworded]);
  });

  test.for(["timeout", "cancelled", "deny", "allow-always", ""])(
    "is not given by a prompt that ends in %j",
    async (decision) => {
      const { errands, notes } = await setUpBoard();
      (await errands.runtime.review(call(note)))!.resolve(answerOf(decision));
      expect((await errands.runtime.execute(call(note))).details.status).toBe("blocked");
      expect(notes).toEqual([]);
    },
  );

  test("that was denied is not replaced by a rule", async () => {
    const { errands, notes } = await setUpBoard(unattended);
    await errands.call("board_send", note);
    const meanwhile = () => errands.clock.advance(3 * MINUTE);
    expect((await errands.call("board_send", note, { approval: "deny", meanwhile })).details.reason).toBe("denied");
    expect(notes).toHaveLength(1);
  });

  test("is void once the host has withdrawn the turn", async () => {
    const { errands, notes } = await setUpBoard(unattended);
    const assertCurrent = () => {
      throw new Error("turn closed");
    };
    expect((await errands.runtime.execute({ ...call(note), assertCurrent })).details.status).toBe("failed");
    expect(notes).toEqual([]);
  });
});

describe("autoApprove", () => {
  test.for([
    ["*", true],
    ["board_*", true],
    [" BOARD_SEND ", true],
    ["board", false],
    ["board.send", false],
    ["quire_*", false],
  ] as const)("%j covers board_send: %s", async ([pattern, covers]) => {
    const { errands } = await setUpBoard({ config: { autoApprove: [pattern] } });
    expect((await errands.call("board_send", note)).prompt === undefined).toBe(covers);
    expect(errands.journal()[0].approvedBy).toBe(covers ? `autoApprove:${pattern}` : "person");
  });

  test("does not cover an exact repeat for two minutes", async () => {
    const { errands, notes } = await setUpBoard(unattended);
    await errands.call("board_send", note);
    expect((await errands.call("board_send", note)).prompt?.description).toContain("already went");
    expect((await errands.call("board_send", reworded)).prompt).toBeUndefined();
    errands.clock.advance(2 * MINUTE + 1000);
    expect((await errands.call("board_send", note)).prompt).toBeUndefined();
    expect(notes).toHaveLength(4);
  });

  test("does not cover a target with a write in doubt, for a day, however it is worded", async () => {
    const { errands, server, notes } = await setUpBoard(unattended);
    server.inject(LOST);
    const lost = await errands.call("board_send", note);
    expect(lost.details).toEqual({ status: "unknown", ok: false, journal_id: 1 });
    expect(lost.text).toMatch(/do not repeat it.*Look at the board/);

    const retry = await errands.call("board_send", reworded, { approval: "deny" });
    expect(retry.prompt).toMatchObject({ severity: "critical", description: expect.stringContaining("may have gone") });
    expect((await errands.call("board_send", { ...note, to: "ben" })).prompt).toBeUndefined();
    expect(notes).toHaveLength(2);
    expect((await errands.call("board_send", reworded)).details.status).toBe("completed");
    errands.clock.advance(DAY + MINUTE);
    expect((await errands.call("board_send", note)).prompt).toBeUndefined();
  });

  test("does not cover a reworded call while the first is still under way", async () => {
    const { errands, server, notes } = await setUpBoard(unattended);
    const held = Promise.withResolvers();
    server.inject({ on: "write", times: 1, before: () => held.promise });
    const first = errands.call("board_send", note);
    await vi.waitFor(() => expect(server.writes()).toHaveLength(1));
    errands.clock.advance(MINUTE);
    expect((await errands.call("board_send", reworded, { approval: "deny" })).prompt?.description).toContain(
      "under way",
    );
    held.resolve(undefined);
    await first;
    expect(notes).toEqual([note]);
  });

  test("covers different writes from one step of the model, one after the other", async () => {
    const { errands, notes } = await setUpBoard(unattended);
    errands.clock.sleep = () => new Promise((resolve) => setTimeout(resolve, 25));
    const results = await Promise.all(["a", "b", "c"].map((text) => errands.call("board_send", { ...note, text })));
    expect(results.map(({ details, prompt }) => [details.status, prompt])).toEqual(
      Array(3).fill(["completed", undefined]),
    );
    expect(notes).toHaveLength(3);
  });
});

describe("performing", () => {
  test("the intent is in the journal before the request arrives", async () => {
    const { errands, server } = await setUpBoard();
    let seen;
    server.inject({ on: "write", before: () => (seen = secondCopy(errands).journal()) });
    await errands.call("board_send", note, { sender: { isOwner: true, channel: "telegram", id: "7" } });
    expect(seen).toMatchObject([{ status: "started", target: "ana", requestedBy: "telegram:7" }]);
    expect(errands.journal()).toMatchObject([{ status: "completed", outcome: "Posted." }]);
    expect(errands.installation.journal.actionOf(1)).toBeUndefined();
  });

  test("the intent is committed with a sync, so that a power cut cannot lose it", async () => {
    const { errands } = await setUpBoard();
    const store = errands.installation.coreStore;
    store.run("CREATE TEMP TABLE commits (synchronous)");
    store.run(`CREATE TEMP TRIGGER intents AFTER INSERT ON journal
      BEGIN INSERT INTO commits SELECT synchronous FROM pragma_synchronous; END`);
    await errands.call("board_send", note);
    const FULL = 2;
    expect(store.all("SELECT synchronous FROM commits")).toEqual([{ synchronous: FULL }]);
  });

  test("a 429 is waited out, and the write happens once", async () => {
    const { errands, server, notes } = await setUpBoard();
    server.inject({ on: "write", times: 2, answer: { status: 429, headers: { "retry-after": "3" } } });
    const { details, progress } = await errands.call("board_send", note);
    expect(details.status).toBe("completed");
    expect(progress).toEqual(["Waiting 3 s for Board.", "Waiting 3 s for Board."]);
    expect(notes).toEqual([note]);
  });

  test("a refusal that follows an effect is not reported as nothing having happened", async () => {
    const perform = async (_note, { write }) => {
      await write(async () => "sent");
      throw new ErrandError("not_found", "The read-back failed.");
    };
    const { errands } = await setUpBoard({ service: sampleService({ send: { perform } }) });
    expect((await errands.call("board_send", note)).details.status).toBe("unknown");
  });

  test("text that holds a key is never sent", async () => {
    const { errands, notes } = await setUpBoard(unattended);
    expect((await errands.call("board_send", { ...note, text: `my key: ${KEY}` })).details.reason).toBe("key_in_text");
    expect(notes).toEqual([]);
  });

  test("the journal forgets after 90 days", async () => {
    const { errands } = await setUpBoard();
    await errands.call("board_send", note);
    errands.clock.advance(91 * DAY);
    await errands.call("board_send", reworded);
    expect(errands.journal().map(({ id }) => id)).toEqual([2]);
  });
});

describe("settling by looking", () => {
  test.for([
    [completed("Found it."), "completed"],
    [failed("lost", "It is not there."), "failed"],
    [undefined, "unknown"],
  ] as const)("follows a lost reply at once: %j", async ([finding, status]) => {
    const { errands, server } = await setUpBoard({ service: sampleService({ send: { settle: async () => finding } }) });
    server.inject(LOST);
    expect((await errands.call("board_send", note)).details.status).toBe(status);
    expect(errands.journal()[0].status).toBe(status);
  });

  test("a retry that finds nothing left to do clears up the first, down to a part that happened", async () => {
    const findings = [undefined, failed("short", "Half of it is there.", { partial: true })];
    const { plan: usual } = sampleService().tools[1] as any;
    const plan = (args, context) => (findings.length === 2 ? usual(args, context) : completed("It is already there."));
    const send = { plan, settle: async () => findings.shift() };
    const { errands, server } = await setUpBoard({ service: sampleService({ send }) });
    server.inject(LOST);
    for (const args of [note, reworded]) await errands.call("board_send", args);
    expect(errands.journal()).toMatchObject([{ status: "partial", settledBy: "looking" }]);
  });

  test("a retry learns that the first went through, and needs a person", async () => {
    const settle = vi.fn().mockRejectedValueOnce(new Error("offline")).mockResolvedValue(completed("Found it."));
    const { errands, server } = await setUpBoard({ ...unattended, service: sampleService({ send: { settle } }) });
    server.inject(LOST);
    await errands.call("board_send", note);
    expect((await errands.call("board_send", reworded, { approval: "deny" })).prompt?.description).toContain("already");
    expect(settle.mock.lastCall?.[0]).toMatchObject({ action: note, journalId: 1 });
    expect(errands.journal()).toMatchObject([{ status: "completed", settledBy: "looking" }]);
  });
});
