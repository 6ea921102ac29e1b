import { dirname } from "node:path";
import { type Details, invalidInput } from "../../core/index.ts";
import type { Backend } from "../client/backend.ts";
import { appendInChunks } from "../content/chunks.ts";
import { parseMarkdown } from "../content/markdown.ts";
import { type Block, type Change, type Position, stepPointedAt } from "../model.ts";
import { describeUpload, type LocalFile, readText } from "../resolve/files.ts";
import { type IdKind, readId } from "../resolve/ids.ts";
import type { NotionContext } from "../settings.ts";
import type { Operation, TextField } from "./operations.ts";
import { BrokenReference, type Problems } from "./problems.ts";
import type { Targets, Thing } from "./targets.ts";

export interface Step {
  /** The index of the operation that it belongs to. */
  operation: number;
  change: Change;
  /** It sets relations that pointed ahead when its operation ran. */
  isSecondPass?: boolean;
}

/** Adds steps that had to wait for what later operations make. `index` is that of the next operation. */
type Postponed = (index: number) => Promise<void>;

/** What the planning of one batch has come to so far. */
export interface Workbench {
  context: NotionContext;
  backend: Backend["name"];
  targets: Targets;
  problems: Problems;
  steps: Step[];
  /** Relation properties, each added as soon as the `$ref:`s that it waits for are made. */
  schemasDue: { waitsFor: string[]; finish: Postponed }[];
  /** The second pass. */
  relationsDue: Postponed[];
  /** The index of the last operation that sets a row's property, or archives the row. */
  lastChange: Map<string, number>;
  uploads: Set<string>;
}

/** What an operation will do, once its steps are added. */
export interface Outline {
  /** What its `ref` stands for. */
  thing: Thing;
  /** Where it acts, for the prompt. */
  place: Pick<Thing, "id" | "label">;
  /** Its entry in the report. Ids in it may be pointers. */
  data: Details;
  /** What it writes there, for the prompt. */
  subject?: string;
  /** What it destroys, as the prompt's heading for it. */
  danger?: string;
}

/** One operation while it is turned into steps. Its fields are known to be there and of the right type. */
export class Draft {
  readonly bench: Workbench;
  readonly operation: Operation;
  readonly index: number;

  constructor(bench: Workbench, operation: Operation, index: number) {
    this.bench = bench;
    this.operation = operation;
    this.index = index;
  }

  /** A required field. Its absence has been reported. */
  text(field: TextField): string {
    const value = this.operation[field];
    if (value === undefined) throw new BrokenReference();
    return value;
  }

  /** Notes a fault and lets the checks after it go on. */
  attempt<Result>(check: () => Result | Promise<Result>): Promise<Result | undefined> {
    return this.bench.problems.attempt(this.index, check);
  }

  add(change: Change, isSecondPass?: boolean): number {
    return this.bench.steps.push({ operation: this.index, change, isSecondPass }) - 1;
  }

  /** What an id field names. Unless it is `certain`, only the first few of an action are looked up. */
  async target(field: TextField, kind: IdKind | "row", certain = false): Promise<Thing> {
    const { targets } = this.bench;
    const typed = this.text(field);
    const idKind = kind === "row" ? "page" : kind;
    const made = targets.referenced(typed, idKind, this.index);
    if (made && (kind !== "row" || made.database)) return made;
    const id = made?.id ?? readId(typed, field, idKind);
    if (kind === "database") return targets.database(id);
    if (kind === "discussion") return { kind, id, label: `discussion ${id}` };
    if (kind !== "row") return targets.named(id, kind, certain ? undefined : this.operation.action);
    if (stepPointedAt(id) !== undefined) throw invalidInput(`${field} names a page that is not a database row.`);
    return targets.row(id);
  }

  position(): Position {
    const idIn = (field: "after" | "before"): string | undefined => {
      const typed = this.operation[field];
      return typed && (this.bench.targets.referenced(typed, "block", this.index)?.id ?? readId(typed, field, "block"));
    };
    return { after: idIn("after"), before: idIn("before") };
  }

  async upload(path: string, folder?: string): Promise<LocalFile> {
    const file = await describeUpload(this.bench.context, path, folder);
    this.bench.uploads.add(file.path);
    return file;
  }

  /** The blocks of `markdown` or `markdownFile`; none if there is neither, or a fault. */
  async markdown(): Promise<Block[]> {
    const { markdown, markdownFile } = this.operation;
    const blocks = await this.attempt(async () => {
      const file = markdownFile === undefined ? undefined : await readText(this.bench.context, markdownFile, 1);
      const text = file?.text ?? markdown;
      if (text === undefined) return [];
      const parsed = await parseMarkdown(text, (path) => this.upload(path, file && dirname(file.path)));
      if (parsed.length === 0) throw invalidInput("The Markdown has no content.");
      return parsed;
    });
    return blocks ?? [];
  }

  /** Returns pointers to the top-level blocks. */
  append(target: string, blocks: Block[], position: Position = {}): string[] {
    return appendInChunks(target, blocks, position, (write) => this.add(write));
  }
}
