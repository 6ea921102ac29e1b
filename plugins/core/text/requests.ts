// Whether a message asks something of its reader, judged by its wording alone.

/** A request further down than this is in a document, not in a message. */
const MAX_READ_LENGTH = 4000;

/** How a reaction reaches a phone that cannot show it: `Liked “Lunch at 1?”`, or `👍 to “Lunch at 1?”`. */
const REACTION_VERBS = [
  "liked|loved|disliked|laughed at|emphasi[sz]ed|questioned",
  String.raw`reacted (?:with )?.{1,20}? to|removed .{1,30}? from|[\p{Extended_Pictographic}\p{Emoji_Modifier}\uFE0F]+ ?to`,
  "le (?:gusta|gustó|encanta|encantó)|a (?:aimé|adoré)|gillade|älskade|curtiu|adorou",
  "赞了|讚了|喜欢了?|喜歡了?|不喜欢|不喜歡|强调了|強調了",
].join("|");
const REACTION = new RegExp(
  `^(?:${REACTION_VERBS}) ?(?:[“"«「](.*)[”"»」]|an? (?:image|photo|movie|video|attachment|audio message))$`,
  "isu",
);

/** Chinese needs no space after the mark, which a link's query or `a?.b` in code must not be mistaken for. */
const SENTENCE_END =
  /(?<=[.!?؟])\s+|(?<=[。！？])(?![。！？?!”」）])|(?<=[?!])(?=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}])/u;
const QUESTION_END = /[?？؟][^\p{L}\p{N}]{0,20}$|(?<!干|幹)[吗嗎][^\p{L}\p{N}]{0,20}$/u;
const WORD = /[\p{L}\p{N}]/u;
/** A question that repeats someone else's. */
const QUOTED_QUESTION = /\S\s*[“"«「][^“”"«»「」]{1,200}[?？]\s?[”"»」][^\p{L}\p{N}]{0,20}$/u;

/** Politeness that asks for nothing: an acceptance, an offer, or the small print of an automatic text. */
const COURTESY = new RegExp(
  [
    String.raw`\b(?:yes|yeah|yep|oh|no),? (?:please|pls|plz)\W*$`,
    String.raw`\b(?:please|kindly) (?:note|find|ignore|disregard|enjoy|accept|be advised|feel free|do not|don['’]t (?!forget))`,
    String.raw`\b(?:let me know|lmk) if (?:you (?:need|have any|want)|there['’]?s anything|there is anything)`,
    String.raw`\b(?:reply|text|txt) stop\b`,
    "请勿|請勿|请忽略|請忽略|请放心|請放心|请知悉|請知悉|退订|退訂|拒收",
  ].join("|"),
  "i",
);

const REQUEST = new RegExp(
  [
    String.raw`(?<!\b(?:to|you|they) )\b(?:please|pls|plz|kindly)\b`,
    String.raw`(?:^|[,:;] |\b(?:hey|hi|also|and|but|so|ok) )(?:can|could|would|will|did|do|are|have) (?:you|u) \w`,
    String.raw`(?<!\b(?:to|they|he|she|who|will) )\b(?:let (?:me|us) know|get back to (?:me|us))\b|\b(?:lmk|rsvp)\b`,
    String.raw`(?:^|[,:;] )(?:(?:call|text|ring|send|tell|email|remind) (?:me|us)|remember to|make sure (?:to|you))\b`,
    String.raw`(?:^|[,:;] |\b(?:and|but|also|oh) )(?:don['’]?t|do not) forget\b|\b(?:i|we) need you to\b`,
    String.raw`\bpor favor\b|\bs['’]il (?:te|vous) pla[iî]t\b|\bper favore\b|\bbitte \w{3}|\bvänligen\b|\bsnälla\b`,
    "(?<![申邀聘宴])[请請](?![假客了求])|麻[烦煩][你您]|[帮幫]我(?!.*了)|[别別]忘了|(?<!我还?|不)[记記]得(?![我你])|能不能|可不可以|要不要",
    "ください|お願い|주세요",
  ].join("|"),
  "i",
);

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
  if (!WORD.test(sentence)) return false;
  if (QUESTION_END.test(sentence)) return !QUOTED_QUESTION.test(sentence);
  return REQUEST.test(sentence) && !COURTESY.test(sentence);
}

/**
 * For a text that only stands for a reaction, the words that it reacts to: perhaps cut short, and empty for an
 * attachment. Such a text answers that message, and asks nothing.
 */
export function reactionTarget(text: string): string | undefined {
  if (text.length > MAX_READ_LENGTH) return undefined;
  // Google Messages pads these with hair spaces and zero-width ones.
  const match = REACTION.exec(
    text
      .replaceAll(/\p{Cf}/gu, "")
      .replaceAll(/[^\S\n]+/g, " ")
      .trim(),
  );
  return match ? (match[1] ?? "").trim() : undefined;
}

/** The sentences of a message that ask a question or ask for something to be done, if any do. */
export function requestIn(text: string): string | undefined {
  if (reactionTarget(text) !== undefined) return undefined;
  return ownSentences(text).filter(asks).join(" ") || undefined;
}
