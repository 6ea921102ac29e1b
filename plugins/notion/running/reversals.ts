// Works out what takes a step back. That is stored before the step is sent, so a killed run can be undone too.
import { clip, type Details, listSome, quote, unless } from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { textOf } from "../content/private-format.ts";
import { sendableFields, sketchesOf } from "../content/sketch.ts";
import {
  type Block,
  blockTypeOf,
  type Creation,
  type Holdings,
  isCreation,
  type OrderCheck,
  pointer,
  type Reversal,
  type Spot,
  type Thing,
  thingOf,
  type Update,
  WORKSPACE,
  type Write,
  type WriteOf,
} from "../model/changes.ts";
import {
  type BlockView,
  type Cell,
  cellNamed,
  type Column,
  type Database,
  isUnset,
  type NotionPage,
} from "../model/records.ts";
import type { Run, StepRecord } from "../model/runs.ts";
import { labelOf } from "../planning/targets.ts";
import { readHoldings } from "../planning/undo/holdings.ts";
import { isSettable } from "../resolve/values.ts";
import type { NotionContext } from "../settings.ts";
import { findReversals, saveReversals } from "../store/reversals.ts";

const UNLISTABLE = ["forbidden", "not_found", "rejected", "too_large"];

function reverseCreation(write: Creation, position: number, isInsideNew: boolean): Reversal[] {
  const withdraw = (thing: Thing, name: string, holds: Holdings, at = 0): WriteOf<"withdraw"> => {
    return { kind: "withdraw", target: pointer(position, at), thing, name: clip(name, 100), holds };
  };
  switch (write.kind) {
    case "createPage": {
      const cells = [{ name: "title", type: "title", value: write.title }];
      const parentId = write.target === WORKSPACE ? undefined : write.target;
      return [{ ...withdraw("page", write.title, { sketches: [], cells }), parentId }];
    }
    case "addRow":
      return [{ ...withdraw("row", write.title, { sketches: [], cells: write.cells }), databaseId: write.target }];
    case "createDatabase":
      return [withdraw("database", write.title, { sketches: [], columns: write.columns.map(({ name }) => name) })];
    case "createView": {
      const { kind: _kind, ...redo } = write;
      return [{ kind: "deleteView", target: pointer(position), name: write.title, redo }];
    }
    case "comment":
    case "reply":
      return [{ kind: "deleteComment", target: pointer(position), text: write.text }];
    default: {
      const blocks =
        write.kind === "append" ? write.blocks : [{ type: blockTypeOf(write.file), fields: {}, children: [] }];
      if (isInsideNew) return [{ kind: "filling", target: write.target, sketches: sketchesOf(blocks) }];
      const nameOf = (block: Block): string =>
        write.kind === "upload" ? write.file.name : textOf(block) || block.type;
      return blocks.map((block, at) => withdraw("block", nameOf(block), { sketches: sketchesOf([block]) }, at));
    }
  }
}

function reverseCells(page: Pick<NotionPage, "id" | "title" | "databaseId" | "cells">, cells: Cell[]): Reversal[] {
  const earlier = cells.flatMap(({ name }) => cellNamed(page, name) ?? []);
  return [
    { kind: "updateRow", target: page.id, name: page.title, databaseId: page.databaseId, cells: earlier, was: cells },
  ];
}

function reverseIcon({ id, title, icon: earlier }: NotionPage, icon: Details | null): Reversal {
  if (earlier !== undefined) return { kind: "setIcon", target: id, icon: earlier, was: icon };
  return { kind: "remains", text: `The icon of ${labelOf(title)}: an uploaded one cannot be set again` };
}

function reverseMove(page: NotionPage, { target, parent }: WriteOf<"move">): Reversal[] {
  const { databaseId, parentId, title, cells } = page;
  const home = databaseId ?? parentId;
  if (!home) return [{ kind: "remains", text: `${labelOf(title)}: the API cannot move it back to where it was` }];
  const back: Reversal = { kind: "move", target, parent: home, isIntoDatabase: databaseId !== undefined, was: parent };
  // A row that leaves its database may lose values.
  const values = cells.filter((cell) => cell.type !== "title" && isSettable(cell) && !isUnset(cell));
  const was = values.map(({ name, type }) => ({ name, type, value: type === "checkbox" ? false : null }));
  return values.length > 0 ? [back, { kind: "updateRow", target, databaseId, cells: values, was }] : [back];
}

function reverseColumns({ id: target, columns: held }: Database, columns: Column[]): Reversal[] {
  return columns.flatMap(({ name, type, formerName = name }): Reversal[] => {
    if (!held.some((column) => column.name === formerName)) return [{ kind: "dropColumn", target, name }];
    const renamed = { name: formerName, formerName: name, type, keepsDefinition: true };
    return formerName === name ? [] : [{ kind: "setColumns", target, columns: [renamed] }];
  });
}

export class Reversals {
  readonly #context: NotionContext;
  readonly #read: Reader;
  readonly #run: Run;
  /** The blocks of each parent, for as long as the run has only deleted among them. */
  readonly #siblings = new Map<string, string[]>();

  constructor(context: NotionContext, read: Reader, run: Run) {
    this.#context = context;
    this.#read = read;
    this.#run = run;
  }

  get areKept(): boolean {
    return this.#run.backend === "api" && this.#context.undoWindowMs > 0;
  }

  keep({ position }: StepRecord, reversals: Reversal[]): void {
    if (this.areKept) saveReversals(this.#context, this.#run.id, position, reversals);
  }

  /** `block` is its target, if that has just been read. */
  async beforeSending(step: StepRecord, write: Write, isInsideNew: boolean, block?: BlockView): Promise<void> {
    if (!this.areKept) return;
    if (!["archive", "delete", "withdraw"].includes(write.kind)) this.#siblings.clear();
    this.keep(
      step,
      isCreation(write) ? reverseCreation(write, step.position, isInsideNew) : await this.#reverse(write, block),
    );
  }

  /** For a step that deletes several blocks in turn. */
  async beforeDeleting(step: StepRecord, block: BlockView): Promise<void> {
    if (!this.areKept) return;
    const earlier = findReversals(this.#context, this.#run.id, step.position) ?? [];
    this.keep(step, [await this.#restoration(block), ...earlier]);
  }

  /** For what can be read only once it is there: a thing out of the trash, and a view as Notion stores it. */
  async afterSending(step: StepRecord, write: Write): Promise<void> {
    const [made] = step.made ?? [];
    if (!this.areKept) return;
    if (write.kind === "restore" && !write.holds) {
      const { spot: _spot, ...rest } = write;
      this.keep(step, [{ ...rest, kind: "withdraw", holds: await readHoldings(this.#read, write) }]);
    } else if (write.kind === "createView" && made) {
      const { digest: was } = await this.#read.view(made);
      this.keep(
        step,
        reverseCreation(write, step.position, false).map((reversal) => ({ ...reversal, was }) as Reversal),
      );
    }
  }

  /** What a template puts into a row is the run's own work too. */
  async afterTemplate(step: StepRecord, target: string): Promise<void> {
    if (this.areKept)
      this.keep(step, [{ kind: "filling", target, ...(await readHoldings(this.#read, { target, thing: "row" })) }]);
  }

  async #reverse(write: Update, known: BlockView | undefined): Promise<Reversal[]> {
    const [read, { target }] = [this.#read, write];
    const page = async (): Promise<NotionPage> => read.uncut(await read.page(target));
    switch (write.kind) {
      case "updateRow": {
        const { cells, was = [], databaseId, name: title = "" } = write;
        const isKnown = cells.every(({ name }) => cellNamed({ cells: was }, name));
        return reverseCells(isKnown ? { id: target, title, databaseId, cells: was } : await page(), cells);
      }
      case "updatePage": {
        const [held, { title, icon }] = [await page(), write];
        const titles = held.cells.flatMap(({ name, type }) =>
          type === "title" && title !== undefined ? { name, type, value: title } : [],
        );
        return [
          ...(titles.length > 0 ? reverseCells(held, titles) : []),
          ...(icon ? [reverseIcon(held, { emoji: icon })] : []),
        ];
      }
      case "setIcon":
        return [{ ...write, icon: write.was, was: write.icon }];
      case "updateBlock": {
        const { type, fields = {} } = known ?? (await read.block(target));
        return [
          {
            kind: "updateBlock",
            target,
            type,
            fields: sendableFields(fields, Object.keys(write.fields)),
            wasFields: write.fields,
          },
        ];
      }
      case "move":
        return reverseMove(await page(), write);
      case "renameDatabase":
        return [{ ...write, title: (await read.database(target)).title, was: write.title }];
      case "setColumns":
        return reverseColumns(await read.database(target), write.columns);
      case "dropColumn":
        // A batch's own deletion is named by its operation.
        return this.#run.undoes === null
          ? []
          : [{ kind: "remains", text: `The property ${quote(write.name, 60)}: it was removed for good` }];
      case "archive":
      case "delete":
        return [await this.#restoration(known ?? (await read.block(target)))];
      case "withdraw": {
        const { watch: _watch, ...rest } = write;
        const spot = write.thing === "row" ? undefined : await this.#spotOf(await read.block(target));
        return [{ ...rest, kind: "restore", spot }];
      }
      case "restore": {
        const { spot: _spot, holds = { sketches: [] }, ...rest } = write;
        return [{ ...rest, kind: "withdraw", holds }];
      }
      case "deleteView":
        return [{ ...write.redo, kind: "createView" }];
      case "deleteComment": {
        const { blockId = "", discussionId = "" } = await read.comment(target);
        const first = (await read.comments(blockId)).find((each) => each.discussionId === discussionId);
        const { text } = write;
        return [
          first?.id === target
            ? { kind: "comment", target: blockId, text }
            : { kind: "reply", target: discussionId, text },
        ];
      }
    }
  }

  async #restoration(block: BlockView): Promise<Reversal> {
    const name = clip(block.text || block.type, 100);
    return { kind: "restore", target: block.id, thing: thingOf(block), name, spot: await this.#spotOf(block) };
  }

  async #spotOf({ id, parentId: parent }: BlockView): Promise<Spot | undefined> {
    if (!parent) return undefined;
    const list = async (): Promise<string[]> =>
      ((await this.#read.children(parent).catch(unless(...UNLISTABLE))) ?? []).map((block) => block.id);
    const ids = this.#siblings.get(parent) ?? (await list());
    const at = ids.indexOf(id);
    this.#siblings.set(
      parent,
      ids.filter((each) => each !== id),
    );
    return at === -1 ? undefined : { parent, after: ids[at - 1], before: ids[at + 1] };
  }
}

/** Names the restored blocks that no longer stand between their neighbours. */
export async function checkOrder(read: Reader, { target, blocks }: OrderCheck): Promise<string | undefined> {
  const siblings = (await read.children(target).catch(unless(...UNLISTABLE))) ?? [];
  const places = new Map<string | undefined, number>(siblings.map(({ id }, at) => [id, at]));
  const astray = blocks.filter(({ id, after, before }) => {
    const at = places.get(id);
    return at !== undefined && (at < (places.get(after) ?? -1) || at > (places.get(before) ?? Infinity));
  });
  const names = astray.map(({ name }) => quote(name, 60));
  return names.length > 0
    ? `${listSome(names, 5)} came back at another place, and can be dragged back in Notion`
    : undefined;
}
