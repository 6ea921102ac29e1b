import { type Clock, DAY, MINUTE } from "../clock.ts";
import { isProcessAlive, thisProcess } from "../state/process.ts";
import type { Store } from "../state/store.ts";
import { clip } from "../text/text.ts";

const RETENTION_MS = 90 * DAY;
/** How long a write in doubt makes the next one to its target need a person. */
const DOUBT_WINDOW_MS = DAY;
const REPEAT_WINDOW_MS = 2 * MINUTE;
const LONGEST_OUTCOME = 400;

/** `partial`: it failed after some of its requests had taken effect. */
export type Outcome = "completed" | "partial" | "failed" | "unknown";

export interface Intent {
  service: string;
  tool: string;
  kind: string;
  target: string;
  fingerprint: string;
  /** The approval prompt: its title, then its lines. */
  summary: string;
  action: unknown;
  /** `person`, or `autoApprove:<pattern>`. */
  approvedBy: string;
  requestedBy: string | undefined;
}

export interface JournalEntry extends Omit<Intent, "action" | "requestedBy"> {
  id: number;
  /** A write whose process died before recording an outcome reads as `unknown`. */
  status: Outcome | "started";
  outcome: string | null;
  requestedBy: string | null;
  /** Set when a write that had been left in doubt was cleared up later. */
  settledBy: "looking" | "person" | null;
  startedAt: number;
  finishedAt: number | null;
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

/** The record of every write: its intent before the request leaves, and its outcome after. */
export class Journal {
  readonly #store: Store;
  readonly #clock: Clock;

  constructor(store: Store, clock: Clock) {
    this.#store = store;
    this.#clock = clock;
  }

  /** Records the intent unless `admits` objects to its precedents. Both are one step for all copies of the plugin. */
  begin(intent: Intent, admits: (precedents: JournalEntry[]) => boolean): number | undefined {
    const { service, tool, kind, target, fingerprint, summary, action, approvedBy, requestedBy = null } = intent;
    return this.#store.durably(() => {
      if (!admits(this.precedents(intent))) return undefined;
      const now = this.#clock.now();
      this.#store.run("DELETE FROM journal WHERE started_at < ?", now - RETENTION_MS);
      return this.#store.run(
        `INSERT INTO journal (service, tool, kind, target, fingerprint, summary, action, approved_by, requested_by,
           process, status, started_at) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'started', ?)`,
        service,
        tool,
        kind,
        target,
        fingerprint,
        summary,
        JSON.stringify(action ?? null),
        approvedBy,
        requestedBy,
        thisProcess,
        now,
      ).lastId;
    });
  }

  /** May be called again, when something that the write set going has ended. */
  finish(id: number, status: Outcome, outcome: string): void {
    this.#close(id, status, outcome, null);
  }

  /** Clears up a write in doubt. False when it is not in doubt (any more). */
  settle(id: number, status: Exclude<Outcome, "unknown">, outcome: string, by: "looking" | "person"): boolean {
    return this.#store.transaction(() => {
      if (this.get(id)?.status !== "unknown") return false;
      this.#close(id, status, outcome, by);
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

  /**
   * Earlier writes that this one might repeat, newest first. A retrying model rewords, so one in doubt (or only
   * just found to have happened) counts by its target alone; a finished one counts only when it is the same.
   */
  precedents({ kind, target, fingerprint }: Pick<Intent, "kind" | "target" | "fingerprint">): JournalEntry[] {
    const now = this.#clock.now();
    return this.#select(
      `WHERE kind = ? AND target = ? AND (
         (status IN ('started', 'unknown') AND coalesce(finished_at, started_at) > ?) OR
         (status IN ('completed', 'partial') AND finished_at > ? AND (fingerprint = ? OR settled_by IS NOT NULL))
       ) ORDER BY id DESC`,
      kind,
      target,
      now - DOUBT_WINDOW_MS,
      now - REPEAT_WINDOW_MS,
      fingerprint,
    );
  }

  #close(id: number, status: Outcome, outcome: string, settledBy: string | null): void {
    this.#store.run(
      `UPDATE journal SET status = ?1, outcome = ?2, settled_by = ?3, finished_at = ?4,
         action = iif(?1 = 'unknown', action, NULL) WHERE id = ?5`,
      status,
      clip(outcome, LONGEST_OUTCOME),
      settledBy,
      this.#clock.now(),
      id,
    );
  }

  #select(clause: string, ...values: (string | number | null)[]): JournalEntry[] {
    const rows = this.#store.all<JournalEntry & { process: string }>(`${SELECT} ${clause}`, ...values);
    return rows.map(({ process, ...entry }) =>
      entry.status === "started" && !isProcessAlive(process)
        ? { ...entry, status: "unknown", outcome: "The gateway stopped before the answer came." }
        : entry,
    );
  }
}
