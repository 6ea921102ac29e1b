// Core copies a plan into the grant and the journal, and holds it in memory. So a large batch goes into the state file in
// slices while it is planned, and its plan holds only an id.
import { ErrandError, fingerprint, HOUR, ifStateWorks } from "../../core/index.ts";
import { textOf } from "../content/private-format.ts";
import { type BatchChange, stepPointedAt } from "../model/changes.ts";
import type { Batch, OperationSummary, Step } from "../model/runs.ts";
import type { NotionContext } from "../settings.ts";

const MAX_SLICE_LENGTH = 200_000;
/** Longer than an approval lasts. */
const UNAPPROVED_RETENTION_MS = HOUR;

/** What makes two steps the same write. A retrying model rewords, so a new page or row counts by its title. */
export function identityOf(change: BatchChange): string | null {
  // What lies inside something new is told by the step that makes it.
  if (stepPointedAt(change.target) !== undefined || change.kind === "clear") return null;
  const { kind, target } = change;
  if (kind === "createPage" || kind === "createDatabase" || kind === "createView" || kind === "addRow") {
    return fingerprint([kind, target, change.title]);
  }
  if (kind === "append") return fingerprint([kind, target, change.blocks.map(textOf)]);
  // The same write is the same whatever its prompt took to be there.
  const asRead = { was: undefined, held: undefined, watch: undefined, databaseId: undefined, type: undefined };
  return fingerprint({ ...change, ...asRead, ...(kind === "updateRow" && { name: undefined }) });
}

export function deleteStaged({ store }: NotionContext, stagedId: number): void {
  store.transaction(() => {
    store.run("DELETE FROM notion_staged_steps WHERE staged_id = ?", stagedId);
    store.run("DELETE FROM notion_staged WHERE id = ?", stagedId);
  });
}

/** Deletes what no unfinished run needs and no prompt can still approve. */
export function sweepStaged(context: NotionContext): void {
  const unused = context.store.all<{ id: number }>(
    `SELECT id FROM notion_staged WHERE staged_at < ?
     AND id NOT IN (SELECT staged_id FROM notion_runs WHERE state = 'open' AND staged_id IS NOT NULL)`,
    context.clock.now() - UNAPPROVED_RETENTION_MS,
  );
  for (const { id } of unused) deleteStaged(context, id);
}

/** The operations of a staged batch, as JSON. They can be taken once. */
export function takeStagedOperations({ store }: NotionContext, stagedId: number): string {
  const row = store.get<{ operations: string | null }>("SELECT operations FROM notion_staged WHERE id = ?", stagedId);
  if (!row?.operations) throw new ErrandError("expired", "The checked batch is no longer on record. Submit it again.");
  store.run("UPDATE notion_staged SET operations = NULL WHERE id = ?", stagedId);
  return row.operations;
}

/** The steps of a batch while it is planned. */
export class StepList {
  readonly #context: NotionContext;
  readonly #isDryRun: boolean;
  #held: { position: number; step: Step; json: string }[] = [];
  #heldLength = 0;
  #stagedId: number | undefined;
  /** Of every step so far. */
  readonly identities: (string | null)[] = [];

  constructor(context: NotionContext, isDryRun: boolean) {
    this.#context = context;
    this.#isDryRun = isDryRun;
  }

  get count(): number {
    return this.identities.length;
  }

  /** Returns its position. */
  add(step: Step): number {
    const position = this.identities.push(identityOf(step.change)) - 1;
    if (this.#isDryRun) return position;
    const json = JSON.stringify(step.change);
    this.#held.push({ position, step, json });
    this.#heldLength += json.length;
    return position;
  }

  /** Moves what it holds to the state file, once that is more than a slice. */
  spill(): void {
    if (this.#heldLength > MAX_SLICE_LENGTH) this.#stage();
  }

  finish(operations: OperationSummary[]): Batch {
    const { store, settings } = this.#context;
    const { backend } = settings;
    if (this.#stagedId === undefined) return { backend, operations, steps: this.#held.map(({ step }) => step) };
    const stagedId = this.#stage();
    store.run("UPDATE notion_staged SET operations = ? WHERE id = ?", JSON.stringify(operations), stagedId);
    return { backend, stagedId };
  }

  /** For a batch that will not be put to anyone. */
  abandon(): void {
    const stagedId = this.#stagedId;
    // What cannot be deleted now is swept later.
    if (stagedId !== undefined) ifStateWorks(() => deleteStaged(this.#context, stagedId));
  }

  #stage(): number {
    const { store, clock } = this.#context;
    const id = (this.#stagedId ??= store.run("INSERT INTO notion_staged (staged_at) VALUES (?)", clock.now()).lastId);
    store.transaction(() => {
      for (const { position, step, json } of this.#held) {
        const row = [position, step.operation, Number(step.isSecondPass === true), this.identities[position] ?? null];
        store.run("INSERT INTO notion_staged_steps VALUES (?, ?, ?, ?, ?, ?)", id, ...row, json);
      }
    });
    [this.#held, this.#heldLength] = [[], 0];
    return id;
  }
}
