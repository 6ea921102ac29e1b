import {
  type BriefingSection,
  DAY,
  describeTime,
  joinParts,
  listSome,
  oneLine,
  quote,
  requestIn,
} from "../../core/index.ts";
import { staleWarning } from "../client/health.ts";
import type { Archive } from "../client/source.ts";
import { senderName, showName } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import { labelsOf, type Message } from "../model/message.ts";
import type { Chat } from "../model/people.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { type Attention, attentionIn, type Owner, ownerIn } from "./attention.ts";
import { toFoundMessage } from "./found.ts";

/** An older request has lapsed, or was answered some other way. */
const MAX_REQUEST_AGE_MS = 7 * DAY;
const MAX_CHATS = 200;
const MAX_READ_PER_CHAT = 30;
const MAX_SHOWN_PER_CHAT = 3;
/** Through gmcli, each is a run of the program. */
const MAX_REPLY_LOOKUPS = 2;
const MAX_WORDS_LENGTH = 160;

interface Reading extends Attention {
  chat: Chat;
  /** None of its texts could be had. */
  isUnseen: boolean;
}

/** The ids of the person's own texts, with older ones that a text in a group replies to. */
async function ownTextIds(chat: Chat, latest: Message[], { source }: Archive): Promise<Set<string>> {
  const known = [...latest];
  const replied = new Set(latest.flatMap(({ fromMe, replyTo }) => (chat.isGroup && !fromMe && replyTo) || []));
  const older = [...replied.difference(new Set(latest.map(({ id }) => id)))];
  for (const id of source.name === "cli" ? older.slice(0, MAX_REPLY_LOOKUPS) : older) {
    known.push(...(await source.around(id, { before: 0, after: 0 })));
  }
  return new Set(known.filter(({ fromMe }) => fromMe).map(({ id }) => id));
}

async function readEnd(chat: Chat, owner: Owner, archive: Archive): Promise<Reading> {
  const latest = await archive.source.latest({ chatId: chat.id, limit: MAX_READ_PER_CHAT });
  const attention = attentionIn(chat, latest, await ownTextIds(chat, latest, archive), owner);
  return { ...attention, chat, isUnseen: latest.length === 0 };
}

/** A few texts of one chat in the order of writing: those that ask something, and then the latest. */
function mostPressing(messages: Message[]): Message[] {
  const rank = (message: Message): number => Number(requestIn(message.body) === undefined);
  const kept = new Set(messages.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_SHOWN_PER_CHAT));
  return messages.filter((message) => kept.has(message)).toReversed();
}

function lineOf(message: Message, directory: Directory, timeZone: string): string {
  const { body, chatId, fromMe, id, sentAt } = message;
  const chatName = showName(directory.chatName(chatId));
  const place = directory.chat(chatId)?.isGroup ? ` in ${chatName}` : "";
  const who = fromMe
    ? `To ${chatName}`
    : showName(senderName(message, directory) || directory.chatName(chatId)) + place;
  // Of a long text, the part that asks matters most.
  const request = body.length > MAX_WORDS_LENGTH ? requestIn(body) : undefined;
  const words =
    request && request.length < body.length
      ? `… ${quote(request, MAX_WORDS_LENGTH)}`
      : body && quote(body, MAX_WORDS_LENGTH);
  const labels = labelsOf(message).join(", ");
  return joinParts([
    `${who}: ${joinParts([words, labels && `(${labels})`], " ") || "no text"}`,
    describeTime(sentAt, timeZone),
    `chat ${oneLine(chatId)} #${oneLine(id)}`,
  ]);
}

export async function briefing(archive: Archive): Promise<BriefingSection[]> {
  const { clock, timeZone } = archive.context;
  const directory = await loadDirectory(archive);
  const owner = ownerIn(directory);
  const since = clock.now() - MAX_REQUEST_AGE_MS;
  const chats = directory.chats
    .filter(({ unread, lastAt }) => unread || lastAt >= since)
    .toSorted((a, b) => Number(b.unread) - Number(a.unread) || Number(a.isGroup) - Number(b.isGroup));
  const readings: Reading[] = [];
  for (const chat of chats.slice(0, MAX_CHATS)) readings.push(await readEnd(chat, owner, archive));

  const sectionOf = (heading: string, pick: (reading: Reading) => Message[]): BriefingSection => {
    const messages = readings.flatMap((reading) => mostPressing(pick(reading)));
    return {
      heading,
      lines: messages.map((message) => lineOf(message, directory, timeZone)),
      messages: messages.map((message) => toFoundMessage(message, directory)),
      more: "gmessages_list_chats",
    };
  };
  const isRecent = ({ sentAt }: Message): boolean => sentAt >= since;
  const namesOf = (some: Reading[]): string =>
    listSome(
      some.map(({ chat }) => showName(directory.chatName(chat.id))),
      2,
    );
  const quiet = readings.filter(({ chat, unread }) => chat.unread && unread.length === 0);
  const { unseen = [], idle = [] } = Object.groupBy(quiet, ({ isUnseen }) => (isUnseen ? "unseen" : "idle"));
  const crowded = readings.filter(({ unread }) => unread.length > MAX_SHOWN_PER_CHAT);
  const notes = [
    await staleWarning(archive),
    crowded.length > 0 && `More texts in ${namesOf(crowded)}.`,
    unseen.length > 0 && `Unread, with no text to show: ${namesOf(unseen)}.`,
    idle.length > 0 && `Also unread, with no text that looks meant for you: ${namesOf(idle)}.`,
    crowded.length + idle.length > 0 && "gmessages_read_chat shows the rest.",
    chats.length > MAX_CHATS && `Only ${MAX_CHATS} of ${chats.length} chats were checked.`,
  ];
  return [
    { ...sectionOf("Unread", ({ unread }) => unread), note: joinParts(notes, " ") || undefined },
    sectionOf("Questions that look unanswered", ({ asked }) => asked.filter(isRecent)),
    sectionOf("Waiting on others", ({ waiting }) => waiting.filter(isRecent)),
  ];
}
