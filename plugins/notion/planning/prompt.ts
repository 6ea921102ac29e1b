import { basename } from "node:path";
import { joinParts, plural, quote } from "../../core/index.ts";
import type { PlannedOperation } from "./planner.ts";

/** What the prompt says of one operation. A run keeps it, for the prompt to resume. */
export interface Gist {
  action: string;
  place: string;
  subject?: string;
  danger?: string;
}

/** More places than this for one action share a line. */
const MOST_LINES_PER_ACTION = 2;
const EXAMPLES = 3;
const LONGEST_SUBJECT = 200;

export function gistOf({ action, place, subject, danger }: PlannedOperation): Gist {
  return { action, place: place.label, subject: subject ? quote(subject, LONGEST_SUBJECT) : undefined, danger };
}

function some(names: string[]): string {
  const rest = names.length - EXAMPLES;
  return joinParts([names.slice(0, EXAMPLES).join(", "), rest > 0 && `and ${rest} more`], " ");
}

function linesFor(heading: string, gists: Gist[]): string[] {
  const places = Map.groupBy(gists, ({ place }) => place);
  if (places.size > MOST_LINES_PER_ACTION || gists.every(({ subject }) => !subject)) {
    return [`${heading} ×${gists.length}: ${some([...places.keys()])}`];
  }
  return [...places].map(([place, here]) => {
    const subjects = here.flatMap(({ subject }) => subject ?? []);
    return joinParts([`${heading} ×${here.length} in ${place}`, some(subjects)], ": ");
  });
}

/** Counts by action and target. What destroys something comes first, then the files that leave the machine. */
export function summarise(gists: Gist[], uploads: string[] = []): string[] {
  const groups = [...Map.groupBy(gists, ({ action, danger }) => danger ?? action)];
  const linesOf = (isDangerous: boolean): string[] =>
    groups.flatMap(([heading, group]) => (Boolean(group[0]?.danger) === isDangerous ? linesFor(heading, group) : []));
  const files = uploads.map((path) => quote(basename(path), 60));
  const sent = files.length > 0 ? [`Upload ${plural(files.length, "local file")}: ${some(files)}`] : [];
  return [...linesOf(true), ...sent, ...linesOf(false)];
}
