// A plan is made before any of it runs. This shows what was read as it will be once the steps so far are done.
import { textIn } from "../content/rich-text.ts";
import { isCreation, type Write, type WriteOf } from "../model/changes.ts";
import { appliedTo, type BlockView, type Cell, cellNamed, type Database, type NotionPage } from "../model/records.ts";

interface Foreseen {
  order: number;
  write: Write;
}

function pageAfter(page: NotionPage, write: Write): NotionPage {
  const withCells = (cells: Cell[]): NotionPage => {
    const title = cells.find(({ type }) => type === "title")?.value;
    return { ...page, cells, title: typeof title === "string" ? title : page.title };
  };
  switch (write.kind) {
    case "updateRow": {
      const others = page.cells.filter(({ name }) => !cellNamed(write, name));
      return withCells([...others, ...write.cells.map((cell) => appliedTo(cellNamed(page, cell.name), cell))]);
    }
    case "updatePage":
      return withCells(
        page.cells.map((cell) => (cell.type === "title" ? { ...cell, value: write.title ?? cell.value } : cell)),
      );
    case "setIcon":
      return { ...page, icon: write.icon };
    case "move":
      return {
        ...page,
        parentId: undefined,
        databaseId: undefined,
        [write.isIntoDatabase ? "databaseId" : "parentId"]: write.parent,
      };
    default:
      return { ...page, cells: namedAfter(page.cells, write) };
  }
}

/** Cells or columns, after a change to their database's properties. */
function namedAfter<Named extends { name: string }>(all: Named[], write: Write): Named[] {
  if (write.kind === "dropColumn") return all.filter(({ name }) => name !== write.name);
  if (write.kind !== "setColumns") return all;
  return all.map((each) => ({
    ...each,
    name: write.columns.find(({ formerName }) => formerName === each.name)?.name ?? each.name,
  }));
}

export class Foresight {
  readonly #writes = new Map<string, Foreseen[]>();
  readonly #trashed = new Map<string, boolean>();
  readonly #newRows = new Map<string, NotionPage[]>();
  readonly #unforeseeable = new Set<string>();
  #count = 0;

  note(write: Write): void {
    const { kind, target } = write;
    if (isCreation(write)) return;
    if (["archive", "delete", "withdraw", "deleteComment", "restore"].includes(kind)) {
      if (write.kind === "restore" && write.databaseId) this.#unforeseeable.add(write.databaseId);
      this.#trashed.set(target, kind !== "restore");
      return;
    }
    if (write.kind === "move") this.#unforeseeable.add(write.parent);
    this.#count += 1;
    const known = this.#writes.get(target) ?? [];
    known.push({ order: this.#count, write });
    this.#writes.set(target, known);
  }

  noteNewRow(id: string, { target, title, cells, template }: WriteOf<"addRow">): void {
    if (template) this.#unforeseeable.add(target);
    const known = this.#newRows.get(target) ?? [];
    known.push({ id, title, cells, databaseId: target });
    this.#newRows.set(target, known);
  }

  /** The rows of a database, given those that were read. */
  rows(databaseId: string, read: NotionPage[]): NotionPage[] {
    const all = [...read, ...(this.#newRows.get(databaseId) ?? [])].map((row) => this.page(row));
    return all.filter((row) => !row.isTrashed && row.databaseId === databaseId);
  }

  /** Whether the steps so far may change which rows of a database pass a test. */
  affects(databaseId: string): boolean {
    const isThere = ({ write }: Foreseen): boolean =>
      write.kind === "updateRow" && (write.databaseId ?? databaseId) === databaseId;
    return this.#newRows.has(databaseId) || this.#writes.values().some((writes) => writes.some(isThere));
  }

  /** Whether rows come into a database whose values there cannot be foreseen. */
  bringsUnknownRows(databaseId: string): boolean {
    return this.#unforeseeable.has(databaseId);
  }

  /** Whether a step so far changes it. */
  touches(id: string): boolean {
    return this.#writes.has(id) || this.#trashed.has(id);
  }

  isTrashed(id: string): boolean | undefined {
    return this.#trashed.get(id);
  }

  isMoved(id: string): boolean {
    return this.#writesTo(id).some(({ kind }) => kind === "move");
  }

  /** Whether it will have left the place where it was read. */
  hasLeft(id: string): boolean {
    return this.#trashed.get(id) === true || this.isMoved(id);
  }

  page(page: NotionPage): NotionPage {
    if (!this.touches(page.id) && !this.touches(page.databaseId ?? "")) return page;
    const isTrashed = this.#trashed.get(page.id) ?? page.isTrashed;
    return this.#writesTo(page.id, page.databaseId).reduce(pageAfter, { ...page, isTrashed });
  }

  block<Read extends BlockView>(block: Read): Read {
    const changes = this.#writesTo(block.id).map((write) => (write.kind === "updateBlock" ? write.fields : {}));
    const fields = changes.reduce((so, next) => ({ ...so, ...next }), block.fields ?? {});
    return { ...block, fields, text: textIn(fields), isTrashed: this.#trashed.get(block.id) ?? block.isTrashed };
  }

  database(database: Database): Database {
    const writes = this.#writesTo(database.id);
    const title = writes.findLast((write) => write.kind === "renameDatabase")?.title ?? database.title;
    const isTrashed = this.#trashed.get(database.blockId ?? "") ?? database.isTrashed;
    return { ...database, title, isTrashed, columns: writes.reduce(namedAfter, database.columns) };
  }

  #writesTo(...ids: (string | undefined)[]): Write[] {
    const all = ids.flatMap((id) => this.#writes.get(id ?? "") ?? []);
    return all.toSorted((a, b) => a.order - b.order).map(({ write }) => write);
  }
}
