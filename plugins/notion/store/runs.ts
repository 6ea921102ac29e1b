import { DAY, ErrandError, isProcessAlive, thisProcess } from "../../core/index.ts";
import type { Batch, Halt, Run, RunState } from "../model/runs.ts";
import type { NotionContext, NotionWriteContext } from "../settings.ts";
import { identityOf, takeStagedOperations } from "./staging.ts";
import { insertSteps, stepsOf } from "./steps.ts";

const REPORT_RETENTION_MS = 30 * DAY;

interface RunRow extends Pick<Run, "id" | "backend" | "halt" | "updatedAt" | "stagedId" | "undoes"> {
  state: "open" | "finished" | "discarded";
  process: string | null;
  journalIds: string;
  error: string | null;
}

/** Where a run stands, which is quick to read however large it is. */
export function findRunState(context: NotionContext, id: number): RunState {
  const row = context.store.get<RunRow>(
    `SELECT id, backend, state, halt, undoes, process, journal_ids AS journalIds, error, updated_at AS updatedAt,
       staged_id AS stagedId FROM notion_runs WHERE id = ?`,
    id,
  );
  if (!row) throw new ErrandError("not_found", `No run ${id} is on record. notion_batch_status lists them.`);
  const { process, ...fields } = row;
  const journalIds = JSON.parse(row.journalIds) as number[];
  // On a full disk a call ends without giving up its lock. The journal knows that it has ended all the same.
  const isHeld =
    process !== null && isProcessAlive(process) && context.journal.get(journalIds.at(-1) ?? 0)?.status === "started";
  const activity = isHeld ? "running" : "stopped";
  return {
    ...fields,
    state: row.state === "open" ? activity : row.state,
    journalIds,
    error: row.error ?? undefined,
  };
}

function operationsOf({ store }: NotionContext, id: number): Run["operations"] {
  const row = store.get<{ operations: string }>("SELECT operations FROM notion_runs WHERE id = ?", id);
  return JSON.parse(row?.operations ?? "[]") as Run["operations"];
}

export function loadRun(context: NotionContext, id: number): Run {
  return { ...findRunState(context, id), operations: operationsOf(context, id), steps: stepsOf(context, id) };
}

function runIds({ store }: NotionContext, sql: string, ...values: (string | number)[]): number[] {
  return store.all<{ id: number }>(sql, ...values).map(({ id }) => id);
}

/** Unfinished runs first, then the newest. */
export function latestRunIds(context: NotionContext, limit: number): number[] {
  return runIds(context, "SELECT id FROM notion_runs ORDER BY state = 'open' DESC, id DESC LIMIT ?", limit);
}

export function unfinishedRunIds(context: NotionContext): number[] {
  return runIds(context, "SELECT id FROM notion_runs WHERE state = 'open' ORDER BY id DESC");
}

export function unfinishedUndosOf(context: NotionContext, id: number): number[] {
  return runIds(context, "SELECT id FROM notion_runs WHERE state = 'open' AND undoes = ?", id);
}

/** The run that a call worked on, unless it ended before it had one. */
export function runIdOfCall(context: NotionContext, journalId: number): number | undefined {
  return runIds(context, "SELECT run.id FROM notion_runs AS run, json_each(journal_ids) WHERE value = ?", journalId)[0];
}

/** The unfinished runs that hold any of the writes in a batch, or in a list of identities. */
export function overlappingRuns(context: NotionContext, writes: Batch | (string | null)[]): RunState[] {
  if ("steps" in writes) {
    const identities = writes.steps.map(({ change }) => identityOf(change));
    return overlappingRuns(context, identities);
  }
  const [own, value] = Array.isArray(writes)
    ? ["SELECT value FROM json_each(?)", JSON.stringify(writes)]
    : ["SELECT identity FROM notion_staged_steps WHERE staged_id = ?", writes.stagedId];
  const sql = `SELECT DISTINCT run_id AS id FROM notion_steps
    WHERE run_id IN (SELECT id FROM notion_runs WHERE state = 'open') AND identity IN (${own})`;
  return runIds(context, sql, value).map((id) => findRunState(context, id));
}

/** Records a run that this call is about to work on. */
export function createRun(context: NotionWriteContext, batch: Batch, undoes: number | null = null): number {
  const { store, clock, journalId } = context;
  const { lastId: id } = store.run(
    `INSERT INTO notion_runs (backend, state, process, journal_ids, updated_at, undoes, staged_id, operations)
     VALUES (?, 'open', ?, ?, ?, ?, ?, ?)`,
    batch.backend,
    thisProcess,
    JSON.stringify([journalId]),
    clock.now(),
    undoes,
    "stagedId" in batch ? batch.stagedId : null,
    "stagedId" in batch ? takeStagedOperations(context, batch.stagedId) : JSON.stringify(batch.operations),
  );
  insertSteps(context, id, batch);
  return id;
}

/** Takes a run's lock. Call it in the transaction that found the run stopped. */
export function claimRun({ store, clock, journalId }: NotionWriteContext, run: Run): void {
  run.journalIds.push(journalId);
  // A paused run stays marked, so that it can go on if this call dies with the gateway.
  store.run(
    `UPDATE notion_runs SET process = ?, journal_ids = ?, error = NULL, halt = nullif(halt, 'stopped'), updated_at = ?
     WHERE id = ?`,
    thisProcess,
    JSON.stringify(run.journalIds),
    clock.now(),
    run.id,
  );
}

export function haltOf({ store }: NotionContext, id: number): Halt | null {
  return store.get<Pick<Run, "halt">>("SELECT halt FROM notion_runs WHERE id = ?", id)?.halt ?? null;
}

/** Nothing overrules the owner's stop but a new approval. */
export function markHalt({ store }: NotionContext, id: number, halt: Halt | null, why: string): void {
  store.run("UPDATE notion_runs SET halt = ?, error = ? WHERE id = ? AND halt IS NOT 'stopped'", halt, why, id);
}

export function releaseRun({ store, clock }: NotionContext, id: number): void {
  store.run("UPDATE notion_runs SET process = NULL, updated_at = ? WHERE id = ?", clock.now(), id);
}

/** Ends a run for good, and drops the content that only resuming needs. */
export function closeRun({ store, clock }: NotionContext, id: number, state: "finished" | "discarded"): void {
  store.transaction(() => {
    store.run("UPDATE notion_runs SET state = ?, process = NULL, updated_at = ? WHERE id = ?", state, clock.now(), id);
    store.run("UPDATE notion_steps SET change = NULL, identity = NULL WHERE run_id = ?", id);
    store.run("DELETE FROM notion_censuses WHERE run_id = ?", id);
  });
}

export function sweepRuns({ store, clock }: NotionContext): void {
  const expired = "SELECT id FROM notion_runs WHERE state != 'open' AND updated_at < ?";
  const cutoff = clock.now() - REPORT_RETENTION_MS;
  store.transaction(() => {
    store.run(`DELETE FROM notion_steps WHERE run_id IN (${expired})`, cutoff);
    store.run(`DELETE FROM notion_runs WHERE id IN (${expired})`, cutoff);
  });
}
