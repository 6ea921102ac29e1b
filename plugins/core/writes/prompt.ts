import { head } from "../text/text.ts";

const TITLE_LIMIT = 80;
/** The host refuses more than 512, and may mask a word that looks like a secret with something longer. */
const DESCRIPTION_LIMIT = 500;
const SHORTEST_CUT = 70;

/** What the host would spell out as `\u{…}`. Doing it here keeps the length known. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\u115F\u1160\u3164\uFFA0]/gu;

/** A line in our own words, or someone's exact words, which core puts in quotes after the label. */
export type PromptLine = string | { label: string; text: string };

export interface Prompt {
  /** The action, such as "Send a Signal message". */
  title: string;
  /** Most important first. Long lines are cut evenly, and the last ones dropped, always with a note. */
  lines: PromptLine[];
  /** For what destroys something or hands out access. */
  critical?: boolean;
  /** The language of core's own notes. Default English. */
  language?: "en" | "zh";
}

export interface ShownPrompt {
  title: string;
  description: string;
  severity: "warning" | "critical";
}

const NOTES = {
  en: {
    cut: (count: number) => ` [${count} more characters not shown]`,
    dropped: (count: number) => `[${count} more lines not shown]`,
  },
  zh: {
    cut: (count: number) => ` [另有 ${count} 个字符未显示]`,
    dropped: (count: number) => `[另有 ${count} 行未显示]`,
  },
};

type Notes = (typeof NOTES)["en"];

function printable(text: string): string {
  return text
    .replaceAll(/\r?\n/g, "⏎")
    .replaceAll(/[\t\p{Zs}]/gu, " ")
    .replaceAll(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16).toUpperCase()}}`);
}

function spell(line: PromptLine): string {
  return printable(typeof line === "string" ? line : `${line.label}: “${line.text}”`);
}

function cut(line: string, length: number, notes: Notes): string {
  if (line.length <= length) return line;
  const closing = line.endsWith("”") ? "”" : "";
  const kept = head(line, length - notes.cut(line.length).length - 2);
  return `${kept}…${closing}${notes.cut(line.length - closing.length - kept.length)}`;
}

/** The longest that any one line may be for all of them to fit. */
function fairShare(lines: string[], budget: number): number {
  let room = budget;
  const lengths = lines.map((line) => line.length).toSorted((a, b) => a - b);
  for (const [index, length] of lengths.entries()) {
    const share = Math.floor(room / (lengths.length - index)) - 1;
    if (length > share) return share;
    room -= length + 1;
  }
  return Infinity;
}

function fit(lines: string[], budget: number, notes: Notes): string[] {
  for (let count = Math.min(lines.length, budget); count > 0; count -= 1) {
    const kept = lines.slice(0, count);
    const ending = count < lines.length ? [notes.dropped(lines.length - count)] : [];
    const share = fairShare(kept, budget - ending.join("").length);
    if (share >= SHORTEST_CUT) return [...kept.map((line) => cut(line, share, notes)), ...ending];
  }
  return lines.length > 0 ? [notes.dropped(lines.length)] : [];
}

/** Fits a prompt into the host's limits. No text in it can start a line of its own. */
export function showPrompt({ title, lines, critical, language = "en" }: Prompt, warning?: string): ShownPrompt {
  const notes = NOTES[language];
  const opening = warning ? [cut(printable(`⚠ ${warning}`), DESCRIPTION_LIMIT / 2, notes)] : [];
  const body = fit(lines.map(spell), DESCRIPTION_LIMIT - opening.join("").length - 1, notes);
  const heading = printable(title);
  return {
    title: heading.length > TITLE_LIMIT ? `${head(heading, TITLE_LIMIT - 1)}…` : heading,
    description: [...opening, ...body].join("\n") || head(heading, TITLE_LIMIT),
    severity: critical || warning ? "critical" : "warning",
  };
}
