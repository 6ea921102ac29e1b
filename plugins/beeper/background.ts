// What happens to a message that is to be sent later, once its turn is over.
import {
  type BriefingSection,
  describeIntent,
  describeTime,
  formatDuration,
  ifStateWorks,
  type Invoke,
  joinParts,
  type JournalEntry,
  quote,
  type SavedErrand,
  settleByLooking,
  sharedByCopies,
  valueAt,
} from "../core/index.ts";
import type { BeeperContext } from "./settings.ts";
import {
  endScheduled,
  getScheduled,
  listMissed,
  listWaiting,
  type Scheduled,
  type Waiting,
} from "./store/scheduled.ts";
import { cancel, keepWaiting, MAX_LATE_MS, type PlannedSend } from "./writes/later.ts";

const MAX_WORDS_LENGTH = 120;

/** The messages that `/errands stop` could not cancel on the disk. This process sends none of them. */
const heldBack = sharedByCopies("beeper held back", () => new Set<string>());

function keyOf({ store }: BeeperContext, id: number): string {
  return `${store.path} ${id}`;
}

function cancelForStop(context: BeeperContext, id: number): boolean {
  const wasWaiting = cancel(context, id);
  if (wasWaiting)
    context.journal.recordEnding(id, { state: "failed", outcome: "Not sent: /errands stop cancelled it." });
  heldBack.delete(keyOf(context, id));
  return wasWaiting;
}

function describeWaiting({ timeZone }: BeeperContext, { id, sendAt, message }: Waiting<PlannedSend>): string {
  const { name, text, file } = message;
  const content = joinParts([text && quote(text, MAX_WORDS_LENGTH), file && `file ${quote(file.name)}`], ", ");
  return `#${id} ${describeTime(sendAt, timeZone)} to ${name}: ${content}`;
}

function describeApproved({ journal }: BeeperContext, id: number): string {
  return `#${id} ${describeIntent(journal.get(id) ?? { summary: "A scheduled message" })}`;
}

function giveUp(context: BeeperContext, id: number, problem: string): string {
  endScheduled(context, id, problem);
  context.journal.recordEnding(id, { state: "failed", outcome: `Not sent. ${problem}` });
  return `Beeper: a scheduled message was NOT sent. ${problem}\n${describeApproved(context, id)}`;
}

/** The write that was to send it has ended, perhaps with the gateway. */
async function conclude(context: BeeperContext, id: number, attempt: JournalEntry): Promise<string> {
  const { journal } = context;
  if (attempt.status === "unknown") await settleByLooking(attempt, context);
  const { status, outcome } = journal.get(attempt.id) ?? attempt;
  if (status === "failed") return giveUp(context, id, outcome ?? "");
  endScheduled(context, id, null);
  const isInDoubt = status === "unknown";
  const handedOver = `Its time came, and write #${attempt.id} says how the send ended.`;
  journal.recordEnding(id, { state: "completed", outcome: handedOver, staysGuarded: isInDoubt });
  const verdict = isInDoubt ? "a scheduled message may or may not have gone out. Look in the chat." : outcome;
  return `Beeper: ${verdict}\n${describeApproved(context, id)}`;
}

/** Resolves to why it may never be sent, if that is why nothing was tried. */
async function trySending({ id }: Scheduled, carryOn: Invoke): Promise<string | undefined> {
  const { details } = await carryOn("beeper_send_message", { scheduled_id: id });
  if (valueAt(details, "reason") === "read_only") return "Writes were turned off (readOnly) when its time came.";
  return valueAt(details, "reason") === "key_in_text" ? "It holds one of the configured keys." : undefined;
}

export async function follow(subject: string, context: BeeperContext, carryOn: Invoke): Promise<string | undefined> {
  const id = Number(subject);
  if (heldBack.has(keyOf(context, id))) cancelForStop(context, id);
  const scheduled = getScheduled(context, id);
  if (!scheduled) return "";
  if (scheduled.problem !== null) return giveUp(context, id, scheduled.problem);
  const lateMs = context.clock.now() - scheduled.sendAt;
  if (scheduled.attemptID === null) {
    if (lateMs < 0) {
      keepWaiting(context, id, scheduled.sendAt);
      return undefined;
    }
    const tooLate = `It would have been over ${formatDuration(MAX_LATE_MS)} late: OpenClaw or Beeper was not running in time.`;
    const problem = lateMs > MAX_LATE_MS ? tooLate : await trySending(scheduled, carryOn);
    if (problem) return giveUp(context, id, problem);
  }
  const attempt = context.journal.get(getScheduled(context, id)?.attemptID ?? 0);
  return attempt && attempt.status !== "started" ? conclude(context, id, attempt) : undefined;
}

/** For `/errands stop`. Nothing changes in Beeper, so this works under `readOnly` too. */
export async function stop(context: BeeperContext): Promise<string[]> {
  return listWaiting<PlannedSend>(context).flatMap((waiting) => {
    heldBack.add(keyOf(context, waiting.id));
    const isCancelled = ifStateWorks(() => cancelForStop(context, waiting.id));
    const message = `the scheduled message ${describeWaiting(context, waiting)}`;
    if (isCancelled !== undefined) return isCancelled ? `Cancelled ${message}` : [];
    return `Holding back ${message}. That could not be stored: after a restart, send /errands stop again.`;
  });
}

export function savedErrands(context: BeeperContext): SavedErrand[] {
  return listWaiting<PlannedSend>(context).map((waiting) => ({
    id: String(waiting.id),
    dueAt: waiting.sendAt,
    summary: `Scheduled message ${describeWaiting(context, waiting)}`,
  }));
}

export function missedSection(context: BeeperContext): BriefingSection {
  const missed = ifStateWorks(() => listMissed(context)) ?? [];
  const lines = missed.map(({ id, problem }) => `${problem} ${describeApproved(context, id)}`);
  return { heading: "Scheduled messages that were not sent", lines, more: "errands_activity", isPressing: true };
}
