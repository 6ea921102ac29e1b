import { ErrandError, hasCode, invalidInput, quote, SECOND, unless } from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { type BlockTree, readTree } from "../client/tree.ts";
import type { EditWatch } from "../model/changes.ts";
import { type IdKind, referenceIn } from "../model/ids.ts";
import type { BlockView, Database, NotionPage } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";
import { Foresight } from "./foresight.ts";
import { BrokenReference } from "./problems.ts";

/** Look-ups that only name and check a target end when planning has this long left. */
const RESERVE_MS = 35 * SECOND;
/** Rows looked up one by one before their whole database is listed, which is 100 to a request. */
const ROWS_BEFORE_LISTING = 5;

/** What an id or a `$ref:` stands for. `id` is a pointer while the batch has yet to make it. */
export interface Target {
  kind: IdKind;
  id: string;
  /** For a prompt: a name, or the id where none was looked up. */
  label: string;
  /** A database itself, or a row's. Planning changes it as the batch will. */
  database?: Database;
  /** Whether a block is known to be a page. */
  isPage?: boolean;
  /** As it is now, if it was looked up. */
  block?: BlockView;
  row?: NotionPage;
  watch?: EditWatch;
}

/** `otherwise` says what a thing without a name is. */
export function labelOf(name: string, otherwise = "untitled"): string {
  return name.trim() ? quote(name, 60) : `(${otherwise.replace("child_", "untitled ").replaceAll("_", " ")})`;
}

export function labelOfNew(name: string, otherwise?: string): string {
  return `${labelOf(name, otherwise)} (new)`;
}

/** Any edit after a listing is at least as new as the newest row in it. */
export function watchFor(databaseId: string, rows: NotionPage[]): EditWatch | undefined {
  const since = rows.reduce((newest, { editedAt = "" }) => (editedAt > newest ? editedAt : newest), "");
  return since ? { databaseId, since } : undefined;
}

/** Whether there is time for a look-up that planning can do without. */
export function hasTime(context: NotionContext): boolean {
  return context.timeLeft() >= RESERVE_MS;
}

/** Resolves the ids in a batch with as few requests as it can. */
export class Targets {
  readonly #context: NotionContext;
  readonly #read: Reader;
  readonly #foresight: Foresight;
  /** The index of the operation that declares each name. */
  readonly #declared: Map<string, number>;
  readonly #references = new Map<string, Target>();
  readonly #known = new Map<string, Promise<Target>>();
  readonly #databases = new Map<string, Database>();
  readonly #trees = new Map<string, BlockTree[]>();
  readonly #rowsLookedUp = new Map<string, number>();

  constructor(context: NotionContext, read: Reader, declared: Map<string, number>, foresight: Foresight) {
    this.#foresight = foresight;
    this.#context = context;
    this.#read = read;
    this.#declared = declared;
  }

  define(name: string, target: Target): void {
    this.#references.set(name, target);
  }

  /** Whether `typed` names something that the operation at `index`, or a later one, stands for. */
  liesAhead(typed: string, index: number): boolean {
    return (this.#declared.get(referenceIn(typed) ?? "") ?? -1) >= index;
  }

  isReferenceTo(typed: string, kind: IdKind): boolean {
    return this.#references.get(referenceIn(typed) ?? "")?.kind === kind;
  }

  /** What a `$ref:` names, or undefined for anything else. A page is also a block. */
  referenced(typed: string, kind: IdKind, index: number): Target | undefined {
    const name = referenceIn(typed);
    if (name === undefined) return undefined;
    if (!this.#declared.has(name)) throw invalidInput(`No operation has the ref ${quote(name, 40)}.`);
    if (this.liesAhead(typed, index)) {
      throw invalidInput(
        `The ref ${quote(name, 40)} is not made yet. Only a relation may point ahead, so reorder them.`,
      );
    }
    const target = this.#references.get(name);
    if (!target) throw new BrokenReference();
    if (target.kind === kind || (target.kind === "page" && kind === "block")) return target;
    throw invalidInput(`The ref ${quote(name, 40)} is a ${target.kind}, and a ${kind} is needed here.`);
  }

  /** A page or block. Unless it `isNeeded`, the id stands unchecked once time is short. */
  async named(id: string, kind: "page" | "block", isNeeded = false): Promise<Target> {
    const key = `block ${id}`;
    if (!isNeeded && !this.#known.has(key) && !hasTime(this.#context)) return { kind, id, label: id };
    const target = await this.#once(key, id, async () => {
      const block = await this.#read.block(id);
      const label = labelOf(block.text, block.type);
      this.#assertLive(id, block.isTrashed, label);
      return { kind: "block", id, label, isPage: block.type === "child_page", block };
    });
    if (kind === "page" && !target.isPage) {
      throw invalidInput(`${id} is not a page. A database takes the database actions, and block.delete.`);
    }
    return target.isPage ? { ...target, kind: "page" } : target;
  }

  /** All that a page holds now. */
  async tree(id: string): Promise<BlockTree[]> {
    const tree = this.#trees.get(id) ?? (await readTree(this.#read, id));
    this.#trees.set(id, tree);
    return tree;
  }

  database(id: string): Promise<Target> {
    return this.#once(`database ${id}`, id, async () => {
      const found = this.#databases.get(id) ?? (await this.#read.database(id));
      const label = labelOf(found.title);
      this.#assertLive(found.blockId ?? id, found.isTrashed, label);
      // Both of its ids must lead to one schema.
      const database = this.#databases.get(found.id) ?? found;
      this.#databases.set(found.id, database);
      return { kind: "database", id: database.id, label, database };
    });
  }

  row(id: string): Promise<Target> {
    return this.#once(`row ${id}`, id, async () => {
      const row = await this.#read.page(id);
      if (!row.databaseId) throw invalidInput(`${id} is not a database row. page.update changes a page.`);
      const label = labelOf(row.title);
      this.#assertLive(id, row.isTrashed, label);
      const { database } = await this.database(row.databaseId);
      const count = (this.#rowsLookedUp.get(row.databaseId) ?? 0) + 1;
      this.#rowsLookedUp.set(row.databaseId, count);
      if (database && count === ROWS_BEFORE_LISTING) await this.#listRows(database);
      return { kind: "page", id, label, database, isPage: true, row };
    });
  }

  #assertLive(id: string, isTrashed: boolean | undefined, label: string): void {
    if (isTrashed && this.#foresight.isTrashed(id) !== false)
      throw invalidInput(`${label} is in the trash. page.restore brings it back.`);
  }

  async #listRows(database: Database): Promise<void> {
    // Where there are too many to list, each is looked up by itself.
    const rows = (await this.#read.allRows(database.id).catch(unless("too_large"))) ?? [];
    const watch = watchFor(database.id, rows);
    for (const row of rows) {
      const { id, title } = row;
      const target: Target = { kind: "page", id, label: labelOf(title), database, isPage: true, row, watch };
      this.#known.set(`row ${id}`, Promise.resolve(target));
    }
  }

  #once(key: string, id: string, lookUp: () => Promise<Target>): Promise<Target> {
    const naming = (error: unknown): never => {
      throw hasCode(error, "not_found") ? new ErrandError(error.code, `${id}: ${error.message}`) : error;
    };
    const target = this.#known.get(key) ?? lookUp().catch(naming);
    this.#known.set(key, target);
    return target;
  }
}
