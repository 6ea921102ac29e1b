// A plan is made before any of it runs. This shows what was read as it will be once the steps so far are done.
import { textIn } from "../content/rich-text.ts";
import { isCreation, type Write } from "../model/changes.ts";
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
  #count = 0;

  note(write: Write): void {
    const { kind, target } = write;
    if (isCreation(write)) return;
    if (["archive", "delete", "withdraw", "deleteComment", "restore"].includes(kind)) {
      this.#trashed.set(target, kind !== "restore");
      return;
    }
    this.#count += 1;
    const known = this.#writes.get(target) ?? [];
    known.push({ order: this.#count, write });
    this.#writes.set(target, known);
  }

  /** Whether a step so far changes it. */
  touches(id: string): boolean {
    return this.#writes.has(id) || this.#trashed.has(id);
  }

  isMoved(id: string): boolean {
    return this.#writesTo(id).some(({ kind }) => kind === "move");
  }

  /** Whether it will have left the place where it was read. */
  hasLeft(id: string): boolean {
    return this.#trashed.get(id) === true || this.isMoved(id);
  }

  page(page: NotionPage): NotionPage {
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
