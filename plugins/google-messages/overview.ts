import {
  type BriefingSection,
  formatTime,
  type FoundMessage,
  type FoundMessages,
  type FoundPerson,
  joinParts,
  type MessageQuery,
  oneLine,
} from "../core/index.ts";
import type { Archive } from "./client/archive.ts";
import { parseQuery } from "./client/query.ts";
import { directionOf, labelsOf, type Message } from "./client/records.ts";
import { senderName, showName } from "./format.ts";
import { explainNothing, staleWarning, stateNote } from "./reads/health.ts";
import { latestTexts, preview } from "./reads/lists.ts";
import { Directory } from "./resolve/directory.ts";
import { askWhichPerson, meansOwner, scopeFilter } from "./resolve/scope.ts";

/** The archive does not record which of the two carried a text. */
const NETWORK = "SMS/RCS";

export async function unreadChats(archive: Archive): Promise<BriefingSection[]> {
  const directory = await Directory.load(archive);
  const chats = directory.chats.filter(({ unread }) => unread);
  const latest = await latestTexts(archive, chats);
  const lines = await archive.pace.map(chats.entries(), ([index, { id, isGroup, lastAt }]) => {
    const message = latest[index];
    const time = message?.sentAt ?? lastAt;
    return joinParts([
      joinParts([`chat ${oneLine(id)}`, (isGroup || !message) && showName(directory.chatName(id))], " "),
      time > 0 && formatTime(time, archive.context.timeZone),
      message && preview(message, directory),
    ]);
  });
  const note = await staleWarning(archive);
  return [{ heading: "Unread conversations", lines, more: "gmessages_list_chats", note }];
}

function toFound(message: Message, directory: Directory): FoundMessage {
  const direction = directionOf(message);
  const numbers = direction === "incoming" ? directory.senderOf(message)?.numbers : undefined;
  const member = directory.chat(message.chatId)?.participants.find(({ id }) => id === message.senderId);
  return {
    id: message.id,
    chatId: message.chatId,
    chatName: directory.chatName(message.chatId),
    network: NETWORK,
    sentAt: message.sentAt,
    fromMe: direction === "outgoing" || direction === "unsent",
    senderName: senderName(message, directory),
    senderNumber: numbers && (member?.number || numbers[0]),
    text: message.body,
    labels: direction === "notice" ? ["system notice"] : labelsOf(message),
  };
}

export async function searchArchive(query: MessageQuery, archive: Archive): Promise<FoundMessages> {
  const { text, person: typed, since, until, limit } = query;
  const directory = await Directory.load(archive);
  const namesOther = typed !== undefined && !meansOwner(typed);
  const people = namesOther ? directory.findPeople(typed) : [];
  if (namesOther && people.length > 1) throw askWhichPerson(typed, people);
  if (namesOther && people.length === 0) return { messages: [], hasMore: false, note: await explainNothing(archive) };

  const { messages, next, caveat } = await archive.source.find({
    ...scopeFilter({ person: people[0] }),
    text: text === undefined ? undefined : parseQuery(text),
    direction: meansOwner(typed) ? "outgoing" : undefined,
    since,
    until,
    order: "newest",
    limit,
  });
  const state = await stateNote(archive, messages.length);
  return {
    messages: messages.map((message) => toFound(message, directory)),
    hasMore: next !== undefined,
    note: joinParts([caveat, state], " ") || undefined,
  };
}

export async function findPeople(typed: string, archive: Archive): Promise<FoundPerson[]> {
  const directory = await Directory.load(archive);
  return directory.peopleLike(typed).map(({ name, numbers, ids, chats }) => ({
    name,
    numbers,
    ids,
    chats: chats.map(({ id, isGroup }) => ({ id, name: directory.chatName(id), network: NETWORK, isGroup })),
  }));
}
