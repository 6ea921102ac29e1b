import type { Prompt, PromptLine } from "../service/tool.ts";
import { COMMON_MARK, type Markup } from "../text/markdown.ts";
import { head, tail } from "../text/text.ts";

const MAX_TITLE_LENGTH = 80;
/** The host refuses more than 512. */
const MAX_DESCRIPTION_LENGTH = 500;
const MIN_LINE_LENGTH = 70;

/** All that has no shape, but for the selector that colours an emoji. The host would spell out only some of it. */
const UNPRINTABLE = /[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]|(?!(?<=\p{Emoji})\uFE0F)\p{Default_Ignorable_Code_Point}/gu;

export interface ShownPrompt {
  title: string;
  description: string;
  severity: "warning" | "critical";
}

/** How a prompt will be displayed. */
export interface Display {
  /** What it will be rendered as. Default: plain text. */
  markup?: Markup;
  /** What the host will make of a text, since it hides what looks like a secret. */
  mask?: (text: string) => string;
  /** The approver has just been sent all of it. */
  wasSentInFull?: boolean;
}

const NOTES = {
  en: {
    cut: (count: number) => ` (${count} characters not shown)`,
    dropped: (count: number) => `(${count} more lines not shown)`,
    masked: " (partly masked here, not when sent)",
    sentInFull: "All of it is in the message just before this one.",
  },
  zh: {
    cut: (count: number) => `（${count} 个字符未显示）`,
    dropped: (count: number) => `（另有 ${count} 行未显示）`,
    masked: "（此处部分遮蔽，发送时不遮蔽）",
    sentInFull: "完整内容见上一条消息。",
  },
};

type Notes = (typeof NOTES)["en"];

/** A line made ready to show: `words` may be cut, and `note` follows them. */
interface Line {
  label: string;
  words: string;
  isQuoted: boolean;
  note: string;
}

/** On one line, with nothing invisible. */
export function printable(text: string): string {
  return text
    .replaceAll(/\r?\n/g, "⏎")
    .replaceAll(/[\t\p{Zs}]/gu, " ")
    .replaceAll(UNPRINTABLE, (character) => `\\u{${character.codePointAt(0)?.toString(16).toUpperCase()}}`);
}

function prepare(line: PromptLine, { mask }: Display, notes: Notes): Line {
  const isQuoted = typeof line !== "string";
  const typed = printable(isQuoted ? line.text : line);
  // Only the two ends of a very long text can be shown.
  const words = typed.length > 20 * MAX_DESCRIPTION_LENGTH ? typed : (mask?.(typed) ?? typed);
  const label = isQuoted ? `${printable(line.label)}: ` : "";
  return { label, words, isQuoted, note: words === typed ? "" : notes.masked };
}

function spell({ label, words, isQuoted, note }: Line, { markup }: Display): string {
  const quoted = isQuoted ? `“${words}”` : words;
  if (!markup) return label + quoted + note;
  if (markup.wouldChange(label.trimEnd())) return markup.asCode(label + quoted) + note;
  // A closing quote inside the words could pass for their end.
  const needsSpan = markup.wouldChange(quoted) || (isQuoted && words.includes("”"));
  return label + (needsSpan ? markup.asCode(words) : quoted) + note;
}

/** Keeps both ends, since what a text commits the person to often comes last. */
function cut(line: Line, length: number, display: Display, notes: Notes): string {
  const { words } = line;
  const whole = words.length <= length ? spell(line, display) : undefined;
  if (whole !== undefined && whole.length <= length) return whole;
  for (let room = Math.min(length, words.length - 1); room >= 0; room -= 1) {
    const [start, end] = [head(words, Math.ceil(room / 2)), tail(words, Math.floor(room / 2))];
    const note = line.note + notes.cut(words.length - start.length - end.length);
    const text = spell({ ...line, words: `${start}…${end}`, note }, display);
    if (text.length <= length) return text;
  }
  return notes.cut(line.label.length + words.length).trim();
}

/** The longest that any one line may be for all of them to fit. */
export function fairShare(lengths: number[], budget: number): number {
  let room = budget;
  for (const [index, length] of lengths.toSorted((a, b) => a - b).entries()) {
    const share = Math.floor(room / (lengths.length - index)) - 1;
    if (length > share) return share;
    room -= length + 1;
  }
  return Infinity;
}

function fit(all: PromptLine[], budget: number, display: Display, notes: Notes): { lines: string[]; isWhole: boolean } {
  const [lines, lengths]: [Line[], number[]] = [[], []];
  // No more lines are read than could fit at their shortest.
  let least = 0;
  for (const line of all) {
    const prepared = prepare(line, display, notes);
    const { length } = spell(prepared, display);
    least += Math.min(length, MIN_LINE_LENGTH) + 1;
    if (least > budget) break;
    lines.push(prepared);
    lengths.push(length);
  }
  for (let count = lines.length; count > 0; count -= 1) {
    const ending = count < all.length ? [notes.dropped(all.length - count)] : [];
    const share = fairShare(lengths.slice(0, count), budget - ending.join("").length);
    if (share < MIN_LINE_LENGTH) continue;
    const kept = lines.slice(0, count).map((line) => cut(line, share, display, notes));
    const isWhole = share === Infinity && ending.length === 0 && lines.every(({ note }) => !note);
    return { lines: [...kept, ...ending], isWhole };
  }
  return {
    lines: all.length > 0 ? [notes.dropped(all.length)] : [],
    isWhole: all.length === 0,
  };
}

function showTitle(title: string, { markup }: Display): string {
  const words = printable(title);
  for (let length = MAX_TITLE_LENGTH; ; length -= 1) {
    const kept = words.length > length ? `${head(words, length - 1)}…` : words;
    const text = markup?.wouldChange(kept) ? markup.asCode(kept) : kept;
    if (text.length <= MAX_TITLE_LENGTH) return text;
  }
}

/** Fits a prompt into the host's limits. No text in it can start a line of its own. */
export function showPrompt(
  { title, lines, inFull, critical, closing: lastLine, language = "en" }: Prompt,
  warning?: string,
  display: Display = {},
): ShownPrompt & { isWhole: boolean } {
  const notes = NOTES[language];
  const opening = warning
    ? [cut(prepare(`⚠ ${warning}`, display, notes), MAX_DESCRIPTION_LENGTH / 2, display, notes)]
    : [];
  const closing = [lastLine ?? [], display.wasSentInFull ? notes.sentInFull : []].flat();
  const body = fit(lines, MAX_DESCRIPTION_LENGTH - [...opening, "", ...closing].join("\n").length, display, notes);
  const heading = showTitle(title, display);
  return {
    title: heading,
    description: [...opening, ...body.lines, ...closing].join("\n") || heading,
    severity: critical || warning ? "critical" : "warning",
    isWhole: body.isWhole && !inFull,
  };
}

/** Every line, uncut. A line break in someone's words is marked and indented, so it cannot pass for a line of ours. */
export function* linesInFull({ title, lines, inFull, closing }: Prompt): Generator<string> {
  yield printable(title);
  for (const line of inFull?.() ?? lines) {
    yield printable(typeof line === "string" ? line : `${line.label}: “${line.text}”`).replaceAll("⏎", "⏎\n    ");
  }
  if (closing) yield closing;
}

/** Whether a prompt holds these lines uncut, besides core's own. A summary is followed by the note that all was sent. */
export function fitsPrompt(
  lines: Iterable<PromptLine>,
  { warning, closing, isSummary }: { warning?: string; closing?: string; isSummary?: boolean },
): boolean {
  const prompt = { title: "", closing, lines: Iterator.from(lines).take(MAX_DESCRIPTION_LENGTH).toArray() };
  return showPrompt(prompt, warning, { markup: COMMON_MARK, wasSentInFull: isSummary }).isWhole;
}
