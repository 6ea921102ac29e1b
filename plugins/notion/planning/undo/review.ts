// Compares what a step left behind with what is there now. It runs for the prompt, and again before each write.
import { type Details, fold, hasCode, type PromptLine, quote, unless } from "../../../core/index.ts";
import type { Reader } from "../../client/backend.ts";
import { MAX_LIST_LENGTH, stringAt, textIn } from "../../content/rich-text.ts";
import { hasFields } from "../../content/sketch.ts";
import type { Write, WriteOf } from "../../model/changes.ts";
import {
  type Cell,
  cellNamed,
  isComputed,
  isSameValue,
  isUnset,
  listIn,
  type NotionPage,
} from "../../model/records.ts";
import { describeBlockChange } from "../block-changes.ts";
import { cellLine } from "../cells.ts";
import { Foresight } from "../foresight.ts";
import { labelOf } from "../targets.ts";
import { addedContent, addedToDatabase, changedValue } from "./holdings.ts";

export interface Review {
  /** What is still to be sent. None if it is so already, or all of it stays. */
  write?: Write;
  /** Of the thing that it acts on, quoted. */
  name: string;
  /** From what to what. */
  lines?: PromptLine[];
  /** What stays as it is, and why. */
  stays?: string;
}

function staying(name: string, why: string): Review {
  return { name, stays: `${name}: ${why}` };
}

function iconName(icon: Details | null): string {
  return icon ? (stringAt(icon, "emoji") ?? "a picture") : "(none)";
}

function change(label: string, from: string, to: string): PromptLine[] {
  return [{ label, text: `${from} → ${to}` }];
}

export class Reviewer {
  readonly #read: Reader;
  readonly #timeZone: string;
  readonly #foresight: Foresight;

  constructor(read: Reader, timeZone: string, foresight: Foresight = new Foresight()) {
    this.#read = read;
    this.#timeZone = timeZone;
    this.#foresight = foresight;
  }

  /** `listed` is its row, if a listing of many has shown that. */
  async review(write: Write, listed?: NotionPage): Promise<Review> {
    try {
      return await this.#review(write, listed);
    } catch (error) {
      if (!hasCode(error, "not_found")) throw error;
      const name = nameIn(write);
      return write.kind === "deleteComment" || write.kind === "deleteView"
        ? { name }
        : staying(name, "Notion no longer shows it");
    }
  }

  async #review(write: Write, listed: NotionPage | undefined): Promise<Review> {
    switch (write.kind) {
      case "withdraw":
        return this.#withdrawal(write, listed);
      case "restore": {
        const { isTrashed } = this.#foresight.block(await this.#read.block(write.target));
        return { name: nameIn(write), write: isTrashed ? write : undefined };
      }
      case "updateRow":
      case "setIcon":
      case "move":
        return this.#pageChange(write, listed);
      case "updateBlock":
        return this.#blockChange(write);
      case "renameDatabase":
      case "setColumns":
      case "dropColumn":
        return this.#schemaChange(write);
      case "deleteComment":
        return this.#commentDeletion(write);
      case "deleteView": {
        const { name, digest } = await this.#read.view(write.target);
        const isAsMade = name === write.name && digest === (write.was ?? digest);
        return isAsMade ? { name: nameIn(write), write } : staying(nameIn(write), "it has been changed since");
      }
      case "comment": {
        const comments = await this.#read.comments(write.target);
        return { name: nameIn(write), write: comments.some(({ text }) => text === write.text) ? undefined : write };
      }
      default:
        return { name: nameIn(write), write };
    }
  }

  async #page(id: string, listed: NotionPage | undefined): Promise<NotionPage> {
    return this.#foresight.page(await this.#read.uncut(listed ?? (await this.#read.page(id))));
  }

  async #withdrawal(write: WriteOf<"withdraw">, listed: NotionPage | undefined): Promise<Review> {
    const [read, foresight, name] = [this.#read, this.#foresight, nameIn(write)];
    const verdict = (why: string | undefined): Review => (why ? staying(name, why) : { name, write });
    if (write.thing === "database") {
      const database = foresight.database(await read.database(write.target));
      if (database.isTrashed) return { name };
      const why = await addedToDatabase(read, foresight, database, write.holds);
      return why ? verdict(why) : { name, write: { ...write, target: database.blockId ?? write.target } };
    }
    if (write.thing === "block") {
      const block = foresight.block(await read.block(write.target));
      return block.isTrashed ? { name } : verdict(await addedContent(read, foresight, write, block));
    }
    const page = await this.#page(write.target, listed);
    if (page.isTrashed) return { name };
    const home = write.databaseId ?? write.parentId;
    if (home && home !== (page.databaseId ?? page.parentId)) return verdict("it has been moved since");
    // Among many rows, one that nobody has edited is not opened.
    const isUnedited = listed?.editedByMaker === "at_once";
    return verdict(
      changedValue(page, write.holds) ?? (isUnedited ? undefined : await addedContent(read, foresight, write)),
    );
  }

  async #pageChange(write: WriteOf<"updateRow" | "setIcon" | "move">, listed: NotionPage | undefined): Promise<Review> {
    const page = await this.#page(write.target, listed);
    const name = labelOf(page.title);
    if (page.isTrashed) return staying(name, "it is in the trash");
    if (write.kind === "updateRow") return this.#values(write, page, name);
    if (write.kind === "setIcon") {
      const has = (icon: Details | null): boolean =>
        page.icon !== undefined && hasFields({ icon: page.icon }, { icon });
      if (has(write.icon)) return { name };
      if (!has(write.was)) return staying(name, "its icon has changed since");
      return { name, write, lines: change("Icon", iconName(write.was), iconName(write.icon)) };
    }
    const place = page.databaseId ?? page.parentId;
    if (place === write.parent) return { name };
    if (place !== write.was) return staying(name, "it has been moved since");
    const { title } = await (write.isIntoDatabase ? this.#read.database(write.parent) : this.#read.page(write.parent));
    return { name, write, lines: [{ label: write.isIntoDatabase ? "Into" : "To the end of", text: title }] };
  }

  #values(write: WriteOf<"updateRow">, page: NotionPage, name: string): Review {
    const [cells, was, lines, changed]: [Cell[], Cell[], PromptLine[], string[]] = [[], [], [], []];
    for (const cell of write.cells) {
      const left = cellNamed({ cells: write.was ?? [] }, cell.name);
      // A row shows the properties of its old database only once it is back there.
      const held = cellNamed(page, cell.name) ?? (this.#foresight.isMoved(page.id) ? left : undefined);
      const isAs = (other: Cell | undefined): boolean =>
        held?.type === cell.type && !!other && isSameValue(held.value, other.value);
      if (isAs(cell) && !(isAs(left) && cell.spans && !held?.spans)) continue;
      if (!held || !isAs(left) || listIn(cell).length > MAX_LIST_LENGTH) {
        changed.push(quote(cell.name, 60));
        continue;
      }
      cells.push(cell);
      was.push(held);
      lines.push(cellLine(cell, held, this.#timeZone));
    }
    const stays = changed.length > 0 ? `${changed.join(", ")} of ${name}: changed since` : undefined;
    return { name, stays, lines, write: cells.length > 0 ? { ...write, cells, was } : undefined };
  }

  async #blockChange(write: WriteOf<"updateBlock">): Promise<Review> {
    const { fields = {}, text, type, isTrashed } = this.#foresight.block(await this.#read.block(write.target));
    const name = labelOf(text, type);
    if (isTrashed) return staying(name, "it is in the trash");
    if (hasFields(fields, write.fields)) return { name };
    if (!hasFields(fields, write.wasFields ?? {})) return staying(name, "it has been edited since");
    return { name, write, lines: describeBlockChange(fields, write.fields) };
  }

  async #schemaChange(write: WriteOf<"renameDatabase" | "setColumns" | "dropColumn">): Promise<Review> {
    const { id, title, columns } = this.#foresight.database(await this.#read.database(write.target));
    const name = labelOf(title);
    const has = (wanted: string | undefined): boolean => columns.some((column) => column.name === wanted);
    if (write.kind === "renameDatabase") {
      if (title === write.title) return { name };
      if (title !== write.was) return staying(name, "it has been renamed since");
      return { name, write, lines: change("Title", title, write.title) };
    }
    if (write.kind === "setColumns") {
      const due = write.columns.filter((column) => !has(column.name));
      const lost = due.find(({ formerName }) => formerName !== undefined && !has(formerName));
      if (lost) return staying(name, `it no longer has the property ${quote(lost.formerName ?? "", 60)}`);
      const lines = due.flatMap((column) => change("Property", column.formerName ?? "(none)", column.name));
      return { name, lines, write: due.length > 0 ? { ...write, columns: due } : undefined };
    }
    if (!has(write.name)) return { name };
    const isFilled = (row: NotionPage): boolean => {
      const cell = cellNamed(this.#foresight.page(row), write.name);
      return !this.#foresight.hasLeft(row.id) && cell !== undefined && !isComputed(cell) && !isUnset(cell);
    };
    const rows = await this.#read.allRows(id).catch(unless("too_large"));
    if (!rows || rows.some(isFilled))
      return staying(`${quote(write.name, 60)} of ${name}`, "it may hold values by now");
    return { name, write, lines: [{ label: "Remove the empty property", text: write.name }] };
  }

  async #commentDeletion(write: WriteOf<"deleteComment">): Promise<Review> {
    const name = nameIn(write);
    const comment = await this.#read.comment(write.target).catch(unless("forbidden"));
    if (!comment?.blockId) return staying(name, "the integration may not read comments, so replies cannot be checked");
    if (fold(comment.text) !== fold(write.text)) return staying(name, "it has been edited since");
    const all = await this.#read.comments(comment.blockId);
    const thread = all.filter(
      ({ id, discussionId }) => discussionId === comment.discussionId && !this.#foresight.hasLeft(id),
    );
    if (thread.length === 0) return staying(name, "its discussion has been resolved");
    // Deleting the first comment takes the whole discussion with it.
    return thread[0]?.id === comment.id && thread.length > 1 ? staying(name, "it has been answered") : { name, write };
  }
}

/** What a write calls its target, where that was not read. */
export function nameIn(write: Write): string {
  if ("thing" in write) return labelOf(write.name, "untitled");
  if (write.kind === "createView") return labelOf(write.title);
  if ("text" in write) return labelOf(write.text);
  return write.kind === "updateBlock"
    ? labelOf(textIn(write.wasFields), write.type)
    : labelOf(stringAt(write, "name") ?? "", "not looked up");
}
