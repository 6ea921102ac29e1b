import { callmycall } from "../../plugins/callmycall/index.ts";
import { OWN_NUMBER, startCallMyCall } from "../stand-ins/callmycall.ts";
import type { Harness } from "../support/harness.ts";
import type { Kit, WriteExample } from "../support/kit.ts";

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

/** Every option but those of other voice providers. */
export const options = {
  from_number: OWN_NUMBER,
  record: true,
  max_duration: 300,
  max_queue_time: 60,
  transfer_number: "+46701234567",
  userOnCall: true,
  userPhone: "+447400123456",
  additionalPrompt: "Be brief.",
  genderVoice: "female",
  tts_provider: "azure",
  azureVoice: "en-GB-SoniaNeural",
  style: "cheerful",
  role: "YoungAdultFemale",
  azureBackgroundAudio: { src: "https://sounds.example/office.mp3", volume: 0.2, fadeInMs: 15, fadeOutMs: 25 },
  persona: { name: "Sam", phone: "+447400654321", personal_security_number: "19900101-0000", address: "1 High St" },
  share_policy: { name_voice: true, pnr_dtmf: true, pnr_voice: false },
  enable_calendar: true,
  calendar_permissions: { read: true, write: false },
  metadata: { client_request_id: "mine", order: 7 },
};

const dialling = (more = {}): WriteExample<any> => ({
  args: () => booking,
  effects: ({ calls }) => calls.length,
  retries: {
    reworded: (args) => ({
      ...args,
      phone_number: "0044 20 7946 0958",
      call_brief: "Reserve for two people at 19:00.",
    }),
    partial: (args) => ({ ...args, call_brief: "Book a table for two tonight at seven" }),
  },
  fullest: [
    () => ({ ...booking, ...options, ...more }),
    () => ({
      ...booking,
      openaiVoice: "alloy",
      call_brief: `${"Be polite. ".repeat(200)}Agree to buy up to 400 pounds`,
    }),
    () => ({ ...booking, elevenLabsVoice: "AbC1", elevenLabsModel: "turbo2" }),
    async (_world, errands) => ({ plan: (await errands.call("callmycall_plan_call", later)).details.plan }),
  ],
  shownAs: {
    phone_number: /\+44 20 7946 0958/,
    transfer_number: /\+46 70 123 45 67/,
    userPhone: /\+44 7400 123456/,
    max_duration: /at most 5 min/,
  },
});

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
    callmycall_start_call: dialling(),
    callmycall_call_until_answered: dialling({ max_attempts: 4, interval_seconds: 45 }),
    callmycall_end_call: {
      args(world, errands) {
        world.courses = [["in-progress"]];
        return afterCall(world, errands);
      },
      effects: ({ hangUps }) => hangUps.length,
      retries: { reworded: () => ({}) },
      shownAs: { call: /Call to \+442079460958/ },
    },
    callmycall_verify_caller_id: {
      args: () => mobile,
      effects: ({ verifications }) => verifications.length,
      retries: { reworded: () => ({ phone_number: "0044 7400 123456" }) },
      shownAs: { phone_number: /\+44 7400 123456/ },
    },
  },
};
