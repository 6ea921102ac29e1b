import { completed, joinParts, type Plan, type Reply, running, type WriteContext } from "../../core/index.ts";
import { startVerification } from "../client/requests.ts";
import { isVerified } from "../resolve/caller-ids.ts";
import { withOwner } from "../resolve/names.ts";
import { screenNumber } from "../resolve/numbers.ts";
import type { CallMyCallContext, Settings } from "../settings.ts";
import { partyLine, ringingWarning } from "./review.ts";

export async function confirmVerified(number: string, context: CallMyCallContext): Promise<Reply | undefined> {
  if (!(await isVerified(context, number))) return undefined;
  return completed(`${number} is verified, and can be used as from_number.`, { verification: { status: "verified" } });
}

export async function planVerification(
  args: { phone_number: string },
  context: CallMyCallContext,
): Promise<Plan<string> | Reply> {
  const party = await screenNumber("phone_number", args.phone_number, context);
  const verified = await confirmVerified(party.number, context);
  if (verified) return verified;
  const now = context.clock.now();
  const lines = [
    partyLine("Number", await withOwner(context, party), now),
    "Expect CallMyCall to ring it now and ask for a code. It must be your own.",
  ];
  return {
    prompt: { title: "Verify a caller ID", lines },
    target: party.number,
    action: party.number,
    needsPerson: ringingWarning([party], now),
  };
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
