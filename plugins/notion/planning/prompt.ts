import { basename } from "node:path";
import { joinParts, listSome, plural, type Prompt, type PromptLine, quote } from "../../core/index.ts";
import type { OperationSummary, Wording } from "../model/runs.ts";
import type { Action } from "./operations.ts";
import type { CheckedBatch, PlannedOperation } from "./planner.ts";

/** More places than this for one kind of change share a line. */
const MAX_PLACES_APART = 2;
const EXAMPLES = 3;
const MAX_SUBJECT_LENGTH = 60;
/** About what a prompt holds. */
const MAX_WHOLE_LENGTH = 460;
const MAX_SUMMARY_LINES = 40;

const WORDINGS: Record<Action, Wording> = {
  "page.create": ["Create", "page", "in"],
  "page.update": ["Change", "page"],
  "page.edit": ["Edit", "page"],
  "page.archive": ["Trash", "page"],
  "block.append": ["Add", "text", "to"],
  "block.update": ["Change", "block"],
  "block.delete": ["Delete", "block"],
  "block.move": ["Move", "block"],
  "block.upload": ["Upload", "file", "to"],
  "comment.create": ["Post", "comment", "on"],
  "database.create": ["Create", "database", "in"],
  "database.update": ["Change", "database"],
  "database.delete-property": ["Delete", "property", "of"],
  "database.add-row": ["Add", "row", "to"],
  "database.update-row": ["Change", "row", "in"],
  "database.update-rows": ["Change", "row", "in"],
  "database.import": ["Import", "row", "into"],
};

/** These say their words in lines of their own, and have a subject only for summaries. */
const WORDS_IN_LINES = new Set<string>(["block.append", "block.upload"]);

function wordingOf({ action, wording }: Pick<OperationSummary, "action" | "wording">): Wording {
  return wording ?? WORDINGS[action as Action];
}

function counted(count: number, noun: string): string {
  return plural(count, noun, noun === "property" ? "properties" : undefined);
}

/** What a run keeps of an operation. */
export function summaryOf({ action, place, subject, danger, wording, rows, data }: PlannedOperation): OperationSummary {
  const examples = rows?.titles.slice(0, EXAMPLES).map((title) => quote(title, MAX_SUBJECT_LENGTH));
  const words = examples
    ? listSome(examples, EXAMPLES, rows?.titles.length)
    : subject && quote(subject, MAX_SUBJECT_LENGTH);
  return { action, place: place.label, subject: words || undefined, danger, wording, rows: rows?.titles.length, data };
}

/** Such as `Add a row to "Tasks"`, or `Trash the page "Boat", with all inside`. */
function headingOf(summary: Omit<OperationSummary, "data" | "subject">): string {
  const [verb, noun, link] = wordingOf(summary);
  const what = summary.rows === undefined ? noun.replace(/^(?!text)/, "a ") : counted(summary.rows, noun);
  return joinParts([`${verb} ${link ? `${what} ${link}` : `the ${noun}`} ${summary.place}`, summary.danger], ", ");
}

export function describeOperation(summary: OperationSummary): string {
  return joinParts([headingOf(summary), summary.subject], ": ");
}

/** One line for operations of one kind. */
function groupLine(group: OperationSummary[], first: OperationSummary, where: string | undefined): string {
  if (group.length === 1) return describeOperation(first);
  const [verb, noun, link] = wordingOf(first);
  const count = group.reduce((sum, { rows = 1 }) => sum + rows, 0);
  const names = group.flatMap(({ place, subject }) => (link ? (subject ?? []) : joinParts([place, subject], " → ")));
  const heading = joinParts([`${verb} ${counted(count, noun)}`, link, where], " ");
  return joinParts([joinParts([heading, first.danger], ", "), listSome(names, EXAMPLES)], ": ");
}

function linesFor(group: OperationSummary[]): string[] {
  const [first] = group;
  if (!first) return [];
  if (!wordingOf(first)[2]) return [groupLine(group, first, undefined)];
  const places = Map.groupBy(group, ({ place }) => place);
  if (places.size > MAX_PLACES_APART) return [groupLine(group, first, listSome([...places.keys()], MAX_PLACES_APART))];
  return [...places].map(([place, here]) => groupLine(here, here[0] ?? first, place));
}

/** Counts by kind of change and place. What destroys something comes first, then the files that leave the machine. */
export function summarise(summaries: OperationSummary[], files: string[] = []): string[] {
  const groups = [
    ...Map.groupBy(summaries, ({ action, wording, danger }) => `${action} ${wording?.join()} ${danger}`).values(),
  ];
  const linesOf = (isDangerous: boolean): string[] =>
    groups.flatMap((group) => (Boolean(group[0]?.danger) === isDangerous ? linesFor(group) : []));
  const names = files.slice(0, EXAMPLES).map((path) => quote(basename(path), 60));
  const sent =
    files.length > 0 ? [`Sends ${plural(files.length, "local file")}: ${listSome(names, EXAMPLES, files.length)}`] : [];
  return [...linesOf(true), ...sent, ...linesOf(false)];
}

function* allLines(operations: PlannedOperation[]): Generator<PromptLine> {
  for (const operation of operations) {
    const { action, place, subject, lines, rows } = operation;
    const heading = headingOf({ ...operation, place: place.label, rows: rows?.titles.length });
    const isSubjectShown = subject && wordingOf(operation)[2] && !WORDS_IN_LINES.has(action);
    yield isSubjectShown ? { label: heading, text: subject } : heading;
    yield* lines;
    yield* rows?.lines() ?? [];
  }
}

function fitsPrompt(lines: Iterable<PromptLine>): boolean {
  let length = 0;
  for (const line of lines) {
    length += typeof line === "string" ? line.length + 1 : line.label.length + line.text.length + 5;
    if (length > MAX_WHOLE_LENGTH) return false;
  }
  return true;
}

/** Everything, where that fits or is one operation. Otherwise a summary that counts what it leaves out. */
export function describeBatch(
  { operations, files }: CheckedBatch,
  summaries: OperationSummary[],
): Pick<Prompt, "lines" | "inFull"> {
  const inFull = (): Iterable<PromptLine> => allLines(operations);
  const only = operations.length === 1 ? operations[0] : undefined;
  if ((only && !only.rows) || fitsPrompt(inFull())) return { lines: [...inFull()] };

  const bulk = operations.flatMap(({ rows, lines }) => (rows ? lines.slice(0, MAX_SUMMARY_LINES) : []));
  const details = operations.reduce((sum, { rows, lines }) => sum + (rows ? 0 : lines.length), 0);
  const rows = summaries.reduce((sum, summary) => sum + (summary.rows ?? 0), 0);
  const leftOut = [
    details > 0 && `${details} more values or texts`,
    rows > 0 && `the values of ${plural(rows, "row")}`,
  ];
  const note = leftOut.some(Boolean) ? [`Not shown here: ${joinParts(leftOut, " and ")}`] : [];
  return { lines: [...summarise(summaries, only ? [] : files), ...bulk, ...note], inFull };
}
