import {
  completed,
  EarlyReply,
  joinParts,
  needsInput,
  type Plan,
  quote,
  type Reply,
  running,
  type WriteContext,
} from "../../core/index.ts";
import { getVerificationStatus, listCallerIds, startVerification } from "../client.ts";
import { costWarning, screenNumber } from "../resolve/numbers.ts";
import { DEFAULT_CALLER_ID } from "../resolve/request.ts";
import type { CallContext, Settings } from "../settings.ts";

async function isVerified(context: CallContext, number: string): Promise<boolean> {
  const callerIds = await listCallerIds(context);
  return callerIds.some(({ phone_number, status }) => phone_number === number && status === "verified");
}

export async function assertVerified(context: CallContext, number: string): Promise<void> {
  if (await isVerified(context, number)) return;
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

export async function confirmVerified(number: string, context: CallContext): Promise<Reply | undefined> {
  if (!(await isVerified(context, number))) return undefined;
  return completed(`${number} is verified, and can be used as from_number.`, { verification: { status: "verified" } });
}

export async function planVerification(
  args: { phone_number: string },
  context: CallContext,
): Promise<Plan<string> | Reply> {
  const party = await screenNumber("phone_number", args.phone_number, context);
  const lines = [`Number: ${party.label}`, "Expect CallMyCall to ring it now and ask for a code. It must be your own."];
  return (
    (await confirmVerified(party.number, context)) ?? {
      prompt: { title: "Verify a caller ID", lines },
      target: party.number,
      action: party.number,
      needsPerson: costWarning([party]),
    }
  );
}

export async function performVerification(number: string, context: WriteContext<Settings>): Promise<Reply> {
  const { id, code } = await startVerification(context, number);
  const text = [
    `Verification of ${number} has begun, and that phone should ring.`,
    code && `Tell the person now to enter ${code} when asked.`,
    id
      ? `Then check callmycall_verification_status with verification_id ${id}.`
      : "Then look for it with callmycall_list_caller_ids.",
  ];
  return running(joinParts(text, " "), { verification_id: id });
}

export async function reportVerification(id: string, context: CallContext): Promise<Reply> {
  const status = await getVerificationStatus(context, id);
  const details = { verification: { status } };
  switch (status) {
    case "verified":
      return completed("The number is verified, and can be used as from_number.", details);
    case "pending":
      return running("Verification is pending. Check again once the person has taken the call.", details);
    case "failed":
      return completed("Verification failed. Ask before starting another, since it rings the phone again.", details);
    default:
      return completed(`CallMyCall says ${quote(status)}. callmycall_list_caller_ids shows what is verified.`, details);
  }
}
