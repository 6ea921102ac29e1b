import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { completed, gap, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { settingAgainst } from "../../plugins/core/settings/tool-policy.ts";
import { cases, secondCopy, SEED } from "../support/fixture.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const DO = "errands_do";
const post = (text: string, to = "ana") => ({ tool: "board_send", args: { to, text } });
const three = { steps: [post("One"), post("Two"), post("Three", "ben")] };
const unattended = { config: { autoApprove: ["*"] } };
const usual = sampleService().tools[1] as any;
const texts = (notes) => notes.map(({ text }) => text);
const statuses = ({ details }) => details.steps.map(({ status }) => status);

test("one prompt shows every step, and they run in order, each with its row", async () => {
  const { errands, notes } = await setUpBoard();
  const { prompt, text, details } = await errands.call(DO, three);
  expect(prompt).toMatchObject({
    title: "Do 3 steps, in order",
    description:
      "Step 1: Post a note\nTo: ana\nText: “One”\nStep 2: Post a note\nTo: ana\nText: “Two”\nStep 3: Post a note\nTo: ben\nText: “Three”",
  });
  expect(texts(notes)).toEqual(["One", "Two", "Three"]);
  expect(text).toMatch(/^All 3 steps are done \(group #1\)\.\n1\. Done: Posted\./);
  expect(details).toMatchObject({
    status: "completed",
    group_id: 1,
    steps: [2, 3, 4].map((journal_id) => ({ journal_id })),
  });
  expect(errands.journal()).toMatchObject([4, 3, 2].map((id) => ({ id, groupId: 1, approvedBy: "person" })));
});

test.for([
  { name: "Board_Send", arguments: '{"to":"ana","text":"Hi"}' },
  { tool: "board_send", args: '{"to":"ana","text":"Hi"}' },
  { tool: "board_send", to: "ana", text: "Hi" },
])("the step %j is read", async (step) => {
  const { errands, notes } = await setUpBoard();
  await errands.call(DO, { steps: [step] });
  expect(notes).toEqual([{ to: "ana", text: "Hi" }]);
});

describe("before the prompt", () => {
  test("a gap in any step stops all, and every question comes at once", async () => {
    const plan = (args, context) =>
      args.to === "Bob" ? Promise.reject(gap("to", "ambiguous", "Which Bob?")) : usual.plan(args, context);
    const { errands, notes } = await setUpBoard({ ...unattended, service: sampleService({ send: { plan } }) });
    const steps = [post("Fine"), post("Hi", "Bob"), { tool: "board_send", args: { to: "ana" } }, post("Re", "$step2")];
    const { details, text, prompt } = await errands.call(DO, { steps });
    expect(details).toMatchObject({ status: "needs_input", missing: ["step 2: to", "step 3: text"] });
    expect(text).toMatch(
      /Step 2: Which Bob\?\nStep 3: board_send still needs text.*\nStep 4 can be checked only after/,
    );
    expect([prompt, notes]).toEqual([undefined, []]);
  });

  test.for([
    [[{ tool: "board_read" }], /cannot be a step/],
    [[{ tool: DO, args: three }], /cannot be a step/],
    [[{ tool: "errands_undo" }], /cannot be a step/],
    [[{ tool: "board_take_down", args: { text: "One" } }], /no tool "board_take_down"/],
    [[{ args: {} }], /Step 2 names no tool/],
    [[post("Re", "$step2")], /not an earlier step/],
    [[post("See $step1")], /\$step1 cannot stand there/],
    [Array.from({ length: 50 }, (_, n) => post(`${n}`)), /limit is 50/],
  ] as const)("bad steps are refused: %#", async ([steps, message]) => {
    const { errands, notes } = await setUpBoard(unattended);
    const { details, text } = await errands.call(DO, { steps: [post("Fine"), ...steps] });
    expect([details.status, text, notes]).toEqual(["failed", expect.stringMatching(message), []]);
  });

  test("what takes minutes can only be last", async () => {
    const { errands } = await setUpBoard({ service: sampleService({ send: { takesMinutes: true } }) });
    expect((await errands.call(DO, three)).text).toContain("Steps 1–2: board_send takes minutes");
  });
});

test("a later step is given the id of what an earlier one creates, and guards that place", async () => {
  const { errands, server, notes } = await setUpBoard(unattended);
  server.inject({ on: "write", skip: 1, times: 1, afterEffect: true, answer: "drop" });
  await errands.call(DO, { steps: [post("Question"), post("Answer", " $Step1 ")] });
  expect(notes[1]).toEqual({ to: "note 1", text: "Answer" });
  expect((await errands.call("board_send", { to: "note 1", text: "Reply" })).prompt?.description).toContain(
    "may have gone",
  );
});

test("a step that finds nothing to do for what an earlier one creates lets the group go on", async () => {
  const plan = async (args, context) =>
    (await context.group.made(args.to, "note")) ? completed("A new note is open.") : usual.plan(args, context);
  const { errands } = await setUpBoard({ service: sampleService({ send: { plan } }) });
  const result = await errands.call(DO, { steps: [post("Question"), post("Open it", "$step1"), post("Bye")] });
  expect(statuses(result)).toEqual(["done", "unchanged", "done"]);
});

describe("a step has no right that it lacks alone", () => {
  test.for([
    [["errands_*"], true],
    [[DO], true],
    [["board_send"], false],
    [["*", "!board_send"], true],
    [["*", "!errands_do"], true],
  ] as const)("under autoApprove %j a person is asked: %s", async ([autoApprove, isAsked]) => {
    const { errands, notes } = await setUpBoard({ config: { autoApprove } });
    await errands.call(DO, three, { approval: "no-hook" });
    expect(notes).toHaveLength(isAsked ? 0 : 3);
  });

  test("a stranger, readOnly and the host's policy each refuse it", async () => {
    const { errands, notes } = await setUpBoard(unattended);
    const readOnly = secondCopy(errands, { readOnly: true });
    const results = [
      await errands.call(DO, three, { sender: { channel: "telegram", id: "9" } }),
      await readOnly.call(DO, three),
      await errands.call(DO, three, { hostRefusal: (tool) => `Not ${tool}.` }),
    ];
    expect(results.map(({ details }) => details.reason)).toEqual(["sender_not_allowed", "read_only", "host_policy"]);
    expect([notes, readOnly.offered()]).toEqual([[], ["errands_status", "board_read"]]);
  });

  test("one step that may repeat a write, or another step, has the whole group put to a person", async () => {
    const { errands } = await setUpBoard(unattended);
    await errands.call("board_send", post("Two").args);
    const warningFor = async (args) => (await errands.call(DO, args, { approval: "deny" })).prompt?.description;
    expect(await warningFor({ steps: [post("Hi", "cy"), post("hi ", "cy")] })).toMatch(/^⚠ Step 2: It repeats step 1/);
    expect(await warningFor(three)).toMatch(/^⚠ Step 2: A request to the same place already went through/);
  });

  const scope = { agentId: "main", channel: "signal", isSandboxed: false, isAgentTurn: true };
  test.for([
    [{ tools: { profile: "full", deny: ["exec"] } }, undefined],
    [{ tools: { deny: ["Board_*"] } }, "tools.deny"],
    [{ tools: { allow: ["errands_*"] } }, "tools"],
    [{ tools: { allow: ["errands_do"], alsoAllow: ["board_send"] } }, undefined],
    [
      { tools: { allow: ["errands"], byProvider: { openai: { deny: ["board_send"] } } } },
      "tools.byProvider.openai.deny",
    ],
    [{ tools: { toolsBySender: { "*": { deny: ["errands"] } } } }, undefined],
    [{ agents: { entries: { main: { tools: { deny: ["*_send"] } } } } }, "agents.entries.main.tools.deny"],
    [{ agents: { entries: { other: { tools: { deny: ["*_send"] } } } } }, undefined],
    [
      { channels: { signal: { groups: { g: { toolsBySender: { "*": { deny: ["board_send"] } } } } } } },
      "channels.signal.groups.g.toolsBySender.*.deny",
    ],
    [{ channels: { slack: { channels: { c: { tools: { deny: ["board_send"] } } } } } }, undefined],
    [{ tools: { sandbox: { tools: { deny: ["board_send"] } } } }, undefined],
  ] as const)("the host's config %j stands against it in %s", ([config, setting]) => {
    expect(settingAgainst(config, scope, { step: "board_send", group: DO, pluginId: "errands" })).toBe(setting);
  });
});

describe("a group that stops", () => {
  test("at a refusal says what was done and how to go on, and its whole retry needs a person", async () => {
    const { errands, server, notes } = await setUpBoard(unattended);
    server.inject({ on: "write", skip: 1, times: 1, answer: { status: 400, json: {} } });
    const result = await errands.call(DO, three);
    expect([result.details.status, result.details.partial, statuses(result)]).toEqual([
      "failed",
      true,
      ["done", "failed", "not_sent"],
    ]);
    expect(result.text).toMatch(/3\. Not sent: Post a note: To: ben.*\n.*only steps 2–3\./);
    // The rest goes to the same place, and is no repeat of what was done.
    expect((await errands.call(DO, { steps: three.steps.slice(1) })).prompt).toBeUndefined();
    errands.clock.advance(3 * HOUR);
    expect((await errands.call(DO, three, { approval: "deny" })).prompt?.description).toMatch(/^⚠ Step 1/);
    expect(texts(notes)).toEqual(["One", "Two", "Three"]);
  });

  test("at a doubt names that step's row", async () => {
    const { errands, server } = await setUpBoard();
    server.inject({ on: "write", skip: 1, afterEffect: true, answer: "drop" });
    const result = await errands.call(DO, three);
    expect([result.details.status, result.details.journal_id, statuses(result)]).toEqual([
      "unknown",
      3,
      ["done", "unknown", "not_sent"],
    ]);
    expect(result.text).toMatch(/Do not repeat step 2.*only step 3\./);
  });

  test("with its reply lost guards the steps that are done, against any rewording, for a day", async () => {
    const { errands, server } = await setUpBoard(unattended);
    const abort = new AbortController();
    server.inject({ on: "write", skip: 1, before: () => abort.abort(), answer: "stall" });
    await errands.call(DO, { steps: [post("One"), post("Two", "ben")] }, { signal: abort.signal });
    server.heal();
    errands.clock.advance(23 * HOUR);
    expect((await errands.call("board_send", post("Uno").args, { approval: "deny" })).prompt?.description).toMatch(
      /^⚠/,
    );
  });

  test.for(["stop", "STOP!", "stop now", "ｓｔｏｐ, please"])("at /errands %s sends no further step", async (words) => {
    const { errands, server, notes } = await setUpBoard();
    let answer;
    server.inject({ on: "write", times: 1, before: async () => (answer = await secondCopy(errands).slash(words)) });
    const result = await errands.call(DO, three);
    expect([answer, texts(notes), statuses(result)]).toEqual([
      "2 approved steps will not be sent.",
      ["One"],
      ["done", "failed", "not_sent"],
    ]);
    errands.clock.advance(MINUTE);
    expect((await errands.call("board_send", post("Later", "cy").args)).details.status).toBe("completed");
  });

  test("when an earlier step has made an idle one necessary, does not claim that one", async () => {
    const plan = (args, context) =>
      args.text === "Tidy" && notes.length === 0 ? completed("It is tidy.") : usual.plan(args, context);
    const { errands, notes } = await setUpBoard({ service: sampleService({ send: { plan } }) });
    const result = await errands.call(DO, { steps: [post("Mess"), post("Tidy")] });
    expect(result.prompt?.description).toContain("Step 2: No change\nIt is tidy.");
    expect([statuses(result), texts(notes)]).toEqual([["done", "failed"], ["Mess"]]);
  });
});

test("whatever the steps, the prompt accounts for each, and all of them can be sent in full", async () => {
  const plan = async (args, context) => {
    const planned = await usual.plan(args, context);
    return { ...planned, prompt: { ...planned.prompt, title: `Post to ${args.to}` } };
  };
  const { errands } = await setUpBoard({ service: sampleService({ send: { plan, irreversible: "It is read." } }) });
  const step = fc.record({ to: fc.nat(11), length: fc.constantFrom(1, 10, 300) });
  await fc.assert(
    fc.asyncProperty(fc.array(step, { minLength: 2, maxLength: 50, size: "max" }), async (given) => {
      const steps = given.map(({ to, length }, index) => post(`<${index}>${" word".repeat(length)}`, `person ${to}`));
      const { prompt, inFull } = await errands.call(DO, { steps }, { approval: "deny" });
      const counted = [...prompt!.description.matchAll(/^(?:Steps? [\d–, ]+: )?Post to person \d+(?: ×(\d+))?/gm)];
      expect(counted.reduce((sum, [, count = 1]) => sum + Number(count), 0)).toBe(steps.length);
      expect(prompt!.description).toMatch(/cannot be undone\.$/);
      for (const { args } of steps) expect(inFull ?? prompt!.description).toContain(args.text);
    }),
    { seed: SEED, numRuns: cases(60) },
  );
});

test("twelve steps of one kind show what they share once, and every name", async () => {
  const { errands } = await setUpBoard();
  const steps = Array.from({ length: 12 }, (_, n) => post(`Plank ${n + 1} of the port side, to be sanded and oiled`));
  const lines = (await errands.call(DO, { steps }, { approval: "deny" })).prompt!.description.split("\n");
  expect(lines.slice(0, 2)).toEqual(["Steps 1–12: Post a note ×12", "To: ana"]);
  expect(lines[2].match(/“Plank \d+ of the port/g)).toHaveLength(12);
});
