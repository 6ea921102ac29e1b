import { callmycall } from "../../plugins/callmycall/index.ts";
import { startCallMyCall } from "../stand-ins/callmycall.ts";
import type { Harness } from "../support/harness.ts";
import type { Kit } from "../support/kit.ts";

export const booking = {
  phone_number: "+442079460958",
  language: "English",
  call_brief: "Book a table for two tonight at seven, in the name of Sam. Up to half an hour later is fine.",
};
export const dentist = {
  phone_number: "+46701234567",
  language: "svenska",
  call_brief: "Ask the dentist to move Sam's check-up to any morning next week.",
};
const later = { ...dentist, when: "tomorrow 9:30" };
const mobile = { phone_number: "+447400123456" };

async function afterCall(_world: unknown, errands: Harness) {
  const { details } = await errands.call("callmycall_start_call", booking);
  return { call: details.call_id };
}

export const kit: Kit<Awaited<ReturnType<typeof startCallMyCall>>> = {
  service: callmycall,
  start: startCallMyCall,
  errands: [
    {
      request: "Call the restaurant on +44 20 7946 0958, book a table for two at seven, and tell me what they say.",
      steps: [
        { tool: "callmycall_start_call", args: { ...booking, phone_number: "+44 20 7946 0958" } },
        {
          tool: "callmycall_get_result",
          args: ([{ call_id }]) => ({ call: call_id, wait_seconds: 60, transcript: true }),
        },
      ],
    },
    {
      request: "Get a call to my dentist ready for tomorrow at half past nine.",
      steps: [{ tool: "callmycall_plan_call", args: later }],
    },
  ],
  reads: {
    callmycall_plan_call: { offline: true, args: () => later },
    callmycall_cancel_plan: {
      offline: true,
      args: async (_world, errands) => ({ plan: (await errands.call("callmycall_plan_call", later)).details.plan }),
    },
    callmycall_list_calls: { args: (world, errands) => afterCall(world, errands).then(() => ({})) },
    callmycall_get_result: { args: afterCall },
    callmycall_list_caller_ids: { args: () => ({}) },
    callmycall_verification_status: {
      async args(_world, errands) {
        const { details } = await errands.call("callmycall_verify_caller_id", mobile);
        return { verification_id: details.verification_id };
      },
    },
  },
  writes: {
    callmycall_start_call: { args: () => booking, effects: ({ calls }) => calls.length },
    callmycall_call_until_answered: { args: () => booking, effects: ({ calls }) => calls.length },
    callmycall_end_call: {
      args(world, errands) {
        world.courses = [["in-progress"]];
        return afterCall(world, errands);
      },
      effects: ({ hangUps }) => hangUps.length,
    },
    callmycall_verify_caller_id: { args: () => mobile, effects: ({ verifications }) => verifications.length },
  },
};
