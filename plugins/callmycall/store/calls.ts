import { DAY, ErrandError, ifStateWorks, type JournalEntry, SECOND, withDeadline } from "../../core/index.ts";
import { type CallReport, getCall } from "../client.ts";
import type { CallRequest } from "../resolve/request.ts";
import type { CallContext } from "../settings.ts";

export const CALLS_KEPT = 10;
const REFRESH_DEADLINE_MS = 8 * SECOND;
const FINAL = ["completed", "busy", "no-answer", "failed", "canceled"];

/** The status of a call that has no id, by what the journal has of its start. A person can settle one in doubt. */
const WITHOUT_ID: Record<JournalEntry["status"], string> = {
  started: "starting",
  unknown: "unknown",
  completed: "placed",
  partial: "not-placed",
  failed: "not-placed",
};

export interface RecentCall {
  serial: number;
  /** Null until the service answers, and for good when that answer is lost. */
  id: string | null;
  phoneNumber: string;
  task: string;
  startedAt: number;
  status: string;
  duration: number | null;
  recorded: boolean;
  /** The write that placed it. The attempts of one redial share it. */
  journalId: number;
  /** It is the latest attempt of a redial that is still going. */
  isRedialling: boolean;
}

type Row = Omit<RecentCall, "status" | "recorded" | "isRedialling"> & {
  status: string | null;
  recorded: number;
  redial: "on" | "stopped" | null;
};

export function hasEnded({ status }: { status: string }): boolean {
  return FINAL.includes(status);
}

/** No call lasts a day, so one that is that old has ended, whatever was last heard of it. */
function isFresh({ startedAt }: RecentCall, { clock }: CallContext): boolean {
  return clock.now() - startedAt < DAY;
}

export function isLive(call: RecentCall, context: CallContext): boolean {
  return call.id !== null && !hasEnded(call) && isFresh(call, context);
}

/** It is, or may be, ringing someone: now or in a further attempt. */
export function isOpen(call: RecentCall, context: CallContext): boolean {
  const isInDoubt = ["starting", "unknown"].includes(call.status) && isFresh(call, context);
  return isInDoubt || call.isRedialling || isLive(call, context);
}

/** Newest first: the last ten, then any older one that was still open when it would have been dropped. */
export function recentCalls({ store, journal }: CallContext): RecentCall[] {
  const rows = store.all<Row>(
    `SELECT serial, id, phone_number AS phoneNumber, task, started_at AS startedAt, status, duration, recorded,
       journal_id AS journalId, redial
     FROM callmycall_recent_calls ORDER BY serial DESC`,
  );
  return rows.map(({ redial, ...row }) => {
    const write = (): JournalEntry["status"] => journal.get(row.journalId)?.status ?? "unknown";
    const isLatest = rows.find(({ journalId }) => journalId === row.journalId)?.serial === row.serial;
    return {
      ...row,
      status: row.status ?? WITHOUT_ID[write()],
      recorded: row.recorded === 1,
      isRedialling: redial === "on" && isLatest && write() === "started",
    };
  });
}

/** Lists a call before its request leaves, so that it is there whatever becomes of the answer. */
export function reserve(context: CallContext, request: CallRequest, journalId: number, isRedial: boolean): number {
  return context.store.run(
    `INSERT INTO callmycall_recent_calls (phone_number, task, started_at, recorded, journal_id, redial)
     VALUES (?, ?, ?, ?, ?, ?)`,
    request.phone_number,
    request.call_brief,
    context.clock.now(),
    Number(request.record),
    journalId,
    isRedial ? "on" : null,
  ).lastId;
}

export function confirmReservation({ store }: CallContext, serial: number, id: string): void {
  store.run("UPDATE callmycall_recent_calls SET id = ?, status = 'queued' WHERE serial = ?", id, serial);
}

export function forget({ store }: CallContext, serial: number): void {
  store.run("DELETE FROM callmycall_recent_calls WHERE serial = ?", serial);
}

export function forgetOldCalls(context: CallContext): void {
  context.store.transaction(() => {
    const older = recentCalls(context).slice(CALLS_KEPT);
    for (const call of older) if (!isOpen(call, context)) forget(context, call.serial);
  });
}

export function stopRedial({ store }: CallContext, journalId: number): void {
  store.run("UPDATE callmycall_recent_calls SET redial = 'stopped' WHERE journal_id = ?", journalId);
}

/** The person ended one of its calls, or has since called that number some other way. */
export function isRedialStopped({ store }: CallContext, journalId: number, phoneNumber: string): boolean {
  const sql = `SELECT 1 FROM callmycall_recent_calls
    WHERE (journal_id = ?1 AND redial = 'stopped') OR (journal_id > ?1 AND phone_number = ?2)`;
  return store.get(sql, journalId, phoneNumber) !== undefined;
}

/** Asks the service about a call and notes the answer. A slow answer never brings an ended call back to life. */
export async function checkCall(context: CallContext, id: string): Promise<CallReport> {
  const report = await getCall(context, id);
  ifStateWorks(() =>
    context.store.run(
      `UPDATE callmycall_recent_calls SET status = ?, duration = coalesce(?, duration)
       WHERE id = ? AND (? OR status NOT IN (SELECT value FROM json_each(?)))`,
      report.status,
      report.duration ?? null,
      id,
      Number(hasEnded(report)),
      JSON.stringify(FINAL),
    ),
  );
  return report;
}

export interface Refreshed {
  calls: RecentCall[];
  /** Why some of them show only what was last known. */
  trouble: ErrandError | undefined;
}

/** Brings the calls that have not ended up to date, side by side and under one deadline. */
export async function refresh(outer: CallContext, known: RecentCall[]): Promise<Refreshed> {
  const context = withDeadline(outer, REFRESH_DEADLINE_MS);
  let trouble: ErrandError | undefined;
  const update = async (call: RecentCall): Promise<RecentCall> => {
    if (call.id === null || hasEnded(call)) return call;
    try {
      const { status, duration } = await checkCall(context, call.id);
      return { ...call, status, duration: duration ?? call.duration };
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      trouble ??= error;
      return call;
    }
  };
  return { calls: await Promise.all(known.map(update)), trouble };
}

export async function openCalls(context: CallContext, phoneNumber?: string): Promise<Refreshed> {
  const isWanted = (call: RecentCall): boolean =>
    isOpen(call, context) && (phoneNumber === undefined || call.phoneNumber === phoneNumber);
  const { calls, trouble } = await refresh(context, recentCalls(context).filter(isWanted));
  return { calls: calls.filter(isWanted), trouble };
}
