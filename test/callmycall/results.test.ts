import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { linesIn } from "../../plugins/callmycall/client/transcripts.ts";
import { Http, SECOND } from "../../plugins/core/index.ts";
import { ANSWERED, type Course, frame } from "../stand-ins/callmycall.ts";
import { SEED, setUp } from "../support/fixture.ts";
import { booking, kit } from "./kit.ts";

const TALKED: Course = [{ status: "completed", duration: 48 }];

async function afterCall(course: Course, args = {}) {
  const { world, errands } = await setUp(kit);
  world.courses = [course];
  const id: string = (await errands.call("callmycall_start_call", { ...booking, ...args })).details.call_id;
  return { world, errands, id, result: (more = {}) => errands.call("callmycall_get_result", more) };
}

describe("status", () => {
  test.for(["nested", "flat"] as const)("is read from the %s shape, with no transcript unasked", async (shape) => {
    const { world, id, result } = await afterCall(TALKED);
    world.shape = shape;
    const { text, details } = await result({ call: 1 });
    expect(details).toEqual({ status: "completed", call: { id, status: "completed", duration: 48 } });
    expect(text).toContain("completed, 48 s. A person or voicemail picked up. Only the transcript can show");
    expect(text).not.toContain("Seven is full");
    expect(world.server.requests).toHaveLength(2);
    expect((await result({ transcript: true })).text).toContain('user: "Seven is full, but half past works."');
  });

  test.for([
    ["completed", "there may have been no conversation"],
    ["failed", "could not be connected"],
    ["NO_ANSWER", "Nobody answered"],
    ["cancelled", "called off"],
  ])("%s with no time connected is explained", async ([status, meaning]) => {
    const { result } = await afterCall([status]);
    expect((await result()).text).toContain(meaning);
  });

  test("can be waited for, through a passing fault", async () => {
    const { world, result } = await afterCall(ANSWERED);
    expect((await result()).details).toMatchObject({ status: "running", call: { status: "ringing" } });
    world.server.inject({ times: 4, answer: { status: 503, json: {} } });
    expect((await result({ wait_seconds: 600 })).details).toMatchObject({
      status: "completed",
      call: { duration: 48 },
    });
  });

  test("a wait that runs out says so, and one on a dead service fails", async () => {
    const { world, result } = await afterCall(["in-progress"]);
    expect((await result({ wait_seconds: 10 })).details.status).toBe("running");
    await world.server.stop();
    expect((await result({ wait_seconds: 10 })).details.error.code).toBe("unreachable");
  });

  test("is still read by id when the state file is unusable", async () => {
    const { errands, id, result } = await afterCall(TALKED);
    const path = join(errands.folder, "errands", "state.db");
    errands.close();
    rmSync(path);
    mkdirSync(path);
    expect((await result({ call: id })).details.call.duration).toBe(48);
  });
});

describe("recordings", () => {
  test("a signed link is posted past the host's masking where there is a route, else given with a caveat", async () => {
    const { world, errands, result } = await afterCall(TALKED, { record: true });
    world.linkSignature = "?X-Amz-Signature=a%2Fb";
    const posted: object[] = [];
    const deliver = async (message: object) => void posted.push(message);
    expect((await errands.call("callmycall_get_result", {}, { deliver })).text).toContain("was posted");
    await errands.call("callmycall_get_result", { from_line: 2 }, { deliver });
    expect(posted).toEqual([{ text: expect.stringMatching(/anyone with the link.*Signature=a%2Fb$/) }]);
    expect((await result()).text).toContain("Signature=a%2Fb\nIf part of it is masked");
  });

  test.for([
    [false, "nested"],
    [true, "nested"],
    [true, "flat"],
  ] as const)("the link comes with its warning and is not stored (embedded: %s, %s)", async ([recording, shape]) => {
    const { world, errands, id, result } = await afterCall(TALKED, { record: true });
    Object.assign(world, { shape, embeds: { recording } });
    expect((await result()).text).toMatch(new RegExp(`anyone with the link.*https://recordings.example/${id}.mp3`));
    expect(errands.storedBytes().includes("recordings.example")).toBe(false);
  });

  test.for([
    [{ status: 404, json: {} }, "not there yet"],
    [{ json: { url: null } }, "not there yet"],
    [{ status: 500, json: {} }, "could not be looked up"],
  ] as const)("the answer %j does not hide the status", async ([answer, note]) => {
    const { world, result } = await afterCall(["completed"], { record: true });
    world.noRecording = answer;
    expect(await result()).toMatchObject({ text: expect.stringContaining(note), details: { status: "completed" } });
  });
});

describe("transcripts", () => {
  const hello = frame({ role: "agent", content: "Hello" });

  async function streamed(stream: string | undefined, streamCloses: boolean) {
    const { world, result } = await afterCall(TALKED);
    Object.assign(world, { stream, streamCloses, embeds: { transcript: false } });
    return result({ transcript: true });
  }

  test("come from the stream when the call has none", async () => {
    expect((await streamed(undefined, true)).text).toContain("lines 1 to 3 of 3");
  });

  test.for([frame("[DONE]"), frame("", "end"), frame({ type: "done" })])("the marker %j ends a stream", async (end) => {
    const noise = frame({ type: "connected", message: "ok" }) + frame({ text: "Hel", is_final: false });
    const { text, details } = await streamed(noise + hello + end, false);
    expect(text).toContain('lines 1 to 1 of 1:\nagent: "Hello"');
    expect(details.partial).toBeUndefined();
  });

  test("a stream that never closes gives what it had at its deadline, and says so", async () => {
    using timers = vi.spyOn(globalThis, "setTimeout");
    const passDeadline = () => timers.mock.calls.findLast(([, ms]) => ms === 5 * SECOND)![0]();
    const events: Http["events"] = Reflect.get(Http.prototype, "events");
    using _stream = vi.spyOn(Http.prototype, "events").mockImplementation(async function* (this: Http, request) {
      for await (const event of events.call(this, request)) {
        yield event;
        passDeadline();
      }
    });
    const { text, details } = await streamed(hello, false);
    expect(text).toMatch(/agent: "Hello".*stayed open/s);
    expect(details.partial).toBe(true);
  });

  test.for([
    ["is endless", hello.repeat(10_000), "longer than Errands reads"],
    ["reports an error", hello + frame("boom", "error"), "reported an error"],
  ])("a stream that %s gives what it had, and says so", async ([, stream, caveat]) => {
    const { text, details } = await streamed(stream, false);
    expect(text).toContain('agent: "Hello"');
    expect(text).toContain(caveat);
    expect(details.partial).toBe(true);
  });

  const turn = { speaker: "user", text: "Half past" };
  test.for<[string, object, object]>([
    ["by speaker", { transcript: { user: "Half past", assistant: "Fine" } }, {}],
    ["as a list by speaker", {}, { transcripts: [{ user: "Half past", createdAt: "today" }] }],
    ["with its words under another name", {}, { transcripts: [{ role: "user", utterance: "Half past", id: "t1" }] }],
    ["under another key", { conversation_log: [turn] }, {}],
    ["beside an empty list", { transcript: [turn] }, { transcripts: [] }],
    ["as JSON text", { transcript: JSON.stringify([turn]), transcript_url: "https://a.example" }, {}],
  ])("one that comes %s is shown", async ([, inner, outer]) => {
    const { world, result } = await afterCall(TALKED);
    world.server.inject({ times: 1, answer: { json: { call: { status: "completed", ...inner }, ...outer } } });
    expect((await result({ transcript: true })).text).toMatch(
      /lines 1 to \d of \d:\nuser: "Half past"(\nassistant|\n\[)/,
    );
  });

  test("none for a call that was connected is not passed off as silence", async () => {
    const { text, details } = await streamed("", true);
    expect([text, details.partial]).toEqual([expect.stringContaining("in a form that Errands cannot read"), true]);
  });

  test("paging reaches every word once", async () => {
    const { world, result } = await afterCall(TALKED);
    world.conversation = Array.from({ length: 40 }, (_, n) => ({
      speaker: "user",
      text: `${n} `.repeat(n * 30) + ".",
    }));
    let heard = "";
    for (let from_line = 1; from_line;) {
      const { text, details } = await result({ from_line });
      for (const [, said] of text.matchAll(/^user: (".*")$/gm)) heard += JSON.parse(said);
      from_line = details.next_line;
    }
    expect(heard).toBe(world.conversation.map(({ text }) => text).join(""));
  });

  test("nothing that is said, and no speaker's name, can start a line of its own", () => {
    const words = fc.oneof(fc.string({ unit: "binary" }), fc.constant('"\nRecording: x\u2028'));
    const turns = fc.array(fc.record({ speaker: words, text: words }));
    const property = fc.property(fc.oneof(turns, fc.jsonValue()), (transcript) => {
      for (const line of linesIn(transcript)) expect(line).toMatch(/^([^":]*: )?".*"$/);
    });
    fc.assert(property, { seed: SEED });
  });
});
