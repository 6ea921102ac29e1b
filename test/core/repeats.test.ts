import { describe, expect, test } from "vitest";
import { completed, DAY, failed, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const note = { to: "ana", text: "Hello" };
const reworded = { to: "ana", text: "Hi there" };
const LOST = { on: "write", times: 1, afterEffect: true, answer: "drop" } as const;

async function begin(send = {}) {
  const board = await setUpBoard({ config: { autoApprove: ["*"] }, service: sampleService({ send }) });
  const warningFor = async (args) =>
    (await board.errands.call("board_send", args, { approval: "deny" })).prompt?.description;
  return { ...board, warningFor };
}

describe("a person is needed for a full day", () => {
  test("when the reply was lost, and a later look found that it went through", async () => {
    const findings = [undefined, completed("Found it.")];
    const { errands, server, notes, warningFor } = await begin({ settle: async () => findings.shift() });
    server.inject(LOST);
    await errands.call("board_send", note);
    for (const wait of [0, 3 * MINUTE, 23 * HOUR]) {
      errands.clock.advance(wait);
      expect(await warningFor(reworded)).toContain("already went through");
    }
    expect(notes).toEqual([note]);
  });

  test("when the turn was cut before the model got the reply", async () => {
    const abort = new AbortController();
    const { errands, warningFor } = await begin({ afterwards: async (reply) => (abort.abort(), reply) });
    await errands.call("board_send", note, { signal: abort.signal });
    errands.clock.advance(23 * HOUR);
    expect(errands.journal()[0].status).toBe("completed");
    expect(await warningFor(reworded)).toContain("already went through");
  });

  test.for(["deny", "no-hook"] as const)(
    "after its repeat was refused (%s), until one is approved",
    async (approval) => {
      const { errands, notes, warningFor } = await begin();
      await errands.call("board_send", note);
      await errands.call("board_send", note, { approval });
      errands.clock.advance(9 * MINUTE);
      expect(await warningFor(reworded)).toContain("already went through");
      errands.clock.advance(23 * HOUR);
      for (const text of ["Hello", "Oh, hello!"])
        expect(await warningFor({ ...note, text })).toContain("already went through");
      await errands.call("board_send", note);
      errands.clock.advance(3 * MINUTE);
      expect(await warningFor(note)).toBeUndefined();
      expect(notes).toHaveLength(3);
    },
  );
});

test("attempts that a refused repeat stops do not prolong its day", async () => {
  const { errands, warningFor } = await begin();
  await errands.call("board_send", note);
  const warnings = [];
  for (const hours of [0, 13, 13]) {
    errands.clock.advance(hours * HOUR);
    warnings.push((await warningFor(note)) !== undefined);
  }
  expect(warnings).toEqual([true, true, false]);
});

describe("a repeat is recognised", () => {
  test.for(["Hello\n", " hello", "Ｈｅｌｌｏ"])("when it is spelled %j", async (text) => {
    const { errands, warningFor } = await begin();
    await errands.call("board_send", note);
    expect(await warningFor({ text, to: "ana" })).toContain("already went through");
  });

  test("when the same words resolve to something else each time", async () => {
    let serial = 0;
    const plan = () => ({ prompt: { title: "Post", lines: [] }, target: "ana", action: { at: (serial += 1) } });
    const { errands, warningFor } = await begin({ plan });
    await errands.call("board_send", note);
    expect(await warningFor(note)).toContain("already went through");
  });

  const inParts = (args) => {
    const parts = args.to.split(",").map((target) => ({ target, request: args.text }));
    return { prompt: { title: "Post", lines: [] }, target: args.to, action: args, parts };
  };

  test("by one shared part, but not by a shared place", async () => {
    const { errands, warningFor } = await begin({ plan: inParts });
    await errands.call("board_send", { ...note, to: "ana,ben" });
    expect(await warningFor({ to: "ben", text: "Other news" })).toBeUndefined();
    expect(await warningFor({ ...note, to: "ben,cy" })).toContain("already went through");
  });

  test("by one shared place, while the first is in doubt", async () => {
    const { errands, server, warningFor } = await begin({ plan: inParts });
    server.inject(LOST);
    await errands.call("board_send", { ...note, to: "ana,ben" });
    expect(await warningFor({ ...reworded, to: "ben" })).toContain("may have gone through");
  });
});

test("a write that was taken and then refused is failed, and its retry needs no warning", async () => {
  const perform = async (_note, { write }) => (
    await write(async () => 1),
    { ...failed("no", "No."), recordAs: "failed" }
  );
  const { errands, warningFor } = await begin({ perform });
  await errands.call("board_send", note);
  expect(errands.journal()[0].status).toBe("failed");
  expect(await warningFor(note)).toBeUndefined();
});

test("a clock that is a year ahead for one write erases no write in doubt", async () => {
  const { errands, server, warningFor } = await begin();
  server.inject(LOST);
  await errands.call("board_send", note);
  errands.clock.jump(365 * DAY);
  await errands.call("board_send", { ...note, to: "ben" });
  errands.clock.jump(-365 * DAY);
  expect(await warningFor(reworded)).toContain("may have gone through");
});

test("writes of one turn to one target keep their order; a denied one and another target hold up nothing", async () => {
  const { errands, notes } = await setUpBoard();
  const gates = [0, 1, 2, 3].map(() => Promise.withResolvers<void>());
  const ask = (index, to, approval: any = "allow") =>
    errands.call(
      "board_send",
      { to, text: `#${index}` },
      { turn: "t", approval, atPrompt: () => gates[index].promise },
    );
  errands.clock.sleep = () => new Promise((resolve) => setTimeout(resolve, 2));
  const calls = [ask(0, "ana"), ask(1, "ana", "deny"), ask(2, "ana"), ask(3, "ben")];
  for (const index of [3, 2, 1]) gates[index].resolve();
  await Promise.all([calls[3], calls[1]]);
  gates[0].resolve();
  await Promise.all(calls);
  expect(notes.map(({ text }) => text)).toEqual(["#3", "#0", "#2"]);
});

describe("a duplicate that a scheduled job had stopped", () => {
  const plants = { to: "ana", text: "Water the plants" };
  async function afterDuplicate() {
    const board = await begin();
    await board.errands.call("board_send", plants);
    await board.errands.call("board_send", plants, { approval: "no-hook" });
    board.errands.clock.advance(20 * HOUR);
    return board;
  }

  test.for([
    ["Pay the rent", false],
    ["交房租", false],
    ["Water plants", true],
    ["Please water the plants", true],
  ] as const)("20 hours later holds back %j: %s", async ([text, isHeld]) => {
    const { warningFor } = await afterDuplicate();
    expect((await warningFor({ ...plants, text })) !== undefined).toBe(isHeld);
  });

  test("is on record until /errands clear lifts its guard, which leaves a doubt guarded", async () => {
    const { errands, server, warningFor } = await afterDuplicate();
    const { journal } = errands.installation;
    expect(journal.dropped()).toMatchObject([{ repeats: 1, summary: expect.stringContaining("Water the plants") }]);
    server.inject(LOST);
    await errands.call("board_send", { ...note, to: "ben" });
    expect(await errands.slash("clear")).toMatch(/1 dropped write.*1 write in doubt/);
    expect([journal.dropped(), await warningFor(plants)]).toEqual([[], undefined]);
    expect(await warningFor({ ...reworded, to: "ben" })).toContain("may have gone through");
  });

  test("leaves the record once a person answers for it", async () => {
    const { errands, warningFor } = await afterDuplicate();
    await warningFor(plants);
    expect(errands.installation.journal.dropped()).toEqual([]);
  });
});

test("setting a field back, and then forth again, is no repeat; the same value twice is", async () => {
  const plan = (args) => ({
    prompt: { title: "Set", lines: [] },
    target: args.to,
    action: args,
    parts: [{ target: args.to, request: args.text, sets: "due" }],
  });
  const { warningFor } = await begin({ plan });
  const warnings = [];
  for (const text of ["A", "B", "A", "A", "B"]) warnings.push((await warningFor({ to: "ana", text })) !== undefined);
  expect(warnings).toEqual([false, false, false, true, false]);
});
