import type { Clock } from "../io/clock.ts";
import { isProcessAlive, thisProcess } from "../state/process.ts";
import { sharedByCopies } from "../state/shared.ts";
import type { Store } from "../state/store.ts";
import { clip } from "../text/text.ts";
import {
  DOUBT_WINDOW_MS,
  type EarlierWrite,
  type Footprint,
  mayRepeat,
  REPEAT_WINDOW_MS,
  targetDigest,
} from "./repeats.ts";

const MAX_OUTCOME_LENGTH = 400;

/** `partial`: it failed after some of its requests had taken effect. */
export type Outcome = "completed" | "partial" | "failed" | "unknown";

export interface Intent {
  service: string;
  tool: string;
  kind: string;
  target: string;
  /** A digest of all that was asked. */
  fingerprint: string;
  /** Format 1 stored none, and such a write is known by its target and fingerprint. */
  footprint?: Footprint;
  /** The approval prompt: its title, then its lines. */
  summary: string;
  action: unknown;
  /** `person`, or `autoApprove:<pattern>`. */
  approvedBy: string;
  requestedBy: string | undefined;
}

export interface JournalEntry extends Omit<Intent, "action" | "footprint" | "requestedBy"> {
  id: number;
  /** A write that ended without recording an outcome, as when its process died, reads as `unknown`. */
  status: Outcome | "started";
  outcome: string | null;
  requestedBy: string | null;
  /** Set when a write that had been left in doubt was cleared up later. */
  settledBy: "looking" | "person" | null;
  startedAt: number;
  finishedAt: number | null;
}

/** The new entry's id, or else the writes that stood in its way. */
export interface Admission {
  id?: number;
  obstacles: JournalEntry[];
}

export interface JournalQuery {
  service?: string;
  since?: number;
  until?: number;
  /** Only entries with a smaller id. */
  before?: number;
  /** Only entries whose outcome is unknown. */
  inDoubt?: boolean;
  limit: number;
}

const SELECT = `
  SELECT id, service, tool, kind, target, fingerprint, summary, status, outcome, process, approved_by AS approvedBy,
    requested_by AS requestedBy, settled_by AS settledBy, started_at AS startedAt, finished_at AS finishedAt
  FROM journal`;

/** Takes a JSON list of ids. */
const AMONG = "id IN (SELECT value FROM json_each(?))";

/** Entries of this process whose outcome could not be stored. */
const unrecorded = sharedByCopies("unrecorded", () => new Set<string>());

type Likeness = Pick<Intent, "kind" | "target" | "fingerprint" | "footprint">;

function footprintOf({ target, fingerprint, footprint }: Omit<Likeness, "kind">): Footprint {
  return footprint ?? { targets: [targetDigest(target)], requests: [fingerprint] };
}

interface RecentRow extends Pick<JournalEntry, "id" | "target" | "fingerprint" | "status" | "settledBy"> {
  footprint: string | null;
  reported: number;
  at: number;
  challengedAt: number | null;
}

function earlierWrite(row: RecentRow, known: number[]): EarlierWrite {
  const { target, fingerprint, status, at, challengedAt } = row;
  const stored = row.footprint ? (JSON.parse(row.footprint) as Footprint) : undefined;
  const footprint = footprintOf({ target, fingerprint, footprint: stored });
  return {
    status,
    footprint,
    at,
    challengedAt,
    wasReported: row.reported === 1 || known.includes(row.id),
    wasSettledLater: row.settledBy !== null,
  };
}

/** The record of every write: its intent before the request leaves, and its outcome after. */
export class Journal {
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  /**
   * Records the intent, unless it has a precedent besides those that a person was warned of. Both are one step for all
   * copies of the plugin.
   */
  begin(intent: Intent, warnedOf: number[] = [], known: number[] = []): Admission {
    const { service, tool, kind, target, fingerprint, summary, action, approvedBy, requestedBy = null } = intent;
    return this.#store.durably(() => {
      const obstacles = this.precedents(intent, known).filter(({ id }) => !warnedOf.includes(id));
      if (obstacles.length > 0) return { obstacles };
      this.#store.run(`UPDATE journal SET challenged_at = NULL WHERE ${AMONG}`, JSON.stringify(warnedOf));
      const { lastId } = this.#store.run(
        `INSERT INTO journal (service, tool, kind, target, fingerprint, footprint, summary, action, approved_by,
           requested_by, process, status, started_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'started', ?)`,
        service,
        tool,
        kind,
        target,
        fingerprint,
        JSON.stringify(footprintOf(intent)),
        summary,
        JSON.stringify(action ?? null),
        approvedBy,
        requestedBy,
        thisProcess,
        this.#clock.now(),
      );
      return { id: lastId, obstacles };
    });
  }

  /** May be called again, when something that the write set going has ended. A repeat counts from `endedAt`. */
  finish(id: number, status: Outcome, outcome: string, endedAt = this.#clock.now()): void {
    const key = this.#keyOf(id);
    unrecorded.add(key);
    this.#close(id, status, outcome, null, endedAt);
    unrecorded.delete(key);
  }

  /** The model is getting the reply that says how the write ended. */
  markReported(id: number): void {
    this.#store.run("UPDATE journal SET reported = 1 WHERE id = ?", id);
  }

  /** A repeat of these writes was stopped, or is being put to a person. Only the first counts, so that the guard ends. */
  challenge(ids: number[]): void {
    if (ids.length === 0) return;
    const sql = `UPDATE journal SET challenged_at = ? WHERE challenged_at IS NULL AND ${AMONG}`;
    this.#store.run(sql, this.#clock.now(), JSON.stringify(ids));
  }

  /** Clears up a write in doubt. False when it is not in doubt (any more). */
  settle(id: number, status: Exclude<Outcome, "unknown">, outcome: string, by: "looking" | "person"): boolean {
    return this.#store.transaction(() => {
      if (this.get(id)?.status !== "unknown") return false;
      this.#close(id, status, outcome, by, this.#clock.now());
      if (by === "person") this.#store.run("UPDATE journal SET reported = 1, challenged_at = NULL WHERE id = ?", id);
      return true;
    });
  }

  get(id: number): JournalEntry | undefined {
    return this.#select("WHERE id = ?", id)[0];
  }

  /** What the write was to do. It is kept only for as long as the write may need settling. */
  actionOf<Action>(id: number): Action | undefined {
    const row = this.#store.get<{ action: string | null }>("SELECT action FROM journal WHERE id = ?", id);
    return row?.action ? (JSON.parse(row.action) as Action) : undefined;
  }

  /** Newest first. */
  list({ service, since = 0, until = Infinity, before = Infinity, inDoubt, limit }: JournalQuery): JournalEntry[] {
    const filter = "WHERE service = coalesce(?, service) AND started_at >= ? AND started_at < ? AND id < ?";
    const values = [service ?? null, since, until, before];
    if (!inDoubt) return this.#select(`${filter} ORDER BY id DESC LIMIT ?`, ...values, limit);
    const unsettled = this.#select(`${filter} AND status IN ('started', 'unknown') ORDER BY id DESC`, ...values);
    return unsettled.filter(({ status }) => status === "unknown").slice(0, limit);
  }

  /** Every write whose outcome is unknown, newest first. */
  inDoubt(): JournalEntry[] {
    return this.list({ inDoubt: true, limit: Infinity });
  }

  /** The ids of the services that have entries. */
  services(): string[] {
    return this.#store.all<{ service: string }>("SELECT DISTINCT service FROM journal").map(({ service }) => service);
  }

  /** Earlier writes that this one might repeat, newest first. The caller has been told how those in `known` ended. */
  precedents(next: Likeness, known: number[] = []): JournalEntry[] {
    const now = this.#clock.now();
    const recent = this.#store.all<RecentRow>(
      `SELECT id, target, fingerprint, footprint, status, reported, settled_by AS settledBy,
         coalesce(finished_at, started_at) AS at, challenged_at AS challengedAt
       FROM journal WHERE kind = ?1 AND max(coalesce(finished_at, started_at), coalesce(challenged_at, 0)) > ?2
         AND (NOT reported OR challenged_at OR finished_at > ?3)
       ORDER BY id DESC`,
      next.kind,
      now - DOUBT_WINDOW_MS,
      now - REPEAT_WINDOW_MS,
    );
    const footprint = footprintOf(next);
    const ids = recent.filter((row) => mayRepeat(earlierWrite(row, known), footprint, now)).map(({ id }) => id);
    return this.#select(`WHERE ${AMONG} ORDER BY id DESC`, JSON.stringify(ids));
  }

  #keyOf(id: number): string {
    return `${this.#store.path} ${id}`;
  }

  #close(id: number, status: Outcome, outcome: string, settledBy: string | null, at: number): void {
    this.#store.run(
      `UPDATE journal SET status = ?1, outcome = ?2, settled_by = ?3, finished_at = ?4,
         action = iif(?1 = 'unknown', action, NULL) WHERE id = ?5`,
      status,
      clip(outcome, MAX_OUTCOME_LENGTH),
      settledBy,
      Math.round(at),
      id,
    );
  }

  #select(clause: string, ...values: (string | number | null)[]): JournalEntry[] {
    const rows = this.#store.all<JournalEntry & { process: string }>(`${SELECT} ${clause}`, ...values);
    return rows.map(({ process, ...entry }) => {
      const inDoubt = (outcome: string): JournalEntry => ({ ...entry, status: "unknown", outcome });
      if (entry.status !== "started") return entry;
      if (!isProcessAlive(process)) return inDoubt("The gateway stopped before the answer came.");
      return unrecorded.has(this.#keyOf(entry.id)) ? inDoubt("Its outcome could not be stored.") : entry;
    });
  }
}
