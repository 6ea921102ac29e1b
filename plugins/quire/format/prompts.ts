import { fitsPrompt, fold, joinParts, oneLine, type Prompt, type PromptLine } from "../../core/index.ts";
import { INBOX, type Project } from "../model/project.ts";
import type { NamedTask } from "../model/task.ts";

/** What a list leaves free for a warning, or for a short step of the same group. */
const SPARE_ROOM = "x".repeat(90);
/** Names are cut to the first of these lengths at which all fit. */
const NAME_LENGTHS = [80, 50, 40, 34, 30, 27, 24, 22, 20, 18, 16];
/** Failing that, so many of them are given. */
const SAMPLE_SIZES = [12, 8, 4];

/** A task in a list, with the particulars that give way first. */
export interface Listed extends Pick<NamedTask, "slug" | "ref" | "name"> {
  details?: PromptLine[];
}

export function shownRef(ref: string): string {
  return ref.replace(/^-\//, `${INBOX.name} `);
}

export function taskPromptLine(label: string, { ref, name }: Pick<NamedTask, "ref" | "name">): PromptLine {
  return { label: joinParts([label, shownRef(ref)], " "), text: name };
}

/** For a sentence of a prompt. */
export function promptName({ ref, name }: Pick<NamedTask, "ref" | "name">): string {
  return `${shownRef(ref)} “${oneLine(name, 40)}”`;
}

/** With its slug only where that says more than its name. */
export function projectName({ name, slug }: Pick<Project, "name" | "slug">): string {
  const isPlain = slug === INBOX.slug || fold(slug.replaceAll(/[_-]/g, " ")) === fold(name);
  return isPlain ? oneLine(name) : `${oneLine(name)} (${slug})`;
}

function listInFull(tasks: Listed[]): PromptLine[] {
  return [...Map.groupBy(tasks, ({ slug }) => slug)].flatMap(([slug, own]) => [
    `In ${slug === INBOX.slug ? "the Inbox" : slug}:`,
    ...own.flatMap(({ ref, name, details = [] }) => {
      const remarks = details.filter((line) => typeof line === "string").join(", ");
      const label = joinParts([ref.replace(`${slug}/`, ""), remarks && `(${remarks})`], " ");
      return [{ label, text: name }, ...details.filter((line) => typeof line !== "string")];
    }),
  ]);
}

/** It keeps both ends, since the names in one list often begin alike. */
function shortName(name: string, length: number): string {
  const letters = Array.from(oneLine(name, 200));
  const half = Math.floor(length / 2);
  return letters.length <= length
    ? letters.join("")
    : [...letters.slice(0, half), "…", ...letters.slice(half + 1 - length)].join("");
}

function namesLine(names: string[], length: number, count = names.length): string {
  const shown = names.slice(0, count).map((name) => shortName(name, length));
  return `Tasks: ${shown.join("; ")}${count < names.length ? `; and ${names.length - count} more` : ""}`;
}

/** All the lines if they fit. Otherwise what `summary` makes of a line of names, which are cut only as far as need be. */
export function fittedPrompt(
  title: string,
  all: PromptLine[],
  names: string[],
  summary: (names: string) => PromptLine[],
): Prompt {
  if (fitsPrompt([...all, SPARE_ROOM], {})) return { title, lines: all };
  const shorter = [
    ...NAME_LENGTHS.map((length) => namesLine(names, length)),
    ...SAMPLE_SIZES.map((count) => namesLine(names, 30, count)),
  ];
  const line = shorter.find((each) => fitsPrompt([...summary(each), SPARE_ROOM], { isSummary: true }));
  return { title, lines: summary(line ?? namesLine(names, 30)), inFull: () => all };
}

/** What is done, once, and then every task. Where room is short, `gist` stands for their particulars. */
export function listPrompt(
  title: string,
  opening: PromptLine[],
  tasks: Listed[],
  closing: PromptLine[] = [],
  gist: string[] = [],
): Prompt {
  const all = [...opening, ...listInFull(tasks), ...closing];
  return fittedPrompt(
    title,
    all,
    tasks.map(({ name }) => name),
    (names) => [...opening, ...gist, names, ...closing],
  );
}
