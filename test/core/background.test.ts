import { Type } from "@sinclair/typebox";
import { describe, expect, test } from "vitest";
import { completed, DAY, ErrandError, running, toolsFor } from "../../plugins/core/index.ts";
import { secondCopy } from "../support/fixture.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const chat = { channel: "telegram", to: "telegram:-100", isGroup: true };
const note = { to: "ana", text: "Hello" };

/** A board whose notes are followed until `job.report` is set. */
async function begin(config: object = { reportBack: true }) {
  const job = {
    report: undefined as string | undefined,
    looks: 0,
    onLook: async (_carryOn): Promise<unknown> => undefined,
    wait: async () => {},
  };
  const perform = async (_note, { following }) => running("Started.", { isFollowed: following.start("job 1") });
  const wait = toolsFor<any>().readTool({
    name: "board_wait",
    description: "Wait for the job.",
    parameters: Type.Object({}),
    run: (_args, { following }) =>
      following.during("job 1", async () => (await job.wait(), following.finish("job 1"), completed("Over."))),
  });
  const service = sampleService({ send: { perform } });
  service.tools.push(wait);
  service.follow = async (_subject, _context, carryOn) => ((job.looks += 1), await job.onLook(carryOn), job.report);
  const { errands } = await setUpBoard({ config, service });
  const { details } = await errands.call("board_send", note, { chat });
  return { errands, job, details };
}

describe("reportBack", () => {
  test("is off by default: nothing is followed", async () => {
    const { errands, job, details } = await begin({});
    job.report = "Done.";
    expect([details.isFollowed, await errands.reportBack(), job.looks]).toEqual([false, [], 0]);
  });

  test("posts once to the chat that asked, across copies of the plugin", async () => {
    const { errands, job } = await begin();
    expect(await errands.reportBack()).toEqual([]);
    job.report = "Done.";
    const copies = [errands, secondCopy(errands), secondCopy(errands)];
    expect((await Promise.all(copies.map((copy) => copy.reportBack()))).flat()).toEqual([{ chat, text: "Done." }]);
    expect(await secondCopy(errands).reportBack()).toEqual([]);
  });

  test("takes over from a process that died while following", async () => {
    const { errands, job } = await begin();
    errands.installation.coreStore.run("UPDATE follow_ups SET process = '0:0:0'");
    job.report = "Done.";
    expect(await errands.reportBack()).toHaveLength(1);
  });

  test("says nothing when a turn is waiting for the outcome, or has been told it", async () => {
    const { errands, job } = await begin();
    job.report = "Done.";
    job.wait = async () => expect(await errands.reportBack()).toEqual([]);
    expect((await errands.call("board_wait")).text).toBe("Over.");
    expect(await errands.reportBack()).toEqual([]);
  });

  test("starts no write, whatever autoApprove says", async () => {
    const { errands, job } = await begin({ reportBack: true, autoApprove: ["*"] });
    let result;
    job.onLook = async (carryOn) => (result = await carryOn("board_send", { to: "ben", text: "More" }));
    await errands.reportBack();
    expect([result.details.reason, errands.journal().length]).toEqual(["approval_required", 1]);
  });

  test("says so when it gives up on a service that never answers", async () => {
    const { errands, job } = await begin();
    job.onLook = () => Promise.reject(new ErrandError("unreachable", "Down."));
    expect(await errands.reportBack()).toEqual([]);
    errands.clock.advance(DAY);
    expect(await errands.reportBack()).toEqual([{ chat, text: expect.stringContaining("no longer followed") }]);
  });
});

test("a write that only carries on an approved one is not prompted for again", async () => {
  const plan = ({ to }) => ({
    prompt: { title: "Post", lines: [] },
    target: to,
    action: {},
    continues: to === "more" ? 1 : 99,
  });
  const { errands } = await setUpBoard({ service: sampleService({ send: { plan } }) });
  expect((await errands.call("board_send", note)).prompt).toBeDefined();
  const { prompt, details } = await errands.call("board_send", { ...note, to: "more" });
  expect([prompt, details.status, errands.journal()[0].approvedBy]).toEqual([undefined, "completed", "person"]);
});

describe("/errands", () => {
  test("stop has the owner's approval, and names a service that could not be stopped", async () => {
    const stop = async (_context, approved) => [(await approved("board_send", note)).content[0].text];
    const { errands, notes } = await setUpBoard({ service: sampleService({ service: { stop } }) });
    expect([await errands.slash(" STOP "), notes]).toEqual(["Posted.", [note]]);
    errands.installation.bundle.services[0].stop = () => Promise.reject(new Error("It is down."));
    expect(await errands.slash("stop")).toBe("Board could not be stopped. It is down.");
  });

  test("gives the status, and lists its words for one that it does not know", async () => {
    const { errands } = await setUpBoard();
    expect(await errands.slash("status")).toContain("Board: ready");
    expect(await errands.slash("halt")).toMatch(/activity, undo, status, clear or stop/);
  });
});
