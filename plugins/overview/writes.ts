import { completed, describeIntent, describeTime, failed, type Plan, type Reply } from "../core/index.ts";
import type { OverviewContext } from "./settings.ts";

export interface Settlement {
  journal_id: number;
  happened: boolean;
}

function notInDoubt(id: number): Reply {
  return failed("not_in_doubt", `No write #${id} has an unknown outcome. errands_activity lists those that do.`);
}

/** Confirming a write that is known to have happened lifts its guard, where that has dropped another. */
function liftsGuard({ journal_id, happened }: Settlement, { journal }: OverviewContext): boolean {
  return happened && journal.dropped().some(({ repeats }) => repeats === journal_id);
}

export function planSettlement(settlement: Settlement, context: OverviewContext): Plan<Settlement> | Reply {
  const entry = context.journal.get(settlement.journal_id);
  if (!entry || (entry.status !== "unknown" && !liftsGuard(settlement, context)))
    return notInDoubt(settlement.journal_id);
  return {
    prompt: {
      title: `Record that a write ${settlement.happened ? "did happen" : "did not happen"}`,
      lines: [
        `#${entry.id}, begun ${describeTime(entry.startedAt, context.timeZone)}`,
        describeIntent(entry, Infinity),
        "This changes only Errands' record. Nothing is sent or undone.",
      ],
    },
    target: String(entry.id),
    request: settlement,
    action: settlement,
    needsPerson: "Allow this only if you have checked.",
  };
}

export async function settle(settlement: Settlement, context: OverviewContext): Promise<Reply> {
  const [{ journal_id, happened }, { journal }] = [settlement, context];
  if (journal.get(journal_id)?.status !== "unknown" && liftsGuard(settlement, context)) {
    journal.liftGuards(journal_id);
    return completed(`Write #${journal_id} no longer holds back others.`, { journal_id });
  }
  const finding = happened ? "it happened" : "it did not happen";
  const isSettled = journal.settle(
    journal_id,
    happened ? "completed" : "failed",
    `A person found that ${finding}.`,
    "person",
  );
  return isSettled
    ? completed(`Recorded for write #${journal_id}: ${finding}.`, { journal_id })
    : notInDoubt(journal_id);
}
