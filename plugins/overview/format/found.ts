import {
  type Details,
  formatTime,
  joinParts,
  listSome,
  nameKey,
  oneLine,
  phoneDigits,
  quote,
} from "../../core/index.ts";
import type { Profile, TimelineEntry } from "../model.ts";

const MAX_NAME_LENGTH = 60;
const MAX_ID_LENGTH = 120;
const MAX_TEXT_LENGTH = 400;
const MAX_LISTED = 8;

function showName(name: string | undefined): string {
  return name ? quote(name, MAX_NAME_LENGTH) : "No name";
}

/** Points out one number under two names, since a call or a text may reach the other. */
export function numberWarnings({ names, numbers, shared }: Profile): string[] {
  const [first = [], ...others] = names.filter((name) => !phoneDigits(name)).map((name) => nameKey(name).split(" "));
  // "Alice" and "Alice Nguyen" are one name.
  const isLikeFirst = (words: string[]): boolean =>
    words.every((word) => first.includes(word)) || first.every((word) => words.includes(word));
  const sharers = shared
    .slice(0, MAX_LISTED)
    .map(({ number, name }) => `${oneLine(number)} is also under ${showName(name)}.`);
  const isRenamed = numbers.length > 0 && !others.every(isLikeFirst);
  return isRenamed
    ? ["One number is under these different names: check that they are one person.", ...sharers]
    : sharers;
}

export function profileNames({ names }: Profile): string {
  return names.slice(0, MAX_LISTED).map(showName).join(" or ") || showName(undefined);
}

export function profileTitle(profile: Profile): string {
  return `${profileNames(profile)}: ${oneLine(listSome(profile.numbers, MAX_LISTED), 200) || "no number known"}`;
}

export function profileLine(profile: Profile): string {
  const { chats } = profile;
  const chatLines = chats.slice(0, MAX_LISTED).map(({ service, id, network, name, isGroup }) => {
    return `${oneLine(network, 30)}${isGroup ? ` group ${showName(name)}` : ""}: ${service} chat ${oneLine(id, MAX_ID_LENGTH)}`;
  });
  const rest = chats.length > MAX_LISTED && `… and ${chats.length - MAX_LISTED} more chats (format json has all)`;
  return joinParts([profileTitle(profile), ...numberWarnings(profile), ...chatLines, rest], "\n  ");
}

export const PROFILE_FIELDS = ["name", "names", "numbers", "chats", "shares_number_with", "warning"];

export function profileItem(profile: Profile): Details {
  const { names, numbers, chats, shared } = profile;
  return {
    name: names[0],
    names,
    numbers,
    chats: chats.map(({ service, id, name, network, isGroup }) => ({
      service,
      chat_id: id,
      name,
      network,
      is_group: isGroup,
    })),
    shares_number_with: shared.length > 0 ? shared.map(({ name }) => name) : undefined,
    warning: numberWarnings(profile).join(" ") || undefined,
  };
}

export function messageLine(entry: TimelineEntry, timeZone: string): string {
  const [{ sentAt, chatName, fromMe, senderName, labels, text, network }] = entry;
  const holders = entry.map(({ service, chatId }) => `${service} ${oneLine(chatId, MAX_ID_LENGTH)}`).join(", ");
  const speaker = fromMe ? "me" : quote(senderName, MAX_NAME_LENGTH);
  const place = fromMe || chatName !== senderName ? ` in ${quote(chatName, MAX_NAME_LENGTH)}` : "";
  const notes = labels.length > 0 ? ` (${oneLine(labels.join(", "))})` : "";
  return `${formatTime(sentAt, timeZone)} ${oneLine(network, 30)} ${speaker}${place}${notes}: ${quote(text, MAX_TEXT_LENGTH)} [${holders}]`;
}

export const MESSAGE_FIELDS = ["sent_at", "network", "chat", "sender", "from_me", "text", "labels", "sources"];

export function messageItem(entry: TimelineEntry): Details {
  const [{ sentAt, chatName, fromMe, senderName, labels, text, network }] = entry;
  return {
    sent_at: new Date(sentAt).toISOString(),
    network,
    chat: chatName,
    sender: senderName,
    from_me: fromMe,
    text,
    labels,
    sources: entry.map(({ service, chatId, id }) => ({ service, chat_id: chatId, message_id: id })),
  };
}
