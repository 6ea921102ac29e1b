import { sharedByCopies } from "../basics/shared.ts";
import { DAY } from "../basics/units.ts";
import type { Step } from "../replies/reply.ts";
import { isProcessAlive, thisProcess } from "../state/process.ts";
import type { Store } from "../state/store.ts";
import { clip } from "../text/text.ts";
import type { Clock } from "../time/clock.ts";
import type { DroppedWrite, Intent, JournalEntry, JournalQuery, LaterEnding, ServiceJournal } from "./entry.ts";
import { type Ending, hasTakenEffect, mayMove, type Witness, type WriteState } from "./life-cycle.ts";
import { type Candidate, digestsOf, findRepeated, UNDONE_BY } from "./recent.ts";
import { REWORDING_WINDOW_MS } from "./repeats.ts";

const MAX_OUTCOME_LENGTH = 400;
/** After this long, the ending of what a write set going is taken to have been missed. */
const MAX_RUNNING_MS = DAY;

const SELECT = `
  SELECT id, service, tool, kind, target, fingerprint, summary, status, outcome, process, approved_by AS approvedBy,
    requested_by AS requestedBy, settled_by AS settledBy, started_at AS startedAt, finished_at AS finishedAt,
    group_id AS groupId, undoes, irreversible, ${UNDONE_BY} AS undoneBy,
    (SELECT kept_at FROM inverses WHERE journal_id = journal.id) AS inverseKeptAt
  FROM journal`;

/** Takes a JSON list of ids. */
const AMONG = "id IN (SELECT value FROM json_each(?))";

/** Entries of this process whose outcome could not be stored. */
const unrecorded = sharedByCopies("unrecorded", () => new Set<string>());

interface Row extends Omit<JournalEntry, "canUndo"> {
  process: string;
  inverseKeptAt: number | null;
}

/** The record of every write: its intent before the request leaves, and its outcome after. */
export class Journal implements ServiceJournal {
  readonly #store: Store;
  readonly #clock: Clock;
  readonly #undoWindowMs: () => number;

  constructor(store: Store, clock: Clock, undoWindowMs: () => number) {
    this.#store = store;
    this.#undoWindowMs = undoWindowMs;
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
      this.forgetDropped(intent);
      const { lastId } = this.#store.run(
        `INSERT INTO journal (service, tool, kind, target, fingerprint, digests, summary, action, approved_by,
           requested_by, group_id, undoes, irreversible, process, started_at, status)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, 'started')`,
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
        intent.groupId ?? null,
        intent.undoes ?? null,
        intent.irreversible ?? null,
        thisProcess,
        this.#clock.now(),
      );
      return { id: lastId, similar };
    });
  }

  /** A number that no write will have, so that one id can name either a write or a group. */
  newGroupId(): number {
    return this.#store.transaction(() => {
      const last = this.#store.get<{ seq: number }>("DELETE FROM sqlite_sequence WHERE name = 'journal' RETURNING seq");
      const id = (last?.seq ?? 0) + 1;
      this.#store.run("INSERT INTO sqlite_sequence VALUES ('journal', ?)", BigInt(id));
      return id;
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
      if (by === "person") this.liftGuards(id);
      return true;
    });
  }

  markReported(id: number): void {
    this.#store.run("UPDATE journal SET reported = 1 WHERE id = ?", id);
  }

  wasReported(id: number): boolean {
    return this.#store.get("SELECT 1 FROM journal WHERE id = ? AND reported", id) !== undefined;
  }

  /** A repeat of these writes was stopped, or is being put to a person. Only the first counts, so that the guard ends. */
  guard(ids: number[], since = this.#clock.now()): void {
    if (ids.length === 0) return;
    const sql = `UPDATE journal SET guarded_since = ? WHERE guarded_since IS NULL AND ${AMONG}`;
    this.#store.run(sql, since, JSON.stringify(ids));
  }

  /** Guards against the same requests for a day, but lets other writes to their places through at once. */
  guardRequests(ids: number[]): void {
    this.guard(ids, this.#clock.now() - REWORDING_WINDOW_MS);
  }

  liftGuards(id?: number): void {
    const known = "id = coalesce(?, id) AND status NOT IN ('started', 'unknown')";
    this.#store.transaction(() => {
      this.#store.run(
        `UPDATE journal SET reported = 1, guarded_since = NULL WHERE ${known} AND (guarded_since OR NOT reported)`,
        id ?? null,
      );
      this.#store.run("DELETE FROM dropped_writes WHERE repeats = coalesce(?, repeats)", id ?? null);
    });
  }

  noteDropped(
    { fingerprint, service, summary }: Pick<Intent, "fingerprint" | "service" | "summary">,
    repeats: number,
  ): void {
    const sql = "INSERT OR REPLACE INTO dropped_writes VALUES (?, ?, ?, ?, ?)";
    this.#store.run(sql, fingerprint, service, summary, repeats, this.#clock.now());
  }

  forgetDropped({ fingerprint }: Pick<Intent, "fingerprint">): void {
    this.#store.run("DELETE FROM dropped_writes WHERE fingerprint = ?", fingerprint);
  }

  dropped(): DroppedWrite[] {
    return this.#store.all(
      "SELECT service, summary, repeats, dropped_at AS droppedAt FROM dropped_writes ORDER BY rowid DESC",
    );
  }

  keepInverse(id: number, inverse: Step): void {
    if (this.#undoWindowMs() === 0) return;
    this.#store.run("INSERT OR REPLACE INTO inverses VALUES (?, ?, ?)", id, this.#clock.now(), JSON.stringify(inverse));
  }

  inverseOf({ id, canUndo }: JournalEntry): Step | undefined {
    const row = canUndo && this.#store.get<{ step: string }>("SELECT step FROM inverses WHERE journal_id = ?", id);
    return row ? (JSON.parse(row.step) as Step) : undefined;
  }

  /** The write with this id, or the writes of the group that has it, newest first. */
  writesOf(id: number): JournalEntry[] {
    return this.#select("WHERE id = ?1 OR group_id = ?1 ORDER BY id DESC", id);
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
  similarTo(next: Candidate, known: number[] = []): JournalEntry[] {
    const ids = findRepeated(this.#store, next, known, this.#clock.now());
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
    const rows = this.#store.all<Row>(`${SELECT} ${clause}`, ...values);
    const oldestUsable = this.#clock.now() - this.#undoWindowMs();
    return rows.map(({ process, inverseKeptAt, ...row }): JournalEntry => {
      const hasInverse = inverseKeptAt !== null && inverseKeptAt > oldestUsable && this.#undoWindowMs() > 0;
      const entry = { ...row, canUndo: hasInverse && row.undoneBy === null && hasTakenEffect(row.status) };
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
