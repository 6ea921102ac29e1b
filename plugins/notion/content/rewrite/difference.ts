// The fewest changes that make a page read as a new text. What stays keeps its id, comments, colour and place.
import type { Details } from "../../../core/index.ts";
import type { Block, Placement } from "../../model/changes.ts";
import { blockAddress } from "../links.ts";
import { listIn, plainText } from "../rich-text.ts";
import { isRewritable } from "../to-markdown.ts";
import { align } from "./align.ts";
import {
  anchorsIn,
  isNesting,
  markdownOf,
  type NewLine,
  newLinesOf,
  type OldLine,
  oldLinesOf,
  type PageBlock,
} from "./lines.ts";

export type Edit =
  | { kind: "change"; block: PageBlock; fields: Details }
  | ({ kind: "add"; parent: string; blocks: Block[] } & Placement)
  | { kind: "remove"; parent: string; block: PageBlock };

export interface Difference {
  edits: Edit[];
  /** Blocks that stay where they are, though the new text leaves them out or has them elsewhere. */
  spared: PageBlock[];
}

function isListItem({ block }: OldLine | NewLine): boolean {
  return /list_item$|^to_do$/.test(block.type);
}

/** The fields in which two lines of one kind differ. A colour, which Markdown does not show, is never among them. */
function changedFields({ block: { type }, fields: held }: OldLine, { fields }: Block): Details {
  const text = (value: unknown): string => markdownOf("paragraph", { rich_text: value });
  const readings: Record<string, (value: unknown) => unknown> = {
    rich_text: type === "code" ? plainText : text,
    caption: text,
    cells: (cells) => JSON.stringify(listIn(cells).map(text)),
    icon: (icon) => markdownOf("callout", { icon }),
    checked: Boolean,
    language: String,
    expression: String,
  };
  const differing = Object.entries(readings).filter(
    ([name, read]) => name in fields && read(held[name]) !== read(fields[name]),
  );
  return Object.fromEntries(differing.map(([name]) => [name, fields[name]]));
}

function withoutAnchors(lines: NewLine[]): Block[] {
  return lines.flatMap((line) =>
    line.anchor === line.kind ? [] : { ...line.block, children: withoutAnchors(line.children) },
  );
}

/** Where lines go that follow `previous` and come before `next`. What ends a column or a toggle is followed outside it. */
function placeBetween(
  parent: PageBlock,
  previous: OldLine | undefined,
  next: OldLine | undefined,
  line: NewLine,
): { parent: string } & Placement {
  if (!previous) return { parent: parent.id, before: next && (next.hosts[0] ?? next.block).id };
  if (next?.hosts.includes(previous.block))
    return { parent: previous.block.id, before: previous.block.children[0]?.id };
  const goesOnWithList = isListItem(previous) && previous.block.type === line.block.type;
  const left = goesOnWithList ? -1 : previous.hosts.findIndex((host) => !next?.hosts.includes(host));
  // Nothing but a column can stand between two columns.
  const depth = left === -1 || previous.hosts[left]?.type === "column" ? previous.hosts.length : left;
  return { parent: (previous.hosts[depth - 1] ?? parent).id, after: (previous.hosts[depth] ?? previous.block).id };
}

class Comparison {
  readonly difference: Difference = { edits: [], spared: [] };
  readonly #mustStay: (block: PageBlock) => boolean;

  constructor(mustStay: (block: PageBlock) => boolean) {
    this.#mustStay = mustStay;
  }

  /** `borrowed` is the child of `parent` that Markdown shows as its own text. */
  compare(parent: PageBlock, before: OldLine[], after: NewLine[], borrowed?: PageBlock): void {
    const matches = this.#match(before, after);
    const kept = new Set(matches.values());
    const staying = new Set([...kept].flatMap(({ block, hosts }) => [block, ...hosts]));
    const places = new Map(before.map((line, at) => [line, at]));
    let [from, added]: [number, NewLine[]] = [0, []];
    const closeGap = (to: number): void => {
      const [first] = added;
      const blocks = withoutAnchors(added);
      // New lines take the place of those that go, even inside a column.
      const replaced = before.slice(from, to).findLast(({ hosts }) => hosts.every((host) => staying.has(host)));
      const place =
        first &&
        (replaced
          ? { parent: (replaced.hosts.at(-1) ?? parent).id, after: replaced.block.id }
          : placeBetween(parent, before[from - 1], before[to], first));
      const isFirst = from === 0 && !replaced && borrowed;
      if (place && blocks.length > 0)
        this.difference.edits.push({
          kind: "add",
          blocks,
          ...(isFirst ? { parent: parent.id, after: borrowed.id } : place),
        });
      [from, added] = [to + 1, []];
    };
    for (const line of after) {
      const old = matches.get(line);
      if (!old) {
        added.push(line);
        continue;
      }
      closeGap(Number(places.get(old)));
      this.#change(old, line);
    }
    closeGap(before.length);
    for (const { source } of before.filter(
      (line) => line.source.isCaption && !kept.has(line) && staying.has(line.block),
    )) {
      this.difference.edits.push({ kind: "change", block: source.block, fields: { caption: [] } });
    }
    const shown = new Set(before.flatMap(({ block, hosts }) => [block, ...hosts]));
    if (borrowed) staying.add(borrowed);
    this.#removeFrom(parent, staying, shown);
  }

  /** A block cannot go while what it holds stays, so those are written anew, but for what cannot be. */
  #match(before: OldLine[], after: NewLine[]): Map<NewLine, OldLine> {
    const matches = align(before, after);
    const kept = new Set(matches.values());
    const going = new Set(before.flatMap((line) => (kept.has(line) || line.source.isCaption ? [] : line.block)));
    for (const [at, line] of after.entries()) {
      const [old, previous] = [matches.get(line), after[at - 1]];
      // A caption is one only right below its code.
      const isCaption = previous && matches.get(previous)?.block === old?.block && line.children.length === 0;
      if (old?.hosts.some((host) => going.has(host)) || (old?.source.isCaption && !isCaption)) matches.delete(line);
    }
    return matches;
  }

  #change(old: OldLine, line: NewLine): void {
    if (old.deepKey === line.deepKey && old.key === line.key) return;
    const { edits } = this.difference;
    const { rich_text, ...rest } = old.key === line.key ? {} : changedFields(old, line.block);
    const text = rich_text === undefined ? {} : { [old.source.isCaption ? "caption" : "rich_text"]: rich_text };
    const isBorrowed = old.source.block !== old.block;
    const changes = isBorrowed
      ? [[old.source.block, text] as const, [old.block, rest] as const]
      : [[old.block, { ...text, ...rest }] as const];
    for (const [block, fields] of changes)
      if (Object.keys(fields).length > 0) edits.push({ kind: "change", block, fields });
    if (old.children.length + line.children.length === 0) return;
    if (isNesting(old.block.type))
      this.compare(old.block, old.children, line.children, isBorrowed ? old.source.block : undefined);
    else edits.push({ kind: "add", parent: old.block.id, blocks: withoutAnchors(line.children) });
  }

  /** An empty line is not in the Markdown, and goes only if its neighbours do. */
  #removeFrom(parent: PageBlock, staying: Set<PageBlock>, shown: Set<PageBlock>): void {
    const { edits, spared } = this.difference;
    const neighbours = parent.children.filter((block) => shown.has(block));
    let passed = 0;
    for (const block of parent.children) {
      if (shown.has(block)) passed += 1;
      const around = shown.has(block) ? [] : neighbours.slice(Math.max(passed - 1, 0), passed + 1);
      const isBetweenKept = !shown.has(block) && (around.length === 0 || around.some((each) => staying.has(each)));
      if (staying.has(block) && shown.has(block) && !isNesting(block.type) && isRewritable(block.type, block.fields))
        this.#removeFrom(block, staying, shown);
      if (staying.has(block) || isBetweenKept) continue;
      if (this.#mustStay(block)) {
        spared.push(block);
        this.#spare(block);
      } else edits.push({ kind: "remove", parent: parent.id, block });
    }
  }

  /** Of a block that must stay, only what forces that does. */
  #spare(block: PageBlock): void {
    if (!isRewritable(block.type, block.fields)) return;
    for (const child of block.children) {
      if (this.#mustStay(child)) this.#spare(child);
      else if (child.type !== "column") this.difference.edits.push({ kind: "remove", parent: block.id, block: child });
    }
  }
}

/** `isProtected` tells a block that may not be deleted, whatever the new text says. */
export function differenceOf(page: PageBlock, blocks: Block[], isProtected: (block: PageBlock) => boolean): Difference {
  const before = oldLinesOf(page.children);
  const after = newLinesOf(blocks, new Set(anchorsIn(before)));
  // What cannot be written again stays for as long as the text links to it anywhere.
  const linked = new Set(JSON.stringify(blocks).match(/https:\/\/www\.notion\.so\/[\da-f]{32}/g));
  const mustStay = (block: PageBlock): boolean =>
    isProtected(block) ||
    (!isRewritable(block.type, block.fields) && linked.has(blockAddress(block.id))) ||
    block.children.some(mustStay);
  const comparison = new Comparison(mustStay);
  comparison.compare(page, before, after);
  return comparison.difference;
}
