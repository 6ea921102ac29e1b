import { basename, dirname } from "node:path";
import { invalidInput, MEGABYTE, type PromptLine, quote, type WritePart } from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { checkForCli } from "../content/blocks.ts";
import { addAppends } from "../content/chunks.ts";
import { readMarkdown } from "../content/markdown.ts";
import {
  type BatchChange,
  type Block,
  isWrite,
  type Placement,
  pointer,
  stepPointedAt,
  type Upload,
} from "../model/changes.ts";
import { type IdKind, readId } from "../model/ids.ts";
import type { BackendName, Database } from "../model/records.ts";
import type { OperationSummary } from "../model/runs.ts";
import type { Directory } from "../resolve/directory.ts";
import { findUpload, readTextFile } from "../resolve/files.ts";
import type { NotionContext } from "../settings.ts";
import type { StepList } from "../store/staging.ts";
import { Footprint } from "./footprint.ts";
import { Foresight } from "./foresight.ts";
import type { Operation, TextField } from "./operations.ts";
import { describeBlocks } from "./page-text.ts";
import { BrokenReference, type Problems } from "./problems.ts";
import type { Target, Targets } from "./targets.ts";

/** Free workspaces take no more than this, and the others all that can be sent. */
const SMALLEST_UPLOAD_LIMIT_BYTES = 5 * MEGABYTE;

/** Steps after which no page or block that was there holds anything new. */
const LEAVES_CONTENT = new Set<BatchChange["kind"]>(["addRow", "comment", "reply", "archive", "delete", "dropColumn"]);

/** Adds steps that had to wait for what later operations make. `index` is that of the next operation. */
type Postponed = (index: number) => Promise<void>;

/** What the planning of one batch has come to so far. */
export interface Planning {
  context: NotionContext;
  backend: BackendName;
  read: Reader;
  directory: Directory;
  targets: Targets;
  problems: Problems;
  steps: StepList;
  /** Awaited between any two pieces of work: it stores the steps so far and gives the gateway a turn. */
  pause: () => Promise<void>;
  /** Relation properties, each added as soon as the `$ref:`s that it waits for are made. */
  schemasDue: { waitsFor: string[]; finish: Postponed }[];
  /** The second pass. */
  relationsDue: Postponed[];
  /** The index of the last operation that changes a thing, by its id, or by a row's id and a property. */
  lastChange: Map<string, number>;
  /** The pages, blocks and databases whose content or schema the steps so far add to or change. */
  writtenTo: Set<string>;
  /** The pages and blocks that the steps so far put blocks into or clear, with the words that they add. */
  reshaped: Map<string, string[]>;
  /** What the steps so far will have done to pages and rows. */
  foresight: Foresight;
  footprint: Footprint;
  /** The local files whose content goes to Notion. */
  files: Set<string>;
}

/** What an operation will do, once its steps are added. */
export interface Description extends Pick<OperationSummary, "data" | "danger" | "wording" | "lasting"> {
  /** What its `ref` stands for. */
  target: Target;
  /** Where it acts, or what it acts on. */
  place: Pick<Target, "id" | "label">;
  /** The title or words that it writes there. */
  subject?: string;
  /** For an operation on many rows: their titles, all that happens to each, and what to show where not all fit. */
  rows?: {
    titles: string[];
    lines: () => Iterable<PromptLine>;
    /** Takes the place of the operation's own lines in a summary. The most important come first. */
    brief?: PromptLine[];
    /** A line for each of a few rows. A summary has those that fit, and at least one if the operation `overwrites`. */
    examples?: PromptLine[];
    overwrites?: boolean;
    /** How many get values that the operation's own lines do not show. */
    withOwnValues?: number;
  };
  /** The fields that it sets, if that is all that it does. Setting one back is then no repeat. */
  sets?: string[];
  /** What tells a repeat of it. Default: the operation as it was asked for, at its place. */
  parts?: WritePart[];
}

/** One operation while it is turned into steps. Its fields are known to be there and of the right type. */
export class OperationDraft {
  readonly planning: Planning;
  readonly operation: Operation;
  readonly index: number;
  /** All that the prompt says of it besides its place and subject. */
  readonly lines: PromptLine[] = [];
  /** Why a person must approve it. */
  caution: string | undefined;
  addsOptions: boolean | undefined;

  constructor(planning: Planning, operation: Operation, index: number) {
    this.planning = planning;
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
    return this.planning.problems.attempt(this.index, check);
  }

  /** For an action that the program could only do on a lossy reading. */
  assertApi(): void {
    const { backend, context } = this.planning;
    if (backend === "api") return;
    throw invalidInput(`${this.operation.action} works only on the api back end (${context.settingsPath}.backend).`);
  }

  add(change: BatchChange, isSecondPass?: boolean): number {
    if (!LEAVES_CONTENT.has(change.kind))
      this.planning.writtenTo.add("parent" in change ? change.parent : change.target);
    const { steps, foresight, footprint, reshaped } = this.planning;
    const position = steps.add({ operation: this.index, change, isSecondPass });
    footprint.note(change);
    if (["append", "upload", "clear"].includes(change.kind) && stepPointedAt(change.target) === undefined) {
      const words = change.kind === "append" ? describeBlocks(change.blocks).map(({ text }) => text) : [];
      reshaped.set(change.target, [...(reshaped.get(change.target) ?? []), ...words]);
    }
    if (change.kind === "addRow") foresight.noteNewRow(pointer(position), change);
    else if (isWrite(change)) foresight.note(change);
    return position;
  }

  show(label: string, text: string): void {
    this.lines.push({ label, text });
  }

  /** Notes that it changes a thing. True unless an earlier operation does, after which what was read is out of date. */
  isFirstToChange(key: string): boolean {
    const isFirst = !this.planning.lastChange.has(key);
    this.planning.lastChange.set(key, this.index);
    return isFirst;
  }

  /** What an id field names. */
  async target(field: TextField, kind: IdKind | "row", isNeeded = false): Promise<Target> {
    const target = await this.#find(field, kind, isNeeded);
    if (this.planning.foresight.isMoved(target.id) && kind === "row") {
      throw invalidInput(
        `An earlier operation moves ${target.label}. Set its values before that, or afterwards in another call.`,
      );
    }
    if (this.planning.foresight.isTrashed(target.id))
      throw invalidInput(`An earlier operation puts ${target.label} in the trash.`);
    this.planning.footprint.uses(target.id);
    return target;
  }

  async #find(field: TextField, kind: IdKind | "row", isNeeded: boolean): Promise<Target> {
    const { targets } = this.planning;
    const typed = this.text(field);
    const idKind = kind === "row" ? "page" : kind;
    const made = targets.referenced(typed, idKind, this.index);
    if (made && (kind !== "row" || made.database)) return made;
    const id = made?.id ?? readId(typed, field, idKind);
    if (kind === "database") return targets.database(id);
    if (kind === "discussion") return { kind, id, label: "a discussion whose page is not known" };
    if (kind !== "row") return targets.named(id, kind, isNeeded);
    if (stepPointedAt(id) !== undefined) throw invalidInput(`${field} names a page that is not a database row.`);
    return targets.row(id);
  }

  /** `id` is given for a link to a view, which may lie in another place than its rows. */
  async database(id?: string): Promise<[Target, Database]> {
    const target = await (id ? this.planning.targets.database(id) : this.target("database_id", "database"));
    if (!target.database) throw new BrokenReference();
    return [target, target.database];
  }

  async placement(): Promise<Placement> {
    const field = this.operation.after ? "after" : "before";
    if (!this.operation[field]) return {};
    const { id, label } = await this.target(field, "block");
    this.lines.push(`Placed ${field} ${label}`);
    return { [field]: id };
  }

  async upload(typed: string, folder?: string): Promise<Upload> {
    const { context, directory, files } = this.planning;
    const { upload, size } = await findUpload(context, typed, folder);
    const limit = size > SMALLEST_UPLOAD_LIMIT_BYTES ? (await directory.integration())?.maxUploadBytes : undefined;
    if (limit !== undefined && size > limit) {
      throw invalidInput(`The file ${quote(typed, 120)} is over this workspace's limit of ${limit / MEGABYTE} MB.`);
    }
    files.add(upload.path);
    // A link may lead to a file of another name.
    this.show("Uploads the file", basename(typed) === upload.name ? typed : `${typed} (${upload.name})`);
    return upload;
  }

  /** The blocks of `markdown` or `markdownFile`; none if there is neither, or a fault. */
  async readMarkdown(): Promise<Block[]> {
    const { context, backend, files } = this.planning;
    const { markdown, markdownFile, skip_missing_images: skipMissingImages } = this.operation;
    if (markdown === undefined && markdownFile === undefined) return [];
    const blocks = await this.attempt(async () => {
      const file = markdownFile === undefined ? undefined : await readTextFile(context, markdownFile, MEGABYTE);
      const text = file?.text ?? markdown ?? "";
      if (file) files.add(file.path);
      if (file) this.show("From the file", basename(file.path));
      const findImage = (path: string): Promise<Upload> => this.upload(path, file && dirname(file.path));
      const parsed = await readMarkdown(text, { isFile: file !== undefined, findImage, skipMissingImages });
      if (parsed.length === 0) throw invalidInput("The Markdown has no content.");
      if (backend === "cli") checkForCli(parsed);
      return parsed;
    });
    return blocks ?? [];
  }

  /** The same, and the prompt shows all of them. */
  async markdown(): Promise<Block[]> {
    const blocks = await this.readMarkdown();
    this.showBlocks(blocks);
    return blocks;
  }

  showBlocks(blocks: Block[]): void {
    for (const line of describeBlocks(blocks)) this.lines.push(line);
  }

  /** Resolves to pointers to the top-level blocks. */
  append(target: string, blocks: Block[], placement: Placement = {}): string[] {
    if (blocks.length === 0) return [];
    return addAppends(target, blocks, placement, (change) => this.add(change));
  }
}

/** One request at one place, as a part for each field that it `sets`. */
export function partsSetting(target: string, request: unknown, sets: string[] = []): WritePart[] {
  return sets.length === 0
    ? [{ target, request }]
    : sets.map((field) => ({ target, request: [request, field], sets: field }));
}
