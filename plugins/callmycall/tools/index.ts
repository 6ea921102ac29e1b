import { Type } from "@sinclair/typebox";
import { formatParameter, type ResultFields, toolsFor } from "../../core/index.ts";
import { HOW_TO_CHECK_START } from "../format.ts";
import { showCallerIds, showVerification } from "../reads/caller-ids.ts";
import { listCalls } from "../reads/calls.ts";
import { showResult } from "../reads/result.ts";
import type { Settings } from "../settings.ts";
import { cancelPlan } from "../writes/cancel-plan.ts";
import { performCall, planCall } from "../writes/dial.ts";
import { confirmEnded, performHangUp, planHangUp } from "../writes/hang-up.ts";
import { DEFAULT_ATTEMPTS, DEFAULT_INTERVAL_SECONDS, performRedial, planRedial } from "../writes/redial.ts";
import { savePlan } from "../writes/save-plan.ts";
import {
  confirmDropped,
  confirmRestored,
  DROP_PLAN,
  performDrop,
  performRestore,
  planDrop,
  planRestore,
  RESTORE_PLAN,
} from "../writes/undo-plan.ts";
import { confirmVerified, performVerification, planVerification } from "../writes/verify.ts";
import { callAliases, essentials, flag, options, retiredParameters, text, unlistedOptions } from "./parameters.ts";

const { inverseTool, localTool, readTool, writeTool } = toolsFor<Settings>();

const plan = text(20, "A saved plan to place, such as P1");
const idAliases = { call_id: "call", call_sid: "call", sid: "call", id: "call" };

/** The argument whose number was refused. */
const screeningFields = { argument: "string" } satisfies ResultFields;

const dialling = {
  kind: "callmycall_start_call",
  aliases: callAliases,
  retired: { ...retiredParameters, when: "This calls now. Save a later call with callmycall_plan_call." },
  howToCheck: HOW_TO_CHECK_START,
  irreversible: "A call that has rung cannot be taken back, though one that is live can be hung up.",
};

const undoing = { howToCheck: "callmycall_list_calls shows the plans that are waiting.", irreversible: false } as const;

export const inverses = [
  inverseTool({
    name: DROP_PLAN,
    ...undoing,
    plan: planDrop,
    perform: performDrop,
    settle: ({ action }, context) => confirmDropped(action, context),
  }),

  inverseTool({
    name: RESTORE_PLAN,
    ...undoing,
    plan: planRestore,
    perform: performRestore,
    settle: ({ action }, context) => confirmRestored(action, context),
  }),
];

export const tools = [
  writeTool({
    name: "callmycall_start_call",
    description: "Have a voice agent make a real phone call now. Needs phone_number, language and call_brief.",
    keywords: "ring, dial, phone someone, book a table or appointment, reservation",
    parameters: Type.Object({ ...essentials, ...options, plan }),
    result: { ...screeningFields, call_id: "string" },
    ...dialling,
    plan: (args, context) => planCall(args, context),
    perform: performCall,
  }),

  writeTool({
    name: "callmycall_call_until_answered",
    takesMinutes: true,
    description:
      "Call a number repeatedly until it is answered, under one approval. Also takes every option of callmycall_start_call.",
    keywords: "redial, retry, keep trying until they pick up, busy",
    parameters: Type.Object({
      ...essentials,
      ...unlistedOptions,
      plan,
      max_attempts: Type.Optional(
        Type.Integer({ minimum: 1, maximum: 10, description: `Default ${DEFAULT_ATTEMPTS}` }),
      ),
      interval_seconds: Type.Optional(
        Type.Integer({
          minimum: 30,
          maximum: 1800,
          description: `Between attempts. Default ${DEFAULT_INTERVAL_SECONDS}`,
        }),
      ),
    }),
    result: { ...screeningFields, call_id: "string", outcome: "string", attempts: "number" },
    ...dialling,
    plan: planRedial,
    perform: performRedial,
  }),

  localTool({
    name: "callmycall_plan_call",
    description:
      "Save a phone call for later. Nothing is scheduled or dialled. Also takes every option of callmycall_start_call.",
    keywords: "schedule a call, tomorrow",
    parameters: Type.Object({ when: text(100, "Day and time"), ...essentials, ...unlistedOptions }),
    aliases: callAliases,
    retired: retiredParameters,
    result: { ...screeningFields, plan: "string", due_at: "string" },
    run: savePlan,
  }),

  localTool({
    name: "callmycall_cancel_plan",
    description: "Drop a planned phone call.",
    parameters: Type.Object({ plan: Type.String({ maxLength: 20, description: "Such as P1" }) }),
    result: {},
    run: cancelPlan,
  }),

  readTool({
    name: "callmycall_list_calls",
    description: "List the last 10 phone calls, numbered, and the planned ones.",
    keywords: "call log, history, recent",
    parameters: Type.Object({ format: formatParameter }),
    result: {
      count: "number",
      items: ["number", "id", "phone_number", "task", "started_at", "status", "duration", "note"],
      plans: ["plan", "phone_number", "task", "due_at", "is_due"],
    },
    run: listCalls,
  }),

  writeTool({
    name: "callmycall_end_call",
    description: "Hang up a phone call, or stop a redial.",
    keywords: "cancel, disconnect",
    parameters: Type.Object({ call: text(100, "List number or id. Default: the only live one") }),
    aliases: idAliases,
    result: { call_id: "string", was_over: "boolean" },
    howToCheck: "callmycall_get_result shows whether the call has ended.",
    irreversible: "A call that was hung up cannot be resumed.",
    plan: planHangUp,
    perform: performHangUp,
    settle: ({ action }, context) => confirmEnded(action, context),
  }),

  readTool({
    name: "callmycall_get_result",
    description: "Get a phone call's status, duration, recording and, if asked, transcript.",
    keywords: "how did the call go, outcome, what was said",
    parameters: Type.Object({
      call: text(100, "List number or id. Default: the latest"),
      wait_seconds: Type.Optional(Type.Integer({ minimum: 0, maximum: 600, description: "Wait for its end" })),
      transcript: flag("Include what was said"),
      from_line: Type.Optional(Type.Integer({ minimum: 1, description: "Of a long transcript" })),
    }),
    aliases: idAliases,
    result: { call: "object", next_line: "number" },
    untrusted: true,
    run: showResult,
  }),

  readTool({
    name: "callmycall_list_caller_ids",
    description: "List the person's numbers that calls can come from.",
    parameters: Type.Object({ format: formatParameter }),
    result: { count: "number", items: ["phone_number", "status"] },
    run: showCallerIds,
  }),

  writeTool({
    name: "callmycall_verify_caller_id",
    description: "Verify the person's own number as a caller ID. Rings that number.",
    parameters: Type.Object({ phone_number: Type.String({ maxLength: 100, description: "With its country code" }) }),
    result: { ...screeningFields, verification_id: "string", verification: "object" },
    howToCheck: "Ask whether the phone rang. callmycall_list_caller_ids shows the number once it is verified.",
    irreversible: "It rings the phone, and CallMyCall offers no known way to withdraw a verification.",
    plan: planVerification,
    perform: performVerification,
    settle: ({ action }, context) => confirmVerified(action, context),
  }),

  readTool({
    name: "callmycall_verification_status",
    description: "Check a caller ID verification.",
    parameters: Type.Object({
      verification_id: Type.String({ maxLength: 100, description: "From callmycall_verify_caller_id" }),
    }),
    result: { verification: "object" },
    run: showVerification,
  }),
];
