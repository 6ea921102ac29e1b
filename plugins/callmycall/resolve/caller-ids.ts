import { EarlyReply, fold, needsInput } from "../../core/index.ts";
import { listCallerIds } from "../client/requests.ts";
import { DEFAULT_CALLER_ID } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { readPhoneNumber } from "./numbers.ts";

/** Undefined for CallMyCall's own number. */
export async function readCallerId(typed: string | undefined, context: CallMyCallContext): Promise<string | undefined> {
  if (typed === undefined || fold(typed) === DEFAULT_CALLER_ID) return undefined;
  return (await readPhoneNumber("from_number", typed, context)).number;
}

export async function isVerified(context: CallMyCallContext, number: string): Promise<boolean> {
  const callerIds = await listCallerIds(context);
  return callerIds.some(({ phone_number, status }) => phone_number === number && status === "verified");
}

export async function assertVerified(typed: string | undefined, context: CallMyCallContext): Promise<void> {
  const number = await readCallerId(typed, context);
  if (number === undefined || (await isVerified(context, number))) return;
  const prompt =
    `${number} is not a verified caller ID, so nothing was dialled. Ask which the person wants: to call now from ` +
    `CallMyCall's own number (from_number "${DEFAULT_CALLER_ID}"), or to verify theirs first ` +
    "(callmycall_verify_caller_id).";
  const options = [
    { value: DEFAULT_CALLER_ID, label: "Call now with the default caller ID" },
    { value: number, label: "Verify this number first" },
  ];
  throw new EarlyReply(needsInput({ prompt, missing: ["from_number"], reason: "unverified_caller_id", options }));
}
