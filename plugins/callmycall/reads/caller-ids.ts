import { completed, type Format, listReply, plural, quote, type Reply, running, tidy } from "../../core/index.ts";
import { getVerificationStatus, listCallerIds } from "../client/requests.ts";
import type { CallMyCallContext } from "../settings.ts";

export async function showCallerIds({ format }: { format?: Format }, context: CallMyCallContext): Promise<Reply> {
  const rows = await listCallerIds(context);
  return listReply({
    format,
    heading: `${plural(rows.length, "caller ID")}. Without from_number, calls come from CallMyCall's own number.`,
    rows,
    line: ({ phone_number, status }) => `${phone_number} · ${status}`,
    item: (row) => ({ ...row }),
  });
}

export async function showVerification(args: { verification_id: string }, context: CallMyCallContext): Promise<Reply> {
  const status = await getVerificationStatus(context, tidy(args.verification_id));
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
