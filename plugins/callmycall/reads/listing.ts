import {
  type BriefingSection,
  type ErrandError,
  type Format,
  joinParts,
  listReply,
  type Reply,
} from "../../core/index.ts";
import { callItem, callLine, planItem, planLine } from "../format.ts";
import { rememberNumbering } from "../resolve/references.ts";
import type { CallContext } from "../settings.ts";
import { CALLS_KEPT, isOpen, openCalls, recentCalls, refresh } from "../store/calls.ts";
import { savedPlans } from "../store/plans.ts";

function staleNote(trouble: ErrandError | undefined): string | undefined {
  return trouble && `A call that has not ended may show only its last known status. ${trouble.message}`;
}

export async function listCalls(format: Format, context: CallContext): Promise<Reply> {
  const { calls, trouble } = await refresh(context, recentCalls(context));
  const rows = calls.slice(0, CALLS_KEPT);
  const olderLive = calls.slice(CALLS_KEPT).flatMap((call) => (call.id && isOpen(call, context) ? call.id : []));
  const plans = savedPlans(context);
  const planLines = format === "json" ? [] : plans.map((plan) => planLine(plan, context));
  rememberNumbering(context, rows);

  const notes = [
    staleNote(trouble),
    olderLive.length > 0 && `Older calls that have not ended: ${olderLive.join(", ")}.`,
    planLines.length > 0 && "Planned, and placed only when the person asks:",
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
      details: { ...(trouble && { partial: true }), ...(format === "json" && { plans: plans.map(planItem) }) },
    }),
  });
}

/** Calls go by id here, so that a briefing does not change what "call 2" means. */
export async function briefing(context: CallContext): Promise<BriefingSection[]> {
  const { calls, trouble } = await openCalls(context);
  const lines = (isUnknown: boolean): string[] =>
    calls.filter(({ status }) => (status === "unknown") === isUnknown).map((call) => callLine(call, context));
  const more = "callmycall_list_calls";
  return [
    { heading: "Live calls", lines: lines(false), more, note: staleNote(trouble) },
    { heading: "Calls that may have been placed", lines: lines(true), more },
    { heading: "Planned calls", lines: savedPlans(context).map((plan) => planLine(plan, context)), more },
  ];
}
