import { sharedByCopies } from "../basics/shared.ts";
import { DAY } from "../basics/units.ts";
import { isProcessAlive, thisProcess } from "../state/process.ts";
import type { Store } from "../state/store.ts";
import { clip } from "../text/text.ts";
import type { Clock } from "../time/clock.ts";
import type { Intent, JournalEntry, JournalQuery, LaterEnding, ServiceJournal } from "./entry.ts";
import { type Ending, mayMove, type Witness, type WriteState } from "./life-cycle.ts";
import {
  type Digests,
  DOUBT_WINDOW_MS,
  type EarlierWrite,
  mayRepeat,
  REPEAT_WINDOW_MS,
  targetDigest,
} from "./repeats.ts";

const MAX_OUTCOME_LENGTH = 400;
/** After this long, the ending of what a write set going is taken to have been missed. */
const MAX_RUNNING_MS = DAY;

const SELECT = `
  SELECT id, service, tool, kind, target, fingerprint, summary, status, outcome, process, approved_by AS approvedBy,
    requested_by AS requestedBy, settled_by AS settledBy, started_at AS startedAt, finished_at AS finishedAt
  FROM journal`;

/** Takes a JSON list of ids. */
const AMONG = "id IN (SELECT value FROM json_each(?))";

/** Entries of this process whose outcome could not be stored. */
const unrecorded = sharedByCopies("unrecorded", () => new Set<string>());

function digestsOf({ target, fingerprint, digests }: Pick<Intent, "target" | "fingerprint" | "digests">): Digests {
  return digests ?? { targets: [targetDigest(target)], requests: [fingerprint] };
}

interface RecentRow extends Pick<JournalEntry, "id" | "target" | "fingerprint" | "status" | "settledBy"> {
  digests: string | null;
  reported: number;
  at: number;
  guardedSince: number | null;
}

function earlierWrite(row: RecentRow, known: number[]): EarlierWrite {
  return {
    ...row,
    digests: digestsOf({ ...row, digests: row.digests ? (JSON.parse(row.digests) as Digests) : undefined }),
    wasReported: row.reported === 1 || known.includes(row.id),
    wasSettledLater: row.settledBy !== null,
  };
}

/** The record of every write: its intent before the request leaves, and its outcome after. */
export class Journal implements ServiceJournal {
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  /**
   * Records the intent, unless it may repeat a write that the person was not warned of: then there is no `id`. The check
   * and the record are one transaction, so two copies of the plugin cannot both pass, and it is synced to disk, so a
   * power cut cannot lose a write that was sent.
   */
  begin(intent: Intent, warnedOf: number[] = [], known: number[] = []): { id?: number; similar: JournalEntry[] } {
    const { service, tool, kind, target, fingerprint, summary, action, approvedBy, requestedBy = null } = intent;
    return this.#store.durably(() => {
      const similar = this.similarTo(intent, known).filter(({ id }) => !warnedOf.includes(id));
      if (similar.length > 0) return { similar };
      this.#store.run(`UPDATE journal SET guarded_since = NULL WHERE ${AMONG}`, JSON.stringify(warnedOf));
      const { lastId } = this.#store.run(
        `INSERT INTO journal (service, tool, kind, target, fingerprint, digests, summary, action, approved_by,
           requested_by, process, status, started_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'started', ?)`,
        service,
        tool,
        kind,
        target,
        fingerprint,
        JSON.stringify(digestsOf(intent)),
        summary,
        JSON.stringify(action ?? null),
        approvedBy,
        requestedBy,
        thisProcess,
        this.#clock.now(),
      );
      return { id: lastId, similar };
    });
  }

  /** For the call that began the write. If this throws, the entry reads as `unknown`. */
  finish(id: number, state: WriteState, outcome: string): void {
    try {
      this.#move(id, state, outcome, "call");
    } catch (error) {
      unrecorded.add(this.#keyOf(id));
      throw error;
    }
  }

  recordEnding(id: number, { state, outcome, at, staysGuarded }: LaterEnding): void {
    if (this.#move(id, state, outcome, "service", at) && staysGuarded) this.guard([id]);
  }

  settle(id: number, state: Ending, outcome: string, by: "looking" | "person"): boolean {
    return this.#store.transaction(() => {
      if (!this.#move(id, state, outcome, by)) return false;
      if (by === "person") this.#store.run("UPDATE journal SET reported = 1, guarded_since = NULL WHERE id = ?", id);
      return true;
    });
  }

  markReported(id: number): void {
    this.#store.run("UPDATE journal SET reported = 1 WHERE id = ?", id);
  }

  /** A repeat of these writes was stopped, or is being put to a person. Only the first counts, so that the guard ends. */
  guard(ids: number[]): void {
    if (ids.length === 0) return;
    const sql = `UPDATE journal SET guarded_since = ? WHERE guarded_since IS NULL AND ${AMONG}`;
    this.#store.run(sql, this.#clock.now(), JSON.stringify(ids));
  }

  get(id: number): JournalEntry | undefined {
    return this.#select("WHERE id = ?", id)[0];
  }

  actionOf<Action>(id: number): Action | undefined {
    const row = this.#store.get<{ action: string | null }>("SELECT action FROM journal WHERE id = ?", id);
    return row?.action ? (JSON.parse(row.action) as Action) : undefined;
  }

  list({ service, since = 0, until = Infinity, before = Infinity, inDoubt, limit }: JournalQuery): JournalEntry[] {
    const filter = "WHERE service = coalesce(?, service) AND started_at >= ? AND started_at < ? AND id < ?";
    const values = [service ?? null, since, until, before];
    if (!inDoubt) return this.#select(`${filter} ORDER BY id DESC LIMIT ?`, ...values, limit);
    const unsettled = this.#select(`${filter} AND status IN ('started', 'unknown') ORDER BY id DESC`, ...values);
    return unsettled.filter(({ status }) => status === "unknown").slice(0, limit);
  }

  inDoubt(): JournalEntry[] {
    return this.list({ inDoubt: true, limit: Infinity });
  }

  services(): string[] {
    return this.#store.all<{ service: string }>("SELECT DISTINCT service FROM journal").map(({ service }) => service);
  }

  /** Earlier writes that this one might repeat, newest first. The caller has been told how those in `known` ended. */
  similarTo(next: Pick<Intent, "kind" | "target" | "fingerprint" | "digests">, known: number[] = []): JournalEntry[] {
    const now = this.#clock.now();
    const recent = this.#store.all<RecentRow>(
      `SELECT id, target, fingerprint, digests, status, reported, settled_by AS settledBy,
         coalesce(finished_at, started_at) AS at, guarded_since AS guardedSince
       FROM journal WHERE kind = ?1 AND max(coalesce(finished_at, started_at), coalesce(guarded_since, 0)) > ?2
         AND (NOT reported OR guarded_since OR finished_at > ?3)
       ORDER BY id DESC`,
      next.kind,
      now - DOUBT_WINDOW_MS,
      now - REPEAT_WINDOW_MS,
    );
    const digests = digestsOf(next);
    const ids = recent.filter((row) => mayRepeat(earlierWrite(row, known), digests, now)).map(({ id }) => id);
    return this.#select(`WHERE ${AMONG} ORDER BY id DESC`, JSON.stringify(ids));
  }

  #keyOf(id: number): string {
    return `${this.#store.path} ${id}`;
  }

  /** The only change of state. False when the life cycle has no such step. A write's request is kept only in doubt. */
  #move(id: number, to: WriteState, outcome: string, witness: Witness, at = this.#clock.now()): boolean {
    return this.#store.transaction(() => {
      const from = this.get(id)?.status;
      if (!from || !mayMove(from, to, witness)) return false;
      this.#store.run(
        `UPDATE journal SET status = ?1, outcome = ?2, settled_by = ?3, finished_at = ?4,
           action = iif(?1 = 'unknown', action, NULL) WHERE id = ?5`,
        to,
        clip(outcome, MAX_OUTCOME_LENGTH),
        witness === "looking" || witness === "person" ? witness : null,
        Math.round(at),
        id,
      );
      return true;
    });
  }

  /** Two states lapse with nobody there to record it, so they are worked out on reading. */
  #select(clause: string, ...values: (string | number | null)[]): JournalEntry[] {
    const rows = this.#store.all<JournalEntry & { process: string }>(`${SELECT} ${clause}`, ...values);
    return rows.map(({ process, ...entry }): JournalEntry => {
      const inDoubt = (outcome: string): JournalEntry => ({ ...entry, status: "unknown", outcome });
      if (entry.status === "running" && this.#clock.now() - entry.startedAt >= MAX_RUNNING_MS) {
        return { ...entry, status: "completed" };
      }
      if (entry.status !== "started") return entry;
      if (!isProcessAlive(process)) return inDoubt("The gateway stopped before the answer came.");
      return unrecorded.has(this.#keyOf(entry.id)) ? inDoubt("Its outcome could not be stored.") : entry;
    });
  }
}
