import { describe, expect, test } from "vitest";
import { DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { secondCopy } from "../support/fixture.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const UNDO = "errands_undo";
const post = (text: string, to = "ana") => ({ tool: "board_send", args: { to, text } });
const usual = sampleService().tools[1] as any;

/** A board on which a note to the press cannot be taken down. */
async function begin(config = {}) {
  const plan = async (args, context) => ({
    ...(await usual.plan(args, context)),
    irreversible: args.to === "press" ? "It is in print." : undefined,
  });
  const board = await setUpBoard({
    config: { autoApprove: ["*"], ...config },
    service: sampleService({ send: { plan } }),
  });
  const send = (text: string, to?: string) => board.errands.call("board_send", post(text, to).args);
  return { ...board, send, texts: () => board.notes.map(({ text }) => text) };
}

test("the latest write is undone, by a person even under autoApprove, and that can be undone too", async () => {
  const { errands, send, texts } = await begin();
  await send("One");
  await send("Two");
  expect((await errands.call(UNDO, {}, { approval: "no-hook" })).details.reason).toBe("approval_required");
  expect((await secondCopy(errands, { readOnly: true }).call(UNDO)).details.reason).toBe("read_only");
  const { prompt, details } = await errands.call(UNDO);
  expect([prompt?.title, details.status, texts()]).toEqual(["Undo: Take a note down", "completed", ["One"]]);
  expect(errands.journal()).toMatchObject([
    { undoes: 2, canUndo: true },
    { undoneBy: 3, canUndo: false },
    { canUndo: true },
  ]);
  expect((await errands.call(UNDO, { journal_id: 2 })).text).toContain("already undone, by #3");
  const redone = await errands.call(UNDO);
  expect([redone.prompt?.description, redone.details.partial]).toEqual([
    expect.stringMatching(/^This takes back an undo/),
    undefined,
  ]);
  expect(texts()).toEqual(["One", "Two"]);
});

test("a write that was undone can be asked for again with no warning", async () => {
  const { errands, send } = await begin();
  await send("One");
  await errands.call(UNDO);
  expect((await send("One")).prompt).toBeUndefined();
});

test("an undo whose reply was lost is not reversed by its retry", async () => {
  const { errands, send, texts } = await begin();
  await send("One");
  await errands.call(UNDO, {}, { cellWrites: [] });
  const { text, prompt } = await errands.call(UNDO);
  expect([text, prompt, texts()]).toEqual([
    expect.stringContaining("is itself the undo of #1, and went through"),
    undefined,
    [],
  ]);
});

test("it never reaches past a write that cannot be undone, and offers the earlier ones", async () => {
  const { errands, server, send, texts } = await begin();
  await send("One");
  const asked = secondCopy(errands, { autoApprove: [] });
  expect((await asked.call("board_send", post("News", "press").args)).prompt?.description).toMatch(
    /\nThis cannot be undone\.$/,
  );
  const { details, text, prompt } = await errands.call(UNDO);
  expect([details.error.code, details.options.map(({ value }) => value), prompt]).toEqual([
    "cannot_undo",
    [1],
    undefined,
  ]);
  expect(text).toMatch(/It is in print\.\n.*\n#1 Post a note/);
  server.inject({ on: "write", times: 1, answer: { status: 400, json: {} } });
  await send("Refused");
  expect((await errands.call(UNDO)).text).toContain("It did not happen");
  server.inject({ on: "write", times: 1, answer: "drop" });
  await send("Lost");
  expect((await errands.call(UNDO)).text).toContain("not known whether it happened");
  expect(texts()).toEqual(["One", "News"]);
});

describe("a group", () => {
  const steps = [post("One"), post("News", "press"), post("Two"), post("Three")];

  test("is undone in reverse under one prompt, which names what stays", async () => {
    const { errands, notes, texts } = await begin();
    await errands.call("errands_do", { steps });
    notes[2].text = "Two, as a colleague put it";
    const { prompt, details, text } = await errands.call(UNDO);
    expect(prompt?.description).toMatch(
      /Three[^]*edited since[^]*One[^]*Stays: Post a note \(To: press\)\. It is in print/,
    );
    expect([details.status, details.partial, texts()]).toEqual([
      "completed",
      true,
      ["News", "Two, as a colleague put it"],
    ]);
    expect(text).toMatch(/^Undone in part[^]*edited since[^]*Stays: /);
  });

  test("can have one of its steps undone, and goes on where its undo stopped", async () => {
    const { errands, server, texts } = await begin();
    const { details } = await errands.call("errands_do", { steps });
    await errands.call(UNDO, { journal_id: details.steps[2].journal_id });
    expect(texts()).toEqual(["One", "News", "Three"]);
    server.inject({ on: "write", skip: 1, times: 1, answer: { status: 400, json: {} } });
    expect((await errands.call(UNDO, { journal_id: details.group_id })).text).toContain("undo journal_id 1 again");
    await errands.call(UNDO, { journal_id: details.group_id });
    expect(texts()).toEqual(["News"]);
  });
});

test("where nothing can be taken back any more, nobody is asked and no success is claimed", async () => {
  const { errands, notes, send } = await begin();
  await send("One");
  notes[0].text = "Changed";
  const { prompt, details } = await errands.call(UNDO);
  expect([prompt, details.error.code]).toEqual([undefined, "nothing_undone"]);
});

test("the host's policy is asked about the tool that made the write", async () => {
  const { errands, send } = await begin();
  await send("One");
  await errands.call(UNDO);
  expect((await errands.call(UNDO, {}, { hostRefusal: (tool) => `Not ${tool}.` })).text).toContain("Not board_send.");
});

describe("earlier values", () => {
  const kept = (errands) => errands.installation.coreStore.all("SELECT 1 FROM inverses").length;

  test.for([
    [{}, 7 * DAY],
    [{ undoDays: 0.5 }, 12 * HOUR],
  ] as const)("under %j are kept for their time, and then erased", async ([config, ms]) => {
    const { errands, send } = await begin(config);
    await send("One");
    errands.clock.advance(ms - 20 * MINUTE);
    expect((await errands.call(UNDO, {}, { approval: "deny" })).prompt).toBeDefined();
    errands.clock.advance(21 * MINUTE);
    expect([(await errands.call(UNDO)).text, kept(errands)]).toEqual([expect.stringContaining("kept for only"), 0]);
  });

  test("are not kept when undo is off, and the prompt says so", async () => {
    const { errands, send } = await begin({ undoDays: 0, autoApprove: [] });
    expect([(await send("One")).prompt?.description, kept(errands)]).toEqual([
      expect.stringContaining("cannot be undone"),
      0,
    ]);
    expect((await errands.call(UNDO)).text).toContain("undoDays");
  });
});

describe("/errands undo", () => {
  test("shows what it will do, and does just that on a yes", async () => {
    const { errands, send, texts } = await begin();
    await send("One");
    expect(await errands.slash("Undo")).toMatch(/^Undo: Take a note down\nText: “One”\nNothing is done yet.*undo yes/);
    await send("Two");
    expect(await secondCopy(errands).slash("undo YES!")).toBe("Undone.\nTaken down.");
    expect([await errands.slash("undo yes"), texts()]).toEqual([
      expect.stringContaining("No undo is waiting"),
      ["Two"],
    ]);
  });

  test("takes a number, and does nothing on a no or on a yes that is late", async () => {
    const { errands, send, texts } = await begin();
    await send("One");
    await send("Two");
    expect(await errands.slash("undo #1")).toContain("“One”");
    for (const words of ["undo no", "undo yes", "undo"]) await errands.slash(words);
    errands.clock.advance(3 * MINUTE);
    await errands.slash("undo yes");
    expect(texts()).toEqual(["One", "Two"]);
  });
});
