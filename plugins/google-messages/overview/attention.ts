// What in the end of a chat needs the person, and what they are waiting for.
import { DAY, nameKey, requestIn } from "../../core/index.ts";
import type { Directory } from "../model/directory.ts";
import { isReactionText, type Message, wasSaid } from "../model/message.ts";
import type { Chat } from "../model/people.ts";

/** The archive marks a chat as unread, and not its texts. Those this close to the latest are taken to be. */
const UNREAD_SPAN_MS = 2 * DAY;
const MAX_SHORT_CODE_DIGITS = 6;
/** What a phone calls its owner when it has no name for them. */
const PLACEHOLDER_NAMES = new Set(["me", "you", "self"]);
/** Names that are also everyday words, and so address nobody unless they are marked or set apart. */
const WORD_NAMES = new Set(["will", "may", "mark", "bill", "grace", "hope", "sue", "rob", "pat", "art", "an", "he"]);

export interface Owner {
  ids: Set<string>;
  /** Finds their first or whole name in the name key of a text. */
  mention: RegExp | undefined;
}

/** Each list is newest first. */
export interface Attention {
  /** Unread, and for the person to read. */
  unread: Message[];
  /** Read, and still unanswered. */
  asked: Message[];
  /** The person's own requests that nobody has answered. */
  waiting: Message[];
}

function mentionOf(name: string): string {
  const escaped = RegExp.escape(name);
  if (WORD_NAMES.has(name)) return `@${escaped}\\b|(?:^|[.!?] )${escaped}[,:]|, ${escaped}[?!.]`;
  return /^[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}]/u.test(name)
    ? escaped
    : `(?<![\\p{L}\\p{N}])${escaped}(?![\\p{L}\\p{N}])`;
}

export function ownerIn({ owner }: Directory): Owner {
  const wholeNames = [...new Set(owner.map(({ name }) => name))].map(nameKey);
  const names = new Set(wholeNames.flatMap((name) => [name, name.split(" ")[0] ?? ""]));
  const usable = [...names].filter((name) => /\p{L}.|.\p{L}/u.test(name) && !PLACEHOLDER_NAMES.has(name));
  return {
    ids: new Set(owner.map(({ id }) => id)),
    mention: usable.length > 0 ? new RegExp(usable.map(mentionOf).join("|"), "u") : undefined,
  };
}

/** A reaction from the other side. One with no names is theirs, unless a group leaves it open whose it is. */
function isAnsweredByReaction({ reactions, fromMe }: Message, { isGroup }: Chat, owner: Owner): boolean {
  return reactions.some(({ by }) => {
    return by.length === 0 ? fromMe || !isGroup : by.some((id) => owner.ids.has(id) !== fromMe);
  });
}

/** A bank or a courier, which is read and never answered. */
function isAutomatic({ isGroup, participants }: Chat): boolean {
  const numbers = participants.filter(({ isMe, number }) => !isMe && number).map(({ number }) => number);
  const isShortCode = (number: string): boolean => number.replaceAll(/\D/g, "").length <= MAX_SHORT_CODE_DIGITS;
  return !isGroup && numbers.length > 0 && numbers.every(isShortCode);
}

/** The texts since the other side last spoke, which are all one side's. */
function lastRun(said: Message[]): Message[] {
  const end = said.findIndex(({ fromMe }) => fromMe !== said[0]?.fromMe);
  return end === -1 ? said : said.slice(0, end);
}

/** `latest` is newest first. `ownIds` are the person's texts, as far as any of `latest` replies to one. */
export function attentionIn(chat: Chat, latest: Message[], ownIds: Set<string>, owner: Owner): Attention {
  const said = latest.filter(wasSaid);
  const isOpen = (message: Message): boolean => !isReactionText(message) && !isAnsweredByReaction(message, chat, owner);
  const asks = (message: Message): boolean => requestIn(message.body) !== undefined;
  const isAddressed = ({ body, replyTo }: Message): boolean =>
    !chat.isGroup || ownIds.has(replyTo) || (owner.mention?.test(nameKey(body)) ?? false);

  const { own = [], theirs = [] } = Object.groupBy(lastRun(said).filter(isOpen), ({ fromMe }) =>
    fromMe ? "own" : "theirs",
  );
  const forMe = theirs.filter(isAddressed);
  const unreadSince = chat.isGroup ? -Infinity : (forMe[0]?.sentAt ?? 0) - UNREAD_SPAN_MS;
  const unread = chat.unread ? forMe.filter(({ sentAt }) => sentAt >= unreadSince) : [];
  const asked = forMe.filter((message) => !unread.includes(message) && asks(message));
  if (isAutomatic(chat)) return { unread, asked: chat.unread ? asked : [], waiting: [] };
  return { unread, asked, waiting: own.filter(asks) };
}
