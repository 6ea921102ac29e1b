import { isDeepStrictEqual } from "node:util";
import { MINUTE, SECOND, type WriteState } from "../../core/index.ts";
import { describeEnding } from "../format.ts";
import {
  type CallRequest,
  type CallState,
  hasDropped,
  hasEnded,
  isOpen,
  MAX_LISTED_CALLS,
  type RecentCall,
} from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";

/** The service reports only the time connected, so this much is allowed for the ringing before it. */
const RINGING_MS = MINUTE;

/** The status of a call that has no id, by what the journal has of its start. A person can settle one in doubt. */
const WITHOUT_ID: Record<WriteState, string> = {
  started: "starting",
  unknown: "unknown",
  running: "placed",
  completed: "placed",
  partial: "not-placed",
  failed: "not-placed",
};

type Row = Omit<RecentCall, "status" | "recorded" | "wasConnected" | "attempt" | "isRedialling"> & {
  status: string | null;
  recorded: number;
  connected: number;
  redial: "on" | "stopped" | null;
};

/** Newest first: the last ten, then any older one that was still open when it would have been dropped. */
export function recentCalls({ store, journal }: CallMyCallContext): RecentCall[] {
  const rows = store.all<Row>(
    `SELECT serial, id, phone_number AS phoneNumber, task, started_at AS startedAt, status, duration, recorded,
       journal_id AS journalId, redial, connected
     FROM callmycall_recent_calls ORDER BY serial DESC`,
  );
  const byWrite = Map.groupBy(rows, ({ journalId }) => journalId);
  return rows.map(({ redial, connected, ...row }) => {
    const write = (): WriteState => journal.get(row.journalId)?.status ?? "unknown";
    const attempts = byWrite.get(row.journalId) ?? [];
    return {
      ...row,
      status: row.status ?? WITHOUT_ID[write()],
      recorded: row.recorded === 1,
      wasConnected: connected === 1,
      attempt: redial === null ? undefined : attempts.filter(({ serial }) => serial <= row.serial).length,
      isRedialling: redial === "on" && attempts[0]?.serial === row.serial && write() === "started",
    };
  });
}

export function latestAttempt(context: CallMyCallContext, journalId: number): RecentCall | undefined {
  return recentCalls(context).find((call) => call.journalId === journalId);
}

/** Lists a call before its request leaves, so that it is there whatever becomes of the answer. */
export function reserve(
  context: CallMyCallContext,
  request: CallRequest,
  journalId: number,
  isRedial: boolean,
): number {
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

export function confirmReservation({ store }: CallMyCallContext, serial: number, id: string): void {
  store.run("UPDATE callmycall_recent_calls SET id = ?, status = 'queued' WHERE serial = ?", id, serial);
}

/** A write that made a later attempt ends with that. */
function recordEnding(context: CallMyCallContext, call: RecentCall): void {
  const { journal, clock } = context;
  if (latestAttempt(context, call.journalId)?.serial !== call.serial) return;
  const neverRang = call.status === "failed" && !hasDropped(call) && (call.attempt ?? 1) === 1;
  const endedAt = Math.min(call.startedAt + RINGING_MS + Math.round((call.duration ?? 0) * SECOND), clock.now());
  const outcome = describeEnding(call.phoneNumber, call);
  journal.recordEnding(call.journalId, { state: neverRang ? "failed" : "completed", outcome, at: endedAt });
}

/** Notes what the service says of a call, and its ending in the journal. A slow answer never revives an ended call. */
export function noteState(context: CallMyCallContext, id: string, state: CallState): void {
  const { store } = context;
  store.transaction(() => {
    const known = recentCalls(context).find((call) => call.id === id);
    if (!known || (hasEnded(known) && !hasEnded(state))) return;
    const wasConnected = known.wasConnected || state.wasConnected === true;
    const call = { ...known, status: state.status, duration: state.duration ?? known.duration, wasConnected };
    if (isDeepStrictEqual(call, known)) return;
    const sql = "UPDATE callmycall_recent_calls SET status = ?, duration = ?, connected = ? WHERE serial = ?";
    store.run(sql, call.status, call.duration, Number(wasConnected), call.serial);
    if (hasEnded(call)) recordEnding(context, call);
  });
}

export function forgetCall({ store }: CallMyCallContext, serial: number): void {
  store.run("DELETE FROM callmycall_recent_calls WHERE serial = ?", serial);
}

export function forgetOldCalls(context: CallMyCallContext): void {
  context.store.transaction(() => {
    const older = recentCalls(context).slice(MAX_LISTED_CALLS);
    for (const call of older) if (!isOpen(call, context.clock.now())) forgetCall(context, call.serial);
  });
}

export function stopRedial({ store }: CallMyCallContext, journalId: number): void {
  store.run("UPDATE callmycall_recent_calls SET redial = 'stopped' WHERE journal_id = ?", journalId);
}

/** The person stopped it, or has since called that number some other way. */
export function isRedialStopped({ store }: CallMyCallContext, journalId: number, phoneNumber: string): boolean {
  const sql = `SELECT 1 FROM callmycall_recent_calls
    WHERE (journal_id = ?1 AND redial = 'stopped') OR (journal_id > ?1 AND phone_number = ?2)`;
  return store.get(sql, journalId, phoneNumber) !== undefined;
}
