import { ErrandError, hasCode, invalidInput, quote } from "../../core/index.ts";
import { type Database, type Reader } from "../client/backend.ts";
import type { IdKind } from "../resolve/ids.ts";
import { BrokenReference } from "./problems.ts";
import { referenceIn } from "./values.ts";

/** Targets of one action that are looked up for their names. A prompt has room for no more. */
const NAMED_PER_ACTION = 10;
/** Rows looked up one by one before their whole database is listed, which is 100 to a request. */
const ROWS_BEFORE_LISTING = 5;

/** What an id or a `$ref:` stands for. `id` is a pointer while the batch has yet to make it. */
export interface Thing {
  kind: IdKind;
  id: string;
  /** For a prompt: a name, or the id where none was looked up. */
  label: string;
  /** A database itself, or a row's. Planning changes it as the batch will. */
  database?: Database;
  /** Whether a block is known to be a page. */
  isPage?: boolean;
}

export function labelOf(name: string, id = "untitled"): string {
  return name.trim() ? quote(name, 40) : id;
}

/** Resolves the ids in a batch with as few requests as it can. */
export class Targets {
  readonly #read: Reader;
  /** The index of the operation that declares each name. */
  readonly #declared: Map<string, number>;
  readonly #references = new Map<string, Thing>();
  readonly #known = new Map<string, Promise<Thing>>();
  readonly #databases = new Map<string, Database>();
  readonly #counts = new Map<string, number>();

  constructor(read: Reader, declared: Map<string, number>) {
    this.#read = read;
    this.#declared = declared;
  }

  define(name: string, thing: Thing): void {
    this.#references.set(name, thing);
  }

  /** Whether `typed` names something that the operation at `index`, or a later one, stands for. */
  liesAhead(typed: string, index: number): boolean {
    return (this.#declared.get(referenceIn(typed) ?? "") ?? -1) >= index;
  }

  /** What a `$ref:` names, or undefined for anything else. A page is also a block. */
  referenced(typed: string, kind: IdKind, index: number): Thing | undefined {
    const name = referenceIn(typed);
    if (name === undefined) return undefined;
    const shown = quote(name, 40);
    if (!this.#declared.has(name)) throw invalidInput(`No operation has the ref ${shown}.`);
    if (this.liesAhead(typed, index)) {
      throw invalidInput(`The ref ${shown} is not made yet. Only a relation may point ahead, so reorder them.`);
    }
    const thing = this.#references.get(name);
    if (!thing) throw new BrokenReference();
    if (thing.kind === kind || (thing.kind === "page" && kind === "block")) return thing;
    throw invalidInput(`The ref ${shown} is a ${thing.kind}, and a ${kind} is needed here.`);
  }

  /** A page or block. `quota` names whose share of look-ups it takes; past that share the id stands unchecked. */
  async named(id: string, kind: "page" | "block", quota?: string): Promise<Thing> {
    const key = `block ${id}`;
    const isSpent = !this.#known.has(key) && quota !== undefined && this.#count(quota) > NAMED_PER_ACTION;
    if (isSpent) return { kind, id, label: id };
    const thing = await this.#once(key, id, async () => {
      const { type, text } = await this.#read.block(id);
      return { kind: "block", id, label: labelOf(text, id), isPage: type === "child_page" };
    });
    if (kind === "page" && !thing.isPage) {
      throw invalidInput(`${id} is not a page. A database takes the database actions, and block.delete.`);
    }
    return thing.isPage ? { ...thing, kind: "page" } : thing;
  }

  database(id: string): Promise<Thing> {
    return this.#once(`database ${id}`, id, async () => {
      const found = this.#databases.get(id) ?? (await this.#read.database(id));
      // Both of its ids must lead to one schema.
      const database = this.#databases.get(found.id) ?? found;
      this.#databases.set(found.id, database);
      return { kind: "database", id: database.id, label: labelOf(database.title, database.id), database };
    });
  }

  row(id: string): Promise<Thing> {
    return this.#once(`row ${id}`, id, async () => {
      const { title, databaseId } = await this.#read.page(id);
      if (!databaseId) throw invalidInput(`${id} is not a database row. page.update changes a page.`);
      const { database } = await this.database(databaseId);
      if (database && this.#count(database.id) === ROWS_BEFORE_LISTING) await this.#listRows(database);
      return { kind: "page", id, label: labelOf(title, id), database };
    });
  }

  async #listRows(database: Database): Promise<void> {
    let start: string | undefined;
    do {
      const { items, next } = await this.#read.rows(database, { limit: 10_000, start });
      for (const { id, title } of items) {
        this.#known.set(`row ${id}`, Promise.resolve({ kind: "page", id, label: labelOf(title, id), database }));
      }
      start = next;
    } while (start);
  }

  #count(key: string): number {
    const count = (this.#counts.get(key) ?? 0) + 1;
    this.#counts.set(key, count);
    return count;
  }

  #once(key: string, id: string, lookUp: () => Promise<Thing>): Promise<Thing> {
    const naming = (error: unknown): never => {
      throw hasCode(error, "not_found") ? new ErrandError(error.code, `${id}: ${error.message}`) : error;
    };
    const thing = this.#known.get(key) ?? lookUp().catch(naming);
    this.#known.set(key, thing);
    return thing;
  }
}
