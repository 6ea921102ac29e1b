import { oneLine } from "../../core/index.ts";
import { codeBlocks } from "../client/html.ts";

const LONGEST_TOPIC = 100;
const LONGEST_READ = 4000;
const MOST_ITEMS = 20;
const MOST_SUBJECTS = 5;

const SUBJECT = /^[*_]*re[*_]*[:：][*_\s]*(\S.*)$/i;
const ITEM = /^([\d０-９]{1,2})(?:[.)]\s+|[．、）]\s*)(\S.*)$/;
const SENTENCE_END = /(?<=[.!?؟])\s+|(?<=[。！？])/;
const QUESTION_END = /[?？؟][^\p{L}\p{N}]{0,20}$/u;
const CLOSING = /\b(done|fixed|shipped|resolved|solved)\b|搞定|已(完成|解决|修复)/i;
const HEDGE = /\b(not|never|almost|nearly|once|when|if|until|will|be|get|should|needs?)\b|n['’]t|['’]ll|[没未不]/i;

/** What a piece of text does to the thread that it belongs to. */
export interface Statement {
  /** Its first words. */
  opening: string;
  question: string | undefined;
  /** It says something besides asking. */
  tells: boolean;
  /** It says that a matter is done. */
  closes: boolean;
}

/** The signs of structure in one message. */
export interface Cues extends Statement {
  /** The topics of its `Re:` lines. */
  subjects: string[];
  items: (Statement & { number: number })[];
}

export function toTopic(text: string): string {
  return oneLine(text.replaceAll("**", ""), LONGEST_TOPIC);
}

/** Without code, quoted lines and links, whose question marks and numbers are not the sender's. */
function ownLines(whole: string): string[] {
  const text = whole.slice(0, LONGEST_READ);
  return codeBlocks(text)
    .reduceRight((rest, { start, end }) => rest.slice(0, start) + rest.slice(end), text)
    .replaceAll(/https?:\/\/\S*[^\s?.,!)]/g, "(link)")
    .replaceAll(/`[^`\n?？]*[?？][^`\n]*`/g, "(code)")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => line !== "" && !line.startsWith(">"));
}

function statementIn(lines: string[]): Statement {
  const sentences = lines.flatMap((line) => line.split(SENTENCE_END));
  const asks = (sentence: string): boolean => QUESTION_END.test(sentence) && /[\p{L}\p{N}]/u.test(sentence);
  const told = sentences.filter((sentence) => !QUESTION_END.test(sentence));
  return {
    opening: toTopic(lines[0] ?? ""),
    question: toTopic(sentences.filter(asks).join(" ")) || undefined,
    tells: told.length > 0 || sentences.length === 0,
    closes: told.some((sentence) => CLOSING.test(sentence) && !HEDGE.test(sentence)),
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
      .slice(0, MOST_SUBJECTS),
    items: items.slice(0, MOST_ITEMS),
  };
}
