import { nameKey, phoneDigits } from "../../core/index.ts";
import type { Mention, User } from "../model.ts";

/** An @ that is no part of an address, and as much of its line as a name can take. Code and links are passed over. */
const AT_SIGN = /```[^]*?```|`[^`\n]*`|\[[^[\]\n]*\]\(|(?<![\w./@])@(?=(?<after>[\p{L}\p{N}+][^\n@]{0,59}))/gu;
const WORD = /\p{sc=Han}|[^\P{L}\p{sc=Han}](?:[^\P{L}\p{sc=Han}]|[\p{M}\p{N}])*|\p{N}+/gu;

export interface Mentions {
  found: (Mention & { user: User })[];
  /** What looks like a mention, but fits no member or several. */
  plain: string[];
}

function keysOf({ name = "", username = "", phoneNumber = "" }: User): string[] {
  const [whole, digits = ""] = [nameKey(name), phoneDigits(phoneNumber)];
  return [...new Set([whole, whole.split(" ")[0] ?? "", nameKey(username.replace(/^@/, "")), digits, digits.slice(1)])];
}

/** The members that a text names after an @. The longest name that fits counts. */
export function findMentions(text: string, members: User[]): Mentions {
  const entries = members.flatMap((user) => keysOf(user).map((key) => ({ key, user })));
  const byKey = Map.groupBy(entries, ({ key }) => key);
  const found = new Map<string, Mentions["found"][number]>();
  const plain = new Set<string>();
  for (const after of new Set([...text.matchAll(AT_SIGN)].flatMap(({ groups }) => groups?.after ?? []))) {
    const names = [...after.matchAll(WORD)].map(({ index, 0: word }) => after.slice(0, index + word.length));
    const name = names.findLast((each) => byKey.has(nameKey(each)));
    const [only, another] = (name && byKey.get(nameKey(name))) || [];
    const words = `@${name ?? names[0] ?? ""}`;
    if (only && !another) found.set(words, { words, userID: only.user.id, user: only.user });
    // "Meet @7" names nobody.
    else if (/\p{L}/u.test(words)) plain.add(words);
  }
  return { found: [...found.values()], plain: [...plain] };
}
