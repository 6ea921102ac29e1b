/** A shorter string is no real key, and removing it would shred ordinary words. */
const SHORTEST_SECRET = 6;

export type Redact = (text: string) => string;

/** Removes each secret as it is, and as JSON or a URL would spell it. */
export function createRedactor(secrets: string[]): Redact {
  const spellings = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => {
      const escaped = JSON.stringify(secret).slice(1, -1);
      return [secret, escaped, escaped.replaceAll("/", "\\/"), encodeURIComponent(secret.toWellFormed())];
    });
  // Longest first, so that a key which contains another leaves nothing behind.
  const ordered = [...new Set(spellings)].toSorted((a, b) => b.length - a.length);
  return (text) => ordered.reduce((rest, spelling) => rest.replaceAll(spelling, "[redacted]"), text);
}
