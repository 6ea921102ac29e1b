import { oneLine, questionIn } from "../../core/index.ts";
import { codeBlocks } from "../format/excerpts.ts";

const MAX_TOPIC_LENGTH = 100;
const MAX_READ_LENGTH = 4000;
const MAX_ITEMS = 20;
const MAX_SUBJECTS = 5;

const SUBJECT = /^[*_]*re[*_]*[:：][*_\s]*(\S.*)$/i;
const ITEM = /^([\d０-９]{1,2})(?:[.)]\s+|[．、）]\s*)(\S.*)$/;
const SENTENCE_END = /(?<=[.!?؟])\s+|(?<=[。！？])/;
const QUESTION_MARK = /[?？؟](?!\w)/;
const CLOSING = /\b(?:done|fixed|shipped|resolved|solved)\b|搞定|已经?(?:完成|解决|修复)/gi;
/** All that may stand beside a closing word. Any other word could turn it round, as in "done waiting". */
const BESIDE_CLOSING =
  /\b(?:ok(?:ay)?|ye[sp]|(?:all|it|that|this)(?: is)?|now|just|and|i|we|have|thanks)(?:['’](?:s|ve))?\b|好的|谢谢|已经|[都了啦]/gi;
/** The subject before a remark, as in "Re: tent - done". */
const LABEL = /^re[:：][^:：]*?(?: [-–—] |[:：])/i;

/** What a piece of text does to the thread that it belongs to. */
export interface Statement {
  /** Its first words. */
  opening: string;
  /** Its questions. */
  request: string | undefined;
  /** It holds more than questions, so it may be an answer. */
  tells: boolean;
  /** It says that a matter is done, and nothing else. */
  closes: boolean;
}

/** The signs of structure in one message. */
export interface Cues extends Statement {
  /** The topics of its `Re:` lines. */
  subjects: string[];
  items: (Statement & { number: number })[];
}

export function toTopic(text: string): string {
  return oneLine(text.slice(0, MAX_READ_LENGTH).replaceAll("**", ""), MAX_TOPIC_LENGTH);
}

/** Without code and quoted lines, whose numbers and subjects are not the sender's. */
function ownLines(whole: string): string[] {
  const text = whole.slice(0, MAX_READ_LENGTH);
  return codeBlocks(text)
    .reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text)
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith(">"));
}

function saysDone(sentences: string[]): boolean {
  const words = sentences.map((sentence) => sentence.replace(LABEL, "")).join(" ");
  const rest = words.replaceAll(CLOSING, " ");
  return rest !== words && !/[\p{L}\p{N}]/u.test(rest.replaceAll(BESIDE_CLOSING, ""));
}

function statementIn(lines: string[]): Statement {
  const sentences = lines.flatMap((line) => line.split(SENTENCE_END));
  const told = sentences.filter((sentence) => !QUESTION_MARK.test(sentence));
  return {
    opening: toTopic(lines[0] ?? ""),
    request: toTopic(questionIn(lines.join("\n")) ?? "") || undefined,
    tells: told.length > 0 || sentences.length === 0,
    closes: saysDone(told),
  };
}

export function cuesIn(text: string): Cues {
  const lines = ownLines(text);
  const items = lines.flatMap((line) => {
    const [, number, words] = ITEM.exec(line) ?? [];
    return number && words ? { ...statementIn([words]), number: Number(number.normalize("NFKC")) } : [];
  });
  // A subject ends where the remark on it begins: "Re: the venue - booked".
  const subjects = lines.flatMap(
    (line) => SUBJECT.exec(line)?.[1]?.split(/\*\*| [-–—] |[:：,，.。?？](?: |$)/)[0] ?? [],
  );
  return {
    ...statementIn(lines.filter((line) => !ITEM.test(line))),
    subjects: subjects
      .map(toTopic)
      .filter((subject) => subject !== "")
      .slice(0, MAX_SUBJECTS),
    items: items.slice(0, MAX_ITEMS),
  };
}
