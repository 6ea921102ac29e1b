import {
  type Details,
  formatTime,
  head,
  joinParts,
  listSome,
  nameKey,
  oneLine,
  phoneDigits,
  quote,
} from "../core/index.ts";
import type { Directory } from "./model/directory.ts";
import { attachmentOf, directionOf, labelsOf, type Message } from "./model/message.ts";
import { type Chat, directChats, type Person } from "./model/people.ts";

const MAX_NAME_LENGTH = 60;
const MAX_LISTED = 5;

export const CLI_NOTE =
  "Read through gmcli: chat aliases are unknown, and a chat's time or latest text may be missing.";

export function showName(name: string): string {
  return name ? quote(name, MAX_NAME_LENGTH) : "unknown";
}

/** A sender can put words where a number belongs. */
function showNumber(number: string): string {
  return oneLine(phoneDigits(number) ?? "", 30) || quote(number, 30);
}

function listFew<Item>(items: Item[], show: (item: Item) => string): string {
  return listSome(items.slice(0, MAX_LISTED).map(show), MAX_LISTED, items.length);
}

/** The other people who have one of this person's numbers. */
function sharersOf(person: Person, directory: Directory): Person[] {
  return [...new Set(person.numbers.flatMap((number) => directory.holdersOf(number)))].filter(
    (other) => other !== person,
  );
}

/** Points out one number under two names, since it may not be the person who is meant that wrote. */
export function sharedNumberNote(person: Person, directory: Directory): string | undefined {
  const sharers = sharersOf(person, directory);
  if (sharers.length > 0) return `shares a number with ${listFew(sharers, ({ name }) => showName(name))}`;
  const names = person.savedNames.filter((name) => !phoneDigits(name));
  if (new Set(names.map(nameKey)).size < 2) return undefined;
  return `has one number under several names: ${listFew(names, showName)}`;
}

export function personLine(person: Person, directory: Directory): string {
  const { name, names, numbers, chats } = person;
  const [direct, groups] = [directChats(person), chats.filter(({ isGroup }) => isGroup)];
  const showId = ({ id }: Chat): string => oneLine(id);
  return joinParts([
    joinParts([showName(name), names.length > 1 && `(also ${listFew(names.slice(1), showName)})`], " "),
    listFew(numbers, showNumber),
    sharedNumberNote(person, directory),
    direct.length > 0 && `chat ${listFew(direct, showId)}`,
    groups.length > 0 && `in group ${listFew(groups, showId)}`,
  ]);
}

export const PERSON_FIELDS = [
  "display_name",
  "names",
  "numbers",
  "participant_ids",
  "chat_ids",
  "group_ids",
  "shares_number_with",
  "warning",
];

export function personItem(person: Person, directory: Directory): Details {
  const { name, names, numbers, ids, chats } = person;
  const sharers = sharersOf(person, directory).map((other) => other.name);
  return {
    display_name: name,
    names,
    numbers,
    participant_ids: ids,
    chat_ids: chats.map(({ id }) => id),
    group_ids: chats.flatMap(({ id, isGroup }) => (isGroup ? id : [])),
    shares_number_with: sharers.length > 0 ? sharers : undefined,
    warning: sharers.length > 0 ? undefined : sharedNumberNote(person, directory),
  };
}

export function chatLine(chat: Chat, directory: Directory, timeZone: string): string {
  const members = directory.membersOf(chat);
  const isMember = (id: string): boolean => members.some(({ ids }) => ids.includes(id));
  const numbers = (): string[] => chat.participants.flatMap(({ id, number }) => (isMember(id) && number) || []);
  return joinParts([
    showName(directory.chatName(chat.id)),
    chat.isGroup
      ? `group with ${listFew(members, ({ name }) => showName(name)) || "unknown members"}`
      : listFew(numbers(), showNumber),
    chat.unread && "unread",
    chat.pinned && "pinned",
    chat.lastAt > 0 && formatTime(chat.lastAt, timeZone),
  ]);
}

export const CHAT_FIELDS = ["chat_id", "name", "is_group", "unread", "pinned", "last_message_at", "members"];

export function chatItem(chat: Chat, directory: Directory): Details {
  return {
    chat_id: chat.id,
    name: directory.chatName(chat.id),
    is_group: chat.isGroup,
    unread: chat.unread,
    pinned: chat.pinned,
    last_message_at: chat.lastAt > 0 ? new Date(chat.lastAt).toJSON() : undefined,
    members: directory.membersOf(chat).map(({ name, numbers }) => ({ name, numbers })),
  };
}

/** Empty for a notice, and for a sender whom the archive does not know. */
export function senderName(message: Message, directory: Directory): string {
  const direction = directionOf(message);
  if (direction === "notice") return "";
  return direction === "incoming" ? (directory.senderOf(message)?.name ?? "") : "me";
}

/** At most `length` characters of a body, starting a little before the place that `focus` gives. */
export function excerpt(body: string, length: number, focus?: () => number): string {
  if (body.length <= length) return quote(body);
  const from = Math.max((focus?.() ?? 0) - Math.floor(length / 4), 0);
  const part = head(body.slice(from), length);
  const shown = `${from > 0 ? "…" : ""}${part}${from + part.length < body.length ? "…" : ""}`;
  return `${quote(shown)} (cut from ${body.length} characters: see gmessages_get_message)`;
}

/** Who said it, and how. Only the owner appears without quotes, so no contact can be named to pass for them. */
export function messageLine(message: Message, directory: Directory, words: string): string {
  const speaker = {
    incoming: `incoming ${showName(senderName(message, directory))}`,
    outgoing: "outgoing me",
    unsent: "unsent me",
    notice: "system notice",
  }[directionOf(message)];
  const reactions = message.reactions.map(({ emoji }) => emoji).join("");
  const labels = joinParts(
    [
      ...labelsOf(message),
      message.replyTo && `reply to #${oneLine(message.replyTo)}`,
      reactions && `reactions ${quote(reactions, 20)}`,
    ],
    ", ",
  );
  return `${speaker}${labels && ` (${labels})`}: ${message.body ? words : "no text"} #${oneLine(message.id)}`;
}

export const MESSAGE_FIELDS = [
  "message_id",
  "chat_id",
  "chat",
  "in_group",
  "sent_at",
  "direction",
  "sender",
  "text",
  "labels",
  "attachment",
  "reactions",
  "reply_to",
];

export function messageItem(message: Message, directory: Directory): Details {
  return {
    message_id: message.id,
    chat_id: message.chatId,
    chat: directory.chatName(message.chatId),
    in_group: directory.chat(message.chatId)?.isGroup || undefined,
    sent_at: new Date(message.sentAt).toJSON(),
    direction: directionOf(message),
    sender: senderName(message, directory),
    text: message.body,
    labels: labelsOf(message),
    attachment: attachmentOf(message),
    reactions: message.reactions.map(({ emoji }) => emoji),
    reply_to: message.replyTo || undefined,
  };
}
