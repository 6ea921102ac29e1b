import { describe, expect, test } from "vitest";
import { DAY, SECOND } from "../../plugins/core/index.ts";
import { KEY, OWN_NUMBER } from "../stand-ins/callmycall.ts";
import type { Fault } from "../stand-ins/server.ts";
import { secondCopy, setUp } from "../support/fixture.ts";
import { booking, dentist, kit, options } from "./kit.ts";
import { setUpAtNoon } from "./support.ts";

const START = "callmycall_start_call";
const unattended = { config: { autoApprove: ["*"] } };
const reworded = { ...booking, call_brief: "Reserve a table for tonight." };

describe("placing a call", () => {
  test("shows what will happen, and sends what was shown", async () => {
    const { world, errands } = await setUpAtNoon();
    const { prompt, text, details } = await errands.call(START, booking);
    expect(prompt?.description.split("\n")).toEqual([
      "To: +44 20 7946 0958 (United Kingdom), where it is Mon 12:00",
      "Caller ID: CallMyCall's own · Not recorded",
      "Language: English",
      `Brief: “${booking.call_brief}”`,
      "This cannot be undone.",
    ]);
    const [{ sid, request }] = world.calls;
    expect(request).toEqual({
      phone_number: booking.phone_number,
      language: "en",
      task: booking.call_brief,
      record: false,
      metadata: { client_request_id: "errands-1-1" },
    });
    expect(details).toEqual({ status: "running", call_id: sid });
    expect(text).toContain(sid);
  });

  test("every field of the API reaches the service", async () => {
    const webhook = "https://hooks.example/calls";
    const { world, errands } = await setUpAtNoon({ settings: { webhook, webhookEvents: ["call_completed"] } });
    const { tts_provider: _implied, userOnCall: _impliedToo, ...passed } = options;
    const { prompt, inFull, text } = await errands.call(START, { ...booking, ...passed });
    const added = { voice_gender: "female", webhook, webhook_events: ["call_completed"] };
    expect(world.calls[0].request).toMatchObject({ ...options, ...added });
    expect(prompt?.description).toMatch(
      /^To: .*\nTransfers to: \+46.*\nAlso rings.*\n[^]*Brief: “Book a table[^]*more lines/,
    );
    expect(inFull).toContain("Agent may: say name, key in ID number\nAgent may not: say ID number");
    expect(inFull).toContain("reported to hooks.example");
    expect(text).toContain("The person joins on call CA");
  });

  test("the prompt names what the agent is given, and the journal does not keep it", async () => {
    const { errands } = await setUpAtNoon();
    const persona = { name: "Sam", personal_security_number: "19900101-0000", address: "" };
    const access = { persona, share_policy: { pnr_dtmf: true }, calendar_permissions: { write: true } };
    const { prompt, inFull } = await errands.call(START, { ...booking, ...access, max_duration: 300 });
    expect(prompt?.description).toContain(
      "Agent knows: ID number (1 more detail, not shown here)\nAgent may: key in ID number\nCalendar: write\n" +
        "Agent's name: “Sam”\nAlso: at most 5 min",
    );
    expect(inFull).toContain("Agent knows ID number: “19900101-0000”");
    expect(JSON.stringify(errands.journal())).not.toContain("19900101");
  });

  test.for([
    [{ openaiVoice: " Alloy" }, { tts_provider: "openai", openaiVoice: "alloy" }],
    [{ elevenLabsVoice: "AbC1", elevenLabsModel: "m2", tts_provider: "auto" }, { tts_provider: "elevenlabs" }],
    [{ genderVoice: "NEUTRAL" }, { genderVoice: "neutral" }],
  ])("the voice %j is sent as %j", async ([voice, sent]) => {
    const { world, errands } = await setUpAtNoon();
    await errands.call(START, { ...dentist, ...voice });
    expect(world.calls[0].request).toMatchObject(sent);
  });

  test.for([
    [{ openaiVoice: "alloy", tts_provider: "azure" }, "one provider"],
    [{ azureBackgroundAudio: { src: "office.mp3" } }, "https://"],
    [{ metadata: { note: "x".repeat(3000) } }, "limit"],
    [{ webhook: "https://hooks.example" }, "settings"],
    [{ when: "tomorrow" }, "callmycall_plan_call"],
  ] as const)("bad input %# is refused with its fix", async ([args, fix]) => {
    const { world, errands } = await setUpAtNoon(unattended);
    expect((await errands.call(START, { ...booking, ...args })).text).toContain(fix);
    expect(world.calls).toEqual([]);
  });

  test.for([
    [{}, ["phone_number", "language", "call_brief"]],
    [{ ...booking, call_brief: "\u200B …" }, ["call_brief"]],
    [{ phone_number: "070-123 45 67", language: "Elvish", call_brief: "Hi" }, ["phone_number", "language"]],
    [{ ...booking, language: "Elvish", from_number: "+447400123456" }, ["language", "from_number"]],
    [{ ...booking, language: "", userOnCall: true }, ["language", "userPhone"]],
  ])("the gaps in %j are asked about together", async ([args, missing]) => {
    const { errands } = await setUpAtNoon();
    expect(await errands.call(START, args)).toMatchObject({ prompt: undefined, details: { missing } });
  });

  test("a refusal comes before any question", async () => {
    const { errands } = await setUpAtNoon();
    expect((await errands.call(START, { phone_number: "911" })).details.reason).toBe("emergency_number");
  });

  test("a number that may be costly needs a person even under autoApprove", async () => {
    const { errands } = await setUpAtNoon(unattended);
    expect((await errands.call(START, dentist)).prompt).toBeUndefined();
    const { prompt } = await errands.call(START, { ...booking, transfer_number: "+44 70 1234 5678" });
    expect(prompt?.description).toContain("+447012345678 may cost more");
  });

  test.for([
    [401, "Put a valid one in plugins.entries.errands.config.callmycall.apiKey"],
    [402, "add credit"],
    [429, "Wait 10 min"],
    [200, "no line is free"],
  ] as const)("a refusal under HTTP %i says what to do, and lists no call", async ([status, advice]) => {
    const { world, errands } = await setUpAtNoon();
    const json = { success: false, error: "no line is free" };
    world.server.inject({ answer: { status, json, headers: { "retry-after": "600" } } });
    const { details, text } = await errands.call(START, booking);
    expect(details.status).toBe("failed");
    expect(text).toContain(advice);
    expect((await errands.call("callmycall_list_calls")).text).toBe("No calls yet.");
  });

  test("the key is found where the skill keeps it, and the default timeout allows for a 20 s start", async () => {
    const hostConfig = { skills: { entries: { "openclaw-phone": { apiKey: KEY } } } };
    const { errands } = await setUpAtNoon({ settings: { apiKey: undefined }, hostConfig });
    const context = errands.context(kit.service);
    expect(await kit.service.probe!(context)).toBe("1 caller ID on the account");
    expect(context.settings.timeoutMs).toBeGreaterThanOrEqual(40 * SECOND);
  });
});

describe("never twice", () => {
  test.for<[string, Fault["answer"]]>([
    ["a timeout", "stall"],
    ["a reset", "drop"],
    ["a 502", { status: 502, text: "" }],
    ["a success without an id", { json: { success: true } }],
    ["a refusal with an id", { json: { success: false, sid: "CA1234" } }],
  ])("after %s the start is unknown, listed, and the next call needs a person", async ([name, answer]) => {
    const { world, errands } = await setUpAtNoon(unattended);
    const first = secondCopy(errands, {
      callmycall: { ...world.settings, timeoutMs: name === "a timeout" ? 1000 : 45_000 },
    });
    world.server.inject({ on: "write", times: 1, afterEffect: true, answer });
    expect((await first.call(START, booking)).details.status).toBe("unknown");
    expect((await errands.call("callmycall_list_calls")).text).toContain("1. +442079460958 · unknown");
    expect((await errands.call("callmycall_get_result")).details.status).toBe("unknown");
    expect((await errands.call("callmycall_end_call")).details.error.code).toBe("no_call_id");
    for (const tool of [START, "callmycall_call_until_answered"]) {
      const retry = await errands.call(tool, { ...reworded, phone_number: "0044 20 7946 0958" }, { approval: "deny" });
      expect(retry.prompt?.description).toContain("may have gone through");
    }
    expect(world.server.writes()).toHaveLength(1);
  });

  test("a start that was killed is listed as unknown until a person settles it, however long that takes", async () => {
    const { world, errands } = await setUp(kit);
    const child = errands.spawnCall(START, booking);
    world.server.inject({ on: "write", afterEffect: true, before: child.kill, answer: "drop" });
    await child.exited;
    const statusNow = async () =>
      (await errands.call("callmycall_list_calls", { format: "json" })).details.items[0].status;
    expect(await statusNow()).toBe("unknown");

    errands.clock.advance(3 * DAY);
    const retry = await secondCopy(errands, unattended.config).call(START, booking, { approval: "deny" });
    expect(retry.prompt?.description).toContain("may have gone through");
    errands.installation.journal.settle(errands.journal()[0].id, "completed", "It rang.", "person");
    expect(await statusNow()).toBe("placed");
    expect(world.calls).toHaveLength(1);
  });

  test("a reworded call needs a person while the first is live, and not once it has ended", async () => {
    const { world, errands } = await setUpAtNoon(unattended);
    world.courses = [["ringing"]];
    await errands.call(START, booking);
    const early = await errands.call(START, reworded, { approval: "deny" });
    expect(early.prompt?.description).toContain("has not ended");
    expect(world.calls).toHaveLength(1);
    world.calls[0].status = "busy";
    expect(await errands.call(START, reworded)).toMatchObject({ prompt: undefined, details: { status: "running" } });
  });

  test.for([
    [START, "callmycall_call_until_answered"],
    ["callmycall_call_until_answered", START],
  ])("%s, then %s with the same words, is a repeat even once the call is over", async ([first, second]) => {
    const { world, errands } = await setUpAtNoon(unattended);
    world.usualCourse = [{ status: "completed", duration: 5 }];
    await errands.call(first, booking);
    const again = { ...booking, call_brief: `${booking.call_brief.toUpperCase()}\n`, record: true };
    expect((await errands.call(second, again, { approval: "deny" })).prompt?.description).toContain("already went");
    expect(world.calls).toHaveLength(1);
  });

  test("a call that begins while the prompt is open blocks the second", async () => {
    const { world, errands } = await setUpAtNoon();
    const { details } = await errands.call(START, booking, { meanwhile: () => errands.call(START, reworded) });
    expect(details).toMatchObject({ status: "blocked", reason: "already_calling" });
    expect(world.calls).toHaveLength(1);
  });
});

describe("caller IDs", () => {
  const mobile = "+447400123456";

  test("an unverified one offers both choices, and each leads to a call", async () => {
    const { world, errands } = await setUpAtNoon();
    world.callerIds.push({ phone_number: mobile, status: "pending" });
    const asked = await errands.call(START, { ...booking, from_number: mobile });
    expect(asked.prompt).toBeUndefined();
    expect(asked.details).toMatchObject({ status: "needs_input", options: [{ value: "default" }, { value: mobile }] });
    await errands.call(START, { ...booking, from_number: "default" });

    const begun = await errands.call("callmycall_verify_caller_id", { phone_number: "+44 7400 123456" });
    expect(begun.text).toContain("enter 482913");
    const check = () =>
      errands.call("callmycall_verification_status", { verification_id: begun.details.verification_id });
    expect((await check()).details).toEqual({ status: "running", verification: { status: "pending" } });
    world.verifications[0].status = "failed";
    expect((await check()).text).toContain("Verification failed");
    world.enterCode();
    expect((await check()).details).toEqual({ status: "completed", verification: { status: "verified" } });
    await errands.call(START, { ...dentist, from_number: mobile });
    expect(world.calls.map(({ request }) => request.from_number)).toEqual([undefined, mobile]);
  });

  test("one that is verified is listed, and is not rung again", async () => {
    const { world, errands } = await setUpAtNoon();
    const { details } = await errands.call("callmycall_list_caller_ids", { format: "json" });
    expect(details.items).toEqual([{ phone_number: OWN_NUMBER, status: "verified" }]);
    expect((await errands.call("callmycall_verify_caller_id", { phone_number: OWN_NUMBER })).prompt).toBeUndefined();
    expect(world.verifications).toEqual([]);
  });

  test.for([
    [{ verification_id: "v1", validation_code: 123_456 }, /123456.*v1/],
    [{ verification: { sid: "v2" } }, /verification_id v2/],
    [{ success: true }, /callmycall_list_caller_ids/],
    [{ status: "pending" }, /has begun/],
  ] as const)("the undocumented answer %j is understood", async ([reply, expected]) => {
    const { world, errands } = await setUpAtNoon();
    world.verificationReply = () => reply;
    expect((await errands.call("callmycall_verify_caller_id", { phone_number: mobile })).text).toMatch(expected);
  });
});
