import { Type } from "@sinclair/typebox";
import { completed, formatParameter, listReply, plural, tidy, toolsFor } from "../../core/index.ts";
import { listCallerIds } from "../client.ts";
import { HOW_TO_CHECK_START, planLine } from "../format.ts";
import { listCalls } from "../reads/listing.ts";
import { reportResult } from "../reads/results.ts";
import type { Settings } from "../settings.ts";
import { findPlan, removePlan, savePlan } from "../store/plans.ts";
import { confirmVerified, performVerification, planVerification, reportVerification } from "../writes/caller-ids.ts";
import { performCall, planCall } from "../writes/dial.ts";
import { confirmEnded, performHangUp, planHangUp } from "../writes/hang-up.ts";
import { performRedial, planRedial, USUAL_ATTEMPTS, USUAL_INTERVAL_SECONDS } from "../writes/redial.ts";
import { callParameters, retiredParameters, text } from "./parameters.ts";

const { localTool, readTool, writeTool } = toolsFor<Settings>();

const dialParameters = { ...callParameters, plan: text(20, "Saved plan to place") };

const dialling = {
  kind: "callmycall_start_call",
  retired: { ...retiredParameters, when: "This calls now. Save a later call with callmycall_plan_call." },
  howToCheck: HOW_TO_CHECK_START,
};

export const tools = [
  writeTool({
    name: "callmycall_start_call",
    description: "Have a voice agent make a real phone call now. Needs phone_number, language and call_brief.",
    parameters: Type.Object(dialParameters),
    ...dialling,
    plan: planCall,
    perform: performCall,
  }),

  writeTool({
    name: "callmycall_call_until_answered",
    description: "Call a number repeatedly until it is answered, under one approval.",
    parameters: Type.Object({
      ...dialParameters,
      max_attempts: Type.Optional(Type.Integer({ minimum: 1, maximum: 10, description: `Default ${USUAL_ATTEMPTS}` })),
      interval_seconds: Type.Optional(
        Type.Integer({ minimum: 30, maximum: 1800, description: `Default ${USUAL_INTERVAL_SECONDS}` }),
      ),
    }),
    ...dialling,
    plan: planRedial,
    perform: performRedial,
  }),

  localTool({
    name: "callmycall_plan_call",
    description: "Save a phone call for later. Nothing is scheduled or dialled.",
    parameters: Type.Object({ when: text(100, "Day and time"), ...callParameters }),
    retired: retiredParameters,
    run: savePlan,
  }),

  localTool({
    name: "callmycall_cancel_plan",
    description: "Drop a planned phone call.",
    parameters: Type.Object({ plan: Type.String({ maxLength: 20 }) }),
    run(args, context) {
      const plan = findPlan(context, args.plan);
      removePlan(context, plan);
      return completed(`Dropped ${planLine(plan, context)}`);
    },
  }),

  readTool({
    name: "callmycall_list_calls",
    description: "List the last 10 phone calls, numbered, and the planned ones.",
    parameters: Type.Object({ format: formatParameter }),
    run: ({ format }, context) => listCalls(format, context),
  }),

  writeTool({
    name: "callmycall_end_call",
    description: "Hang up a phone call, or stop a redial.",
    parameters: Type.Object({ call: text(100, "List number or id. Default: the only live one") }),
    howToCheck: "callmycall_get_result shows whether the call has ended.",
    plan: planHangUp,
    perform: performHangUp,
    settle: ({ action }, context) => confirmEnded(action, context),
  }),

  readTool({
    name: "callmycall_get_result",
    description: "Get a phone call's status, duration, recording and, if asked, transcript.",
    parameters: Type.Object({
      call: text(100, "List number or id. Default: the latest"),
      wait_seconds: Type.Optional(Type.Integer({ minimum: 0, maximum: 600, description: "Wait for its end" })),
      transcript: Type.Optional(Type.Boolean()),
      from_line: Type.Optional(Type.Integer({ minimum: 1 })),
    }),
    untrusted: true,
    run: reportResult,
  }),

  readTool({
    name: "callmycall_list_caller_ids",
    description: "List the person's numbers that calls can come from.",
    parameters: Type.Object({ format: formatParameter }),
    async run({ format }, context) {
      const rows = await listCallerIds(context);
      return listReply({
        format,
        heading: `${plural(rows.length, "caller ID")}. Without from_number, calls come from CallMyCall's own number.`,
        rows,
        line: ({ phone_number, status }) => `${phone_number} · ${status}`,
        item: (row) => ({ ...row }),
      });
    },
  }),

  writeTool({
    name: "callmycall_verify_caller_id",
    description: "Verify the person's own number as a caller ID. Rings that number.",
    parameters: Type.Object({ phone_number: Type.String({ maxLength: 100 }) }),
    howToCheck: "Ask whether the phone rang. callmycall_list_caller_ids shows the number once it is verified.",
    plan: planVerification,
    perform: performVerification,
    settle: ({ action }, context) => confirmVerified(action, context),
  }),

  readTool({
    name: "callmycall_verification_status",
    description: "Check a caller ID verification.",
    parameters: Type.Object({ verification_id: Type.String({ maxLength: 100 }) }),
    run: ({ verification_id }, context) => reportVerification(tidy(verification_id), context),
  }),
];
