/** A shorter string is no real key, and removing it would shred ordinary words. */
const MIN_SECRET_LENGTH = 6;

export type Redact = (text: string) => string;

/** A character as it is, or as JSON (perhaps inside JSON) or a URL may spell it. */
function spellingsOf(character: string): string {
  const plain = RegExp.escape(character);
  if (!/^[ -~]$/.test(character) || /\w/.test(character)) return plain;
  const code = character.charCodeAt(0).toString(16);
  return String.raw`(?:\\{0,3}${plain}|(?:\\{1,2}u00|%)(?:${code}|${code.toUpperCase()}))`;
}

export function createRedactor(secrets: string[]): Redact {
  // Longest first, so that a key which contains another leaves nothing behind.
  const ordered = secrets.filter(({ length }) => length >= MIN_SECRET_LENGTH).toSorted((a, b) => b.length - a.length);
  if (ordered.length === 0) return (text) => text;
  const pattern = new RegExp(ordered.map((secret) => Array.from(secret, spellingsOf).join("")).join("|"), "g");
  return (text) => text.replaceAll(pattern, "[redacted]");
}
