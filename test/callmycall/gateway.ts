import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import { OWN_NUMBER, type startCallMyCall } from "../stand-ins/callmycall.ts";
import { booking, dentist, kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<Awaited<ReturnType<typeof startCallMyCall>>>) {
  test("a request goes through its prompt to one call, and what was said comes back", async () => {
    const { gateway, world } = stage();
    const { prompts, replies } = await gateway.ask(kit.errands[0]);
    expect(prompts).toMatchObject([{ description: expect.stringContaining("To: +44 20 7946 0958 (United Kingdom)") }]);
    expect(world.calls).toHaveLength(1);
    expect(replies[0].text).toContain(world.calls[0].sid);
    expect(replies[1].text).toContain('user: "Seven is full, but half past works."');
  });

  test("a denied call rings nobody, and neither a gap nor an emergency number gets as far as a prompt", async () => {
    const { gateway, world } = stage();
    const placed = world.calls.length;
    expect((await gateway.call("callmycall_start_call", dentist, "deny")).prompts).toHaveLength(1);
    const gaps = await gateway.call("callmycall_start_call", { phone_number: dentist.phone_number, language: "" });
    expect(gaps).toMatchObject({ prompts: [], reply: { details: { missing: ["language", "call_brief"] } } });
    const emergency = await gateway.invoke("callmycall_start_call", { ...dentist, phone_number: "112" });
    expect(emergency).toMatchObject({ prompts: [], details: { reason: "emergency_number" } });
    expect(world.calls).toHaveLength(placed);
  });

  test("a plan is placed, listed and ended by its number, and its recording's link arrives whole", async () => {
    const { gateway, world } = stage();
    world.courses = [["in-progress"]];
    const { prompts, replies } = await gateway.ask({
      request: "Plan the dentist call, then place it after all, and hang up.",
      steps: [
        { tool: "callmycall_plan_call", args: { ...dentist, when: "in 2 hours", record: true } },
        { tool: "callmycall_start_call", args: ([{ plan }]) => ({ plan }) },
        { tool: "callmycall_list_calls", args: {} },
        { tool: "callmycall_end_call", args: { call: 1 } },
        { tool: "callmycall_get_result", args: { call: "1" } },
      ],
    });
    const { sid } = world.calls.at(-1)!;
    expect(prompts).toMatchObject([{ title: "Place a phone call" }, { title: "End a phone call" }]);
    expect(world.hangUps).toEqual([sid]);
    expect(replies[4].text).toContain(`https://recordings.example/${sid}.mp3`);
  });

  test("a plan made in a turn is dropped by a direct invocation", async () => {
    const { gateway } = stage();
    const { plan } = (await gateway.ask(kit.errands[1])).reply.details;
    expect((await gateway.invoke("callmycall_cancel_plan", { plan })).text).toContain(`Dropped ${plan}`);
  });

  test("a saved plan is taken back, and two calls go under one prompt", async () => {
    const { gateway, world } = stage();
    const steps = ["+442079460111", "+442079460222"].map((phone_number) => ({
      tool: "callmycall_start_call",
      args: { ...booking, phone_number },
    }));
    const { prompts, replies } = await gateway.ask({
      request: "Plan the dentist call. No, take that back, and ring both restaurants.",
      steps: [
        { tool: "callmycall_plan_call", args: { ...dentist, when: "in 3 days" } },
        { tool: "errands_undo", args: {} },
        { tool: "errands_do", args: { steps } },
      ],
    });
    expect(prompts).toMatchObject([{ title: "Undo: Drop a planned call" }, { title: "Do 2 steps, in order" }]);
    expect(replies[1].text).toContain(`Dropped ${replies[0].details.plan}`);
    for (const { sid } of world.calls.slice(-2)) expect(replies[2].text).toContain(sid);
  });

  test("a redial names its cap and pause, and stops at the answer", async () => {
    const { gateway, world } = stage();
    world.courses = [["in-progress"]];
    const { prompts, reply } = await gateway.call("callmycall_call_until_answered", { ...booking, max_attempts: "4" });
    expect(prompts[0].description).toContain("Up to 4 attempts, with a pause of 2 min");
    expect(reply.details).toMatchObject({ outcome: "answered", attempts: 1, call_id: world.calls.at(-1)!.sid });
  });

  test("a verification's code and id reach the model", async () => {
    const { gateway } = stage();
    const { replies } = await gateway.ask({
      request: "Let me call from my mobile.",
      steps: [
        { tool: "callmycall_list_caller_ids", args: {} },
        { tool: "callmycall_verify_caller_id", args: { phone_number: "+447400123456" } },
        { tool: "callmycall_verification_status", args: ([, { verification_id }]) => ({ verification_id }) },
      ],
    });
    expect(replies.map(({ text }) => text)).toEqual([
      expect.stringContaining(OWN_NUMBER),
      expect.stringMatching(/482913.*ver_101/),
      expect.stringContaining("pending"),
    ]);
  });
}
