import { type Details, formatTime, head, joinParts, oneLine, phoneDigits, quote } from "../core/index.ts";
import { attachmentOf, type Chat, directionOf, labelsOf, type Message, reactionsOf } from "./client/records.ts";
import { directChats, type Directory, type Person } from "./resolve/directory.ts";

const LONGEST_NAME = 60;
const MOST_LISTED = 5;

export const CLI_NOTE =
  "Read through gmcli: chat aliases are unknown, and a chat's time or latest text may be missing.";

export function showName(name: string): string {
  return name ? quote(name, LONGEST_NAME) : "unknown";
}

/** A sender can put words where a number belongs. */
function showNumber(number: string): string {
  return oneLine(phoneDigits(number) ?? "", 30) || quote(number, 30);
}

function firstFew(entries: string[]): string {
  const rest = entries.length - MOST_LISTED;
  return joinParts([entries.slice(0, MOST_LISTED).join(", "), rest > 0 && `and ${rest} more`], " ");
}

export function describePerson(person: Person): string {
  const { name, names, numbers, chats } = person;
  const direct = directChats(person).map(({ id }) => oneLine(id));
  const groups = chats.filter(({ isGroup }) => isGroup).map(({ id }) => oneLine(id));
  return joinParts([
    joinParts([showName(name), names.length > 1 && `(also ${firstFew(names.slice(1).map(showName))})`], " "),
    firstFew(numbers.map(showNumber)),
    direct.length > 0 && `chat ${firstFew(direct)}`,
    groups.length > 0 && `in group ${firstFew(groups)}`,
  ]);
}

export function personItem({ name, names, numbers, ids, chats }: Person): Details {
  return { display_name: name, names, numbers, participant_ids: ids, chat_ids: chats.map(({ id }) => id) };
}

export function describeChat(chat: Chat, directory: Directory, timeZone: string): string {
  const members = directory.membersOf(chat).map(({ name }) => showName(name));
  const numbers = chat.participants.flatMap(({ number, isMe }) => (isMe || !number ? [] : showNumber(number)));
  return joinParts([
    showName(directory.chatName(chat.id)),
    chat.isGroup ? `group with ${firstFew(members) || "unknown members"}` : firstFew(numbers),
    chat.unread && "unread",
    chat.pinned && "pinned",
    chat.lastAt > 0 && formatTime(chat.lastAt, timeZone),
  ]);
}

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

/** At most `length` characters of a body, starting a little before `focus`. */
export function excerpt(body: string, length: number, focus = 0): string {
  if (body.length <= length) return quote(body);
  const from = Math.max(focus - Math.floor(length / 4), 0);
  const part = head(body.slice(from), length);
  const shown = `${from > 0 ? "…" : ""}${part}${from + part.length < body.length ? "…" : ""}`;
  return `${quote(shown)} (cut from ${body.length} characters: see gmessages_get_message)`;
}

/** Who said it, and how. Only the owner appears without quotes, so no contact can be named to pass for them. */
export function describeMessage(message: Message, directory: Directory, words: string): string {
  const direction = directionOf(message);
  const speaker = {
    incoming: `incoming ${showName(senderName(message, directory))}`,
    outgoing: "outgoing me",
    unsent: "unsent me",
    notice: "system notice",
  }[direction];
  const reactions = reactionsOf(message).join("");
  const labels = joinParts(
    [
      ...labelsOf(message),
      message.replyTo && `reply to #${oneLine(message.replyTo)}`,
      reactions && `reactions ${quote(reactions, 20)}`,
    ],
    ", ",
  );
  return `${speaker}${labels && ` (${labels})`}: ${message.body ? words : "no text"}`;
}

export function messageItem(message: Message, directory: Directory): Details {
  return {
    message_id: message.id,
    chat_id: message.chatId,
    chat: directory.chatName(message.chatId),
    sent_at: new Date(message.sentAt).toJSON(),
    direction: directionOf(message),
    sender: senderName(message, directory),
    text: message.body,
    labels: labelsOf(message),
    attachment: attachmentOf(message),
    reactions: reactionsOf(message),
    reply_to: message.replyTo || undefined,
  };
}
