// Questions, by their punctuation, and texts that only stand for a reaction.

/** A question further down than this is in a document, not in a message. */
const MAX_READ_LENGTH = 4000;

/** How a reaction reaches a phone that cannot show it: `Liked “Lunch at 1?”`, or `👍 to “Lunch at 1?”`. */
const REACTION_VERBS = [
  "liked|loved|disliked|laughed at|emphasi[sz]ed|questioned",
  String.raw`removed (?:an? (?:like|heart|dislike|laugh|exclamation|question mark|sticker)|\P{L}{1,20}?) from`,
  String.raw`reacted (?:with )?(?:a sticker|\P{L}{1,20}?) to|[\p{Extended_Pictographic}\p{Emoji_Modifier}\uFE0F]+ ?to`,
  "le (?:gusta|gustó|encanta|encantó)|a (?:aimé|adoré)|gillade|älskade|curtiu|adorou",
  "赞了|讚了|喜欢了?|喜歡了?|不喜欢|不喜歡|强调了|強調了",
].join("|");
/** One quotation, and not the stretch from the first of several to the last. */
const QUOTATION = `(?:"(?=[^"]*"$)|[“«「](?![^“«「]*[”»」].))(.*)[”"»」]`;
const REACTION = new RegExp(
  `^(?:${REACTION_VERBS}) ?(?:${QUOTATION}|an? (?:image|photo|movie|video|attachment|audio message))$`,
  "isu",
);

/** Chinese needs no space after the mark, which a link's query or `a?.b` in code must not be mistaken for. */
const SENTENCE_END =
  /(?<=[.!?؟])\s+|(?<=[。！？])(?![。！？?!”」）])|(?<=[?!])(?=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}])/u;
const QUESTION_END = /[?？؟][^\p{L}\p{N}]{0,20}$|(?<!干|幹)[吗嗎][^\p{L}\p{N}]{0,20}$/u;
const WORD = /[\p{L}\p{N}]/u;
/** A question that repeats someone else's. */
const QUOTED_QUESTION = /\S\s*[“"«「][^“”"«»「」]{1,200}[?？]\s?[”"»」][^\p{L}\p{N}]{0,20}$/u;

/** Without code, quoted lines and links, whose question marks are not the sender's. */
function ownSentences(text: string): string[] {
  return text
    .slice(0, MAX_READ_LENGTH)
    .replaceAll(/```[^]*?(?:```|$)/g, "\n")
    .replaceAll(/(?:https?:\/\/|www\.)\S*[^\s?.,!)]/g, "(link)")
    .replaceAll(/`[^`\n?？]*[?？][^`\n]*`/g, "(code)")
    .split("\n")
    .map((line) => line.trim())
    .filter((line) => !line.startsWith(">"))
    .flatMap((line) => line.split(SENTENCE_END));
}

function asks(sentence: string): boolean {
  return WORD.test(sentence) && QUESTION_END.test(sentence) && !QUOTED_QUESTION.test(sentence);
}

/**
 * For a text that only stands for a reaction, the words that it reacts to: perhaps cut short, and empty for an
 * attachment. Such a text answers that message, and asks nothing.
 */
export function reactionTarget(text: string): string | undefined {
  if (text.length > MAX_READ_LENGTH || !/["”»」]| an? /i.test(text)) return undefined;
  // Google Messages pads these with hair spaces and zero-width ones.
  const match = REACTION.exec(
    text
      .replaceAll(/\p{Cf}/gu, "")
      .replaceAll(/[^\S\n]+/g, " ")
      .trim(),
  );
  return match ? (match[1] ?? "").trim() : undefined;
}

/** The sentences of a message that are written as questions, if any are. */
export function questionIn(text: string): string | undefined {
  if (!/[?？؟吗嗎]/.test(text) || reactionTarget(text) !== undefined) return undefined;
  return ownSentences(text).filter(asks).join(" ") || undefined;
}
