import { clip, fitsPrompt, fold, joinParts, oneLine, type Prompt, type PromptLine } from "../../core/index.ts";
import { INBOX, type Project } from "../model/project.ts";
import type { NamedTask } from "../model/task.ts";

/** What a list leaves free for a warning, or for a short step of the same group. */
const SPARE_ROOM = "x".repeat(110);
/** Names are cut to the first of these lengths at which all fit. */
const NAME_LENGTHS = [80, 40, 30, 24, 20, 16];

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

function namesLine(tasks: Listed[], length: number, count = tasks.length): string {
  const names = tasks.slice(0, count).map(({ name }) => clip(name, length));
  return `Tasks: ${names.join("; ")}${count < tasks.length ? `; and ${tasks.length - count} more` : ""}`;
}

/** What is done, once, and then every task. Where room is short `gist` stands for the particulars, and long names are cut. */
export function listPrompt(
  title: string,
  opening: PromptLine[],
  tasks: Listed[],
  closing: PromptLine[] = [],
  gist: string[] = [],
): Prompt {
  const all = [...opening, ...listInFull(tasks), ...closing];
  if (fitsPrompt([...all, SPARE_ROOM], {})) return { title, lines: all };
  const fits = (names: string): boolean =>
    fitsPrompt([...opening, ...gist, names, ...closing, SPARE_ROOM], { isSummary: true });
  const shortened = [
    ...NAME_LENGTHS.map((length) => namesLine(tasks, length)),
    ...[12, 8, 4].map((count) => namesLine(tasks, 30, count)),
  ];
  return {
    title,
    lines: [...opening, ...gist, shortened.find(fits) ?? namesLine(tasks, 30), ...closing],
    inFull: () => all,
  };
}
