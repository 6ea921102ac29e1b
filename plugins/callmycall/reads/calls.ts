import { type Format, joinParts, listReply, type Reply, wantsItems } from "../../core/index.ts";
import { callItem, callLine, planItem, planLine, staleNote } from "../format.ts";
import { isOpen, MAX_LISTED_CALLS } from "../model.ts";
import { rememberNumbering } from "../resolve/calls.ts";
import type { CallMyCallContext } from "../settings.ts";
import { recentCalls } from "../store/calls.ts";
import { savedPlans } from "../store/plans.ts";
import { refresh } from "./status.ts";

export async function listCalls({ format }: { format?: Format }, context: CallMyCallContext): Promise<Reply> {
  const { calls, trouble } = await refresh(context, recentCalls(context));
  const rows = calls.slice(0, MAX_LISTED_CALLS);
  const now = context.clock.now();
  const olderLive = calls.slice(MAX_LISTED_CALLS).flatMap((call) => (call.id && isOpen(call, now) ? call.id : []));
  const plans = savedPlans(context);
  const planLines = wantsItems(format) ? [] : plans.map((plan) => planLine(plan, context));
  const isNumberingKept = rememberNumbering(context, rows);

  const notes = [
    staleNote(trouble),
    !isNumberingKept && "These numbers could not be remembered, so name a call by its id.",
    olderLive.length > 0 && `Older calls that have not ended: ${olderLive.join(", ")}.`,
    plans.length > 0 && `Planned, and placed only when the person asks:${wantsItems(format) ? " see plans." : ""}`,
    ...planLines,
  ];
  return listReply({
    format,
    heading: rows.length > 0 ? "Recent calls, newest first:" : "No calls yet.",
    rows,
    line: (call) => `${rows.indexOf(call) + 1}. ${callLine(call, context)}`,
    item: (call) => ({ number: rows.indexOf(call) + 1, ...callItem(call) }),
    after: () => ({
      note: joinParts(notes, "\n"),
      details: {
        ...(trouble && { partial: true }),
        ...(wantsItems(format) && { plans: plans.map((plan) => planItem(plan, now)) }),
      },
    }),
  });
}
