import { booking, type kit, options } from "../../test/callmycall/kit.ts";
import type { Harness } from "../../test/support/harness.ts";
import type { Loads } from "../limits.ts";

const part = (limit: number, share: number): number => Math.ceil(limit * share);
const words = (length: number): string => "Ask about it. ".repeat(length).slice(0, length);
const numbered = (n: number) => ({ ...fullest(1), phone_number: `+4670123${5000 + n}` });

function fullest(share: number) {
  return {
    ...booking,
    ...options,
    // The last of all the names that a language is looked for by.
    language: "isiZulu",
    call_brief: words(part(4000, share)),
    additionalPrompt: words(part(2000, share)),
    metadata: { note: words(part(1980, share)) },
  };
}

async function savePlans(count: number, errands: Harness): Promise<void> {
  for (let n = 0; n < count; n += 1) await errands.call("callmycall_plan_call", { ...numbered(n), when: "tomorrow" });
}

async function placeCalls(count: number, world, errands: Harness): Promise<void> {
  world.usualCourse = ["in-progress"];
  for (let n = 0; n < count; n += 1) await errands.call("callmycall_start_call", numbered(n));
}

function addCallerIds(count: number, world): void {
  for (let n = 0; n < count; n += 1) world.callerIds.push({ phone_number: `+4670124${5000 + n}`, status: "verified" });
}

export const loads: Loads<Awaited<ReturnType<typeof kit.start>>> = {
  callmycall_start_call: { limit: "every option, and a brief of 4,000 characters", prepare: fullest },
  callmycall_call_until_answered: {
    limit: "10 attempts, 30 minutes apart",
    prepare(share, world) {
      world.usualCourse = ["ringing", "no-answer"];
      return { ...fullest(1), max_attempts: 10, interval_seconds: part(1800, share) };
    },
  },
  callmycall_plan_call: {
    limit: "the 30th plan",
    async prepare(share, _world, errands) {
      await savePlans(part(30, share) - 1, errands);
      return { ...fullest(share), when: "next Friday 9:30" };
    },
  },
  callmycall_cancel_plan: {
    limit: "30 plans",
    prepare: (share, _world, errands) => savePlans(part(30, share), errands).then(() => ({ plan: "P1" })),
  },
  callmycall_list_calls: {
    limit: "10 live calls and 30 plans",
    async prepare(share, world, errands) {
      await placeCalls(part(10, share), world, errands);
      await savePlans(part(30, share), errands);
      return {};
    },
  },
  callmycall_end_call: {
    limit: "10 live calls",
    prepare: (share, world, errands) =>
      placeCalls(part(10, share), world, errands).then(() => ({ call: world.calls[0].sid })),
  },
  callmycall_get_result: {
    limit: "a wait of 10 minutes, and a streamed transcript of 200,000 characters",
    async prepare(share, world, errands) {
      await placeCalls(1, world, errands);
      world.embeds.transcript = false;
      world.conversation = Array.from({ length: part(2000, share) }, () => ({ speaker: "user", text: words(70) }));
      return { wait_seconds: part(600, share), transcript: true };
    },
  },
  callmycall_list_caller_ids: {
    limit: "1,000 caller IDs",
    prepare: (share, world) => (addCallerIds(part(1000, share), world), {}),
  },
  callmycall_verify_caller_id: {
    limit: "1,000 caller IDs",
    prepare: (share, world) => (addCallerIds(part(1000, share), world), { phone_number: "+447400123456" }),
  },
  callmycall_verification_status: {
    limit: "an id of 100 characters",
    prepare(share, world) {
      const id = "v".repeat(part(100, share));
      world.verifications.push({ id, phone_number: "+447400123456", status: "pending" });
      return { verification_id: id };
    },
  },
};
