// What can be told of a chat or a message in any language.
import { nameKey } from "../input/names.ts";
import { phoneDigits } from "../input/phone.ts";
import type { InboxChat } from "./model.ts";

const MAX_READ_LENGTH = 1000;
const MAX_STOCK_LENGTH = 200;
/** Words that turn up whole in this many chats are a greeting, a thank-you or a template. */
const MIN_STOCK_CHATS = 3;

/** A short code, or one of China's service numbers. */
const SERVICE_NUMBER = /^(?:\d{3,6}|(?:\+?86)?106\d+)$/;
/** A link, a one-time code, or a carrier's word for opting out. */
const MACHINE_SIGN =
  /https?:\/\/|www\.|\w\.[a-z]{2,}\/\w|(?<![\d.,])(?:\d{5,8}|\d{3}-\d{3})(?![.,-]?\d)|\bSTOP\b|退订|拒收/;

/** What a phone calls its owner when it has no name for them. */
const PLACEHOLDER_NAMES = new Set(["me", "you", "self"]);
/** Names that are also everyday words, and so address nobody unless they are marked or set apart. */
const WORD_NAMES = new Set(["will", "may", "mark", "bill", "grace", "hope", "sue", "rob", "pat", "art", "an", "he"]);

/** A number that no person has, or a sender's name in place of one. */
function isServiceNumber(number: string): boolean {
  return SERVICE_NUMBER.test(phoneDigits(number) ?? "") || /^[a-z][\w .&-]{1,10}$/i.test(number);
}

/** A stranger counts only if nothing that they sent reads as a person's. A pin overrules everything. */
export function isAutomatic(
  { isPinned, isOneWay, isGroup, name, partner, messages }: InboxChat,
  isKnown: boolean,
): boolean {
  if (isPinned || isOneWay || isGroup) return isOneWay && !isPinned;
  const numbers = partner.numbers.length === 0 && phoneDigits(name) ? [name] : partner.numbers;
  if (numbers.length > 0 && numbers.every(isServiceNumber)) return true;
  return !isKnown && messages.every(({ text }) => MACHINE_SIGN.test(text.slice(0, MAX_READ_LENGTH)));
}

function namePattern(name: string): string {
  const escaped = RegExp.escape(name);
  if (WORD_NAMES.has(name)) return `@${escaped}\\b|(?:^|[.!?] )${escaped}[,:]|, ${escaped}[?!.]`;
  if (/^[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]/u.test(name)) return escaped;
  const letter = String.raw`[[\p{L}\p{N}]--[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]]`;
  return `(?<!${letter})${escaped}(?!${letter})`;
}

/** Tells whether a text holds one of these names, whole or by its first word. */
export function nameFinder(names: string[]): (text: string) => boolean {
  const forms = new Set(names.map(nameKey).flatMap((name) => [name, name.split(" ")[0] ?? ""]));
  const usable = [...forms].filter((name) => /\p{L}.|.\p{L}/u.test(name) && !PLACEHOLDER_NAMES.has(name));
  const pattern = new RegExp(usable.map(namePattern).join("|"), "v");
  return (text) => usable.length > 0 && pattern.test(nameKey(text.slice(0, MAX_READ_LENGTH)));
}

function lettersIn(text: string): string {
  return text
    .slice(0, MAX_STOCK_LENGTH)
    .toLowerCase()
    .replaceAll(/\P{L}+/gu, "");
}

/** Tells whether a text says little: it has no letters, or this account's chats are full of it. */
export function stockFinder(chats: InboxChat[]): (text: string) => boolean {
  const counts = new Map<string, number>();
  for (const { messages } of chats) {
    for (const letters of new Set(messages.map(({ text }) => lettersIn(text)))) {
      counts.set(letters, (counts.get(letters) ?? 0) + 1);
    }
  }
  return (text) => lettersIn(text) === "" || (counts.get(lettersIn(text)) ?? 0) >= MIN_STOCK_CHATS;
}
