/** Words that only label a value in a line. A row has a field's name in their place. */
const LABELS = /^(also|with|conversation|utc|system|unanswered|active|characters|message|content|cannot|undone)$/;

const wordsOf = (text: string) =>
  text
    .replaceAll("\\n", " ")
    .toLowerCase()
    .match(/\p{L}{3,}|\p{Script=Han}+|\d+/gu) ?? [];

/** The words and numbers of `said` that `received` lacks. */
export function wordsMissing(said: string, received: string) {
  const found = received.toLowerCase();
  return [...new Set(wordsOf(said))].filter((word) => !found.includes(word) && !LABELS.test(word));
}
