import { basename } from "node:path";
import { fitsPrompt, joinParts, listSome, plural, type Prompt, type PromptLine, quote } from "../../core/index.ts";
import type { OperationSummary, Wording } from "../model/runs.ts";
import type { Action } from "./operations.ts";
import type { CheckedBatch, PlannedOperation } from "./planner.ts";

/** More places than this for one kind of change share a line. */
const MAX_PLACES_APART = 2;
const EXAMPLES = 3;
const MAX_SUBJECT_LENGTH = 60;
const MAX_SUMMARY_LINES = 40;
/** More could not fit, however short. */
const MAX_NAMES = 100;

/** A summary's line, with up to this many names in each of its lists. */
type Line = (shown: number) => string;

/** Before a run is stored, the titles of all its rows are at hand. */
type Summary = OperationSummary & { titles?: string[] };

const WORDINGS: Record<Action, Wording> = {
  "page.create": ["Create", "page", "in"],
  "page.update": ["Change", "page"],
  "page.edit": ["Edit", "page"],
  "page.archive": ["Trash", "page"],
  "page.restore": ["Restore", "page"],
  "page.duplicate": ["Create", "page", "in"],
  "view.create": ["Create", "view", "of"],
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

function listTitles(titles: string[], shown: number): string {
  const names = titles.slice(0, shown).map((title) => quote(title, MAX_SUBJECT_LENGTH));
  return listSome(names, shown, titles.length);
}

/** What a run keeps of an operation. */
export function summaryOf(operation: PlannedOperation): OperationSummary {
  const { action, place, subject, danger, caution, lasting, addsOptions, wording, rows, data } = operation;
  const words = (rows ? listTitles(rows.titles, EXAMPLES) : subject && quote(subject, MAX_SUBJECT_LENGTH)) || undefined;
  return {
    action,
    place: place.label,
    subject: words,
    danger,
    caution,
    lasting,
    addsOptions,
    wording,
    rows: rows?.titles.length,
    data,
  };
}

/** Why these operations need a person, if they do. */
export function cautionsOf(summaries: OperationSummary[]): string | undefined {
  return [...new Set(summaries.flatMap(({ caution }) => caution ?? []))].join(" ") || undefined;
}

/** For operations of which only some can be undone. Where none can, core says so. */
export function lastingLines(summaries: OperationSummary[]): string[] {
  const lasting = summaries.flatMap((summary) => summary.lasting ?? []);
  return lasting.length > 0 ? [`No undo for ${listSome(lasting, EXAMPLES)}.`] : [];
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

/** One line for operations of one kind, in these places. */
function groupLine(group: Summary[], first: Summary, places: string[]): Line {
  if (group.length === 1) {
    const { titles, subject } = first;
    return (shown) => describeOperation({ ...first, subject: titles ? listTitles(titles, shown) : subject });
  }
  const [verb, noun, link] = wordingOf(first);
  const count = group.reduce((sum, { rows = 1 }) => sum + rows, 0);
  const names = group.flatMap(({ place, subject }) => (link ? (subject ?? []) : joinParts([place, subject], " → ")));
  return (shown) => {
    const heading = joinParts([`${verb} ${counted(count, noun)}`, link, listSome(places, shown)], " ");
    return joinParts([joinParts([heading, first.danger], ", "), listSome(names, shown)], ": ");
  };
}

function linesFor(group: Summary[]): Line[] {
  const [first] = group;
  if (!first) return [];
  if (!wordingOf(first)[2]) return [groupLine(group, first, [])];
  const places = Map.groupBy(group, ({ place }) => place);
  if (places.size > MAX_PLACES_APART) return [groupLine(group, first, [...places.keys()])];
  return [...places].map(([place, here]) => groupLine(here, here[0] ?? first, [place]));
}

/** Counts by kind of change and place. What destroys something comes first, then the files that leave the machine. */
function summaryLines(summaries: Summary[], files: string[] = []): Line[] {
  const groups = [
    ...Map.groupBy(summaries, ({ action, wording, danger }) => `${action} ${wording?.join()} ${danger}`).values(),
  ];
  const linesOf = (isDangerous: boolean): Line[] =>
    groups.flatMap((group) => (Boolean(group[0]?.danger) === isDangerous ? linesFor(group) : []));
  const names = files.map((path) => basename(path));
  const sent: Line = (shown) => `Sends ${plural(files.length, "local file")}: ${listTitles(names, shown)}`;
  return [...linesOf(true), ...(files.length > 0 ? [sent] : []), ...linesOf(false)];
}

export function summarise(summaries: OperationSummary[]): string[] {
  return summaryLines(summaries).map((line) => line(EXAMPLES));
}

/** The summary with as many names as a prompt holds besides its `other` lines. */
export function summariseToFit(
  summaries: Summary[],
  other: PromptLine[],
  warning?: string,
  files?: string[],
): string[] {
  const lines = summaryLines(summaries, files);
  const naming = (shown: number): string[] => lines.map((line) => line(shown));
  const fits = (shown: number): boolean => fitsPrompt([...other, ...naming(shown)], { warning, isSummary: true });
  let shown = fits(1) ? 1 : EXAMPLES;
  while (shown < MAX_NAMES && fits(shown + 1)) shown += 1;
  return naming(shown);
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

/** Everything, where that fits or is one operation. Otherwise a summary that counts what it leaves out. */
export function describeBatch(
  { operations, files }: CheckedBatch,
  summaries: OperationSummary[],
  opening: string[],
): Pick<Prompt, "lines" | "inFull"> {
  function* inFull(): Generator<PromptLine> {
    yield* opening;
    yield* allLines(operations);
  }
  const only = operations.length === 1 ? operations[0] : undefined;
  const caution = cautionsOf(summaries);
  if ((only && !only.rows) || fitsPrompt(inFull(), { warning: caution })) return { lines: [...inFull()] };

  const bulk = operations.flatMap(({ rows, lines }) => (rows ? (rows.brief ?? lines).slice(0, MAX_SUMMARY_LINES) : []));
  const examples = operations.flatMap(({ rows }) => rows?.examples ?? []);
  const details = operations.reduce((sum, { rows, lines }) => sum + (rows ? 0 : lines.length), 0);
  const rows = operations.reduce((sum, operation) => sum + (operation.rows?.withOwnValues ?? 0), 0);
  const body = (shown: number): PromptLine[] => {
    const leftOut = [
      details > 0 && plural(details, "value or line of text", "values or lines of text"),
      rows > shown && `the values of ${plural(rows - shown, shown > 0 ? "other row" : "row")}`,
    ];
    const note = leftOut.some(Boolean) ? [`Not shown here: ${joinParts(leftOut, " and ")}`] : [];
    return [...bulk, ...examples.slice(0, shown), ...note];
  };
  const titled = summaries.map((summary, index) => {
    const titles = operations[index]?.rows?.titles;
    return titles ? { ...summary, titles } : summary;
  });
  const sent = only ? [] : files;
  const shortest = summaryLines(titled, sent).map((line) => line(1));
  const fits = (shown: number): boolean =>
    fitsPrompt([...opening, ...shortest, ...body(shown)], { warning: caution, isSummary: true });
  let shown = operations.some((operation) => operation.rows?.overwrites) ? 1 : 0;
  while (shown < examples.length && fits(shown + 1)) shown += 1;
  const summary = summariseToFit(titled, [...opening, ...body(shown)], caution, sent);
  return { lines: [...opening, ...summary, ...body(shown)], inFull };
}
