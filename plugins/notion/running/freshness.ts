// Minutes or days may pass between a prompt and a write. What people have changed meanwhile is kept, or stops the run.
import { ErrandError, invalidInput, quote, SECOND, unless, valueAt } from "../../core/index.ts";
import type { Backend } from "../client/backend.ts";
import { readContents } from "../client/contents.ts";
import { digestOf } from "../client/tree.ts";
import { MAX_LIST_LENGTH } from "../content/rich-text.ts";
import type { EditWatch, Update, Write, WriteOf } from "../model/changes.ts";
import {
  appliedTo,
  type BlockView,
  cellNamed,
  type Column,
  isSameValue,
  listIn,
  type NotionPage,
} from "../model/records.ts";
import { type Review, Reviewer } from "../planning/undo/review.ts";
import type { NotionContext } from "../settings.ts";

/** How long a listing of edited rows is trusted. Reading each row instead would double the requests. */
const WATCH_EVERY_MS = 20 * SECOND;

interface Edits {
  /** Every row that was edited since then. */
  rows: Map<string, NotionPage>;
  since: string;
  newest: string;
  listedAt: number;
}

/** Only what an update changes is sent, with the options that have been added since. */
function mergeColumn(column: Column, columns: Column[]): Column {
  const held = columns.find(({ name }) => name === (column.formerName ?? column.name));
  const { options, related, config = {} } = column;
  if (!held) return column;
  const merged = options && [...new Set([...(held.options ?? []), ...options])];
  const addsNothing = (merged?.length ?? 0) === (held.options?.length ?? 0);
  const keepsDefinition =
    held.type === column.type && addsNothing && related === held.related && Object.keys(config).length === 0;
  const colors = Object.entries(column.colors ?? {}).filter(([option]) => valueAt(held.colors, option) === undefined);
  return { ...column, formerName: held.name, options: merged, colors: Object.fromEntries(colors), keepsDefinition };
}

export class Freshness {
  readonly #context: NotionContext;
  readonly #backend: Backend;
  readonly #edits = new Map<string, Edits>();

  constructor(context: NotionContext, backend: Backend) {
    this.#context = context;
    this.#backend = backend;
  }

  /** The write as it must be sent now, if it adds to a list or a schema. */
  async merged(write: Write): Promise<Write> {
    const { read } = this.#backend;
    if (write.kind === "setColumns") {
      const { columns } = await read.database(write.target);
      return { ...write, columns: write.columns.map((column) => mergeColumn(column, columns)) };
    }
    if (write.kind !== "updateRow" || write.cells.every(({ remove }) => !remove)) return write;
    const row = await read.uncut(
      await read.page(write.target),
      write.cells.map(({ name }) => name),
    );
    const cells = write.cells.map((cell) => appliedTo(cellNamed(row, cell.name), cell));
    if (cells.every((cell) => listIn(cell).length <= MAX_LIST_LENGTH)) return { ...write, cells };
    throw invalidInput(`A list would hold over ${MAX_LIST_LENGTH} entries, more than Notion's API can set.`);
  }

  /** Throws if the write would destroy something that its prompt did not show. */
  async assertUnchanged(write: Update, block?: BlockView): Promise<void> {
    const changed = await this.#changeSincePrompt(write, block);
    if (changed === undefined || (await this.#backend.write.shows(write))) return;
    const advice = "Ask the person: they can skip it, and have it submitted afresh if it is still wanted.";
    throw new ErrandError(
      "changed_meanwhile",
      `${changed} has changed since the prompt, and was left as it is. ${advice}`,
    );
  }

  /** An undo does not stop at what has changed, but leaves it. */
  async reviewUndo(write: Write): Promise<Omit<Review, "name">> {
    const watch = "watch" in write ? write.watch : undefined;
    const edited = watch && (await this.#editedRows(watch).catch(unless("too_large")));
    if (edited && !edited.has(write.target)) return { write };
    return new Reviewer(this.#backend.read, this.#context.timeZone).review(write, edited?.get(write.target));
  }

  async #changeSincePrompt(write: Update, known: BlockView | undefined): Promise<string | undefined> {
    if (write.kind === "updateRow") return this.#changedCell(write);
    const { read, name } = this.#backend;
    const was = "was" in write && typeof write.was === "string" ? write.was : undefined;
    const held = "held" in write && write.held ? new Set(write.held) : undefined;
    if (was === undefined && !held) return undefined;
    if (write.kind === "renameDatabase") {
      // A rename takes two requests, and may have stopped between them.
      const { title } = await read.database(write.target);
      return title === was || title === write.title ? undefined : `The title ${quote(title, 100)}`;
    }
    const block = known ?? (await read.block(write.target));
    const now = write.kind === "updatePage" ? block.text : digestOf(block);
    if (was !== undefined && was !== now) return `What now reads ${quote(block.text, 100)}`;
    if (!held || block.isTrashed) return undefined;
    const { digests } = await readContents(read, name, block);
    return digests.every((digest) => held.has(digest)) ? undefined : `What ${quote(block.text, 100)} holds`;
  }

  async #changedCell({ target, cells, was = [], watch }: WriteOf<"updateRow">): Promise<string | undefined> {
    const { read } = this.#backend;
    if (was.length === 0) return undefined;
    const edited = watch && (await this.#editedRows(watch).catch(unless("too_large")));
    const found = edited ? edited.get(target) : await read.page(target);
    if (!found) return undefined;
    const row = await read.uncut(
      found,
      was.map(({ name }) => name),
    );
    const changed = was.find(({ name, type, value }) => {
      const [held, wanted] = [cellNamed(row, name), cellNamed({ cells }, name)];
      return held?.type === type && ![value, wanted?.value ?? null].some((each) => isSameValue(held.value, each));
    });
    return changed && `${quote(changed.name)} of ${quote(row.title, 60)}`;
  }

  async #editedRows({ databaseId, since }: EditWatch): Promise<Map<string, NotionPage>> {
    const now = this.#context.clock.elapsed();
    const earlier = this.#edits.get(databaseId);
    const known =
      earlier && earlier.since <= since ? earlier : { rows: new Map(), since, newest: since, listedAt: -Infinity };
    if (now - known.listedAt < WATCH_EVERY_MS) return known.rows;
    for (const row of await this.#backend.read.allRows(databaseId, { editedSince: known.newest })) {
      known.rows.set(row.id, row);
      if (row.editedAt && row.editedAt > known.newest) known.newest = row.editedAt;
    }
    this.#edits.set(databaseId, { ...known, listedAt: this.#context.clock.elapsed() });
    return known.rows;
  }
}
