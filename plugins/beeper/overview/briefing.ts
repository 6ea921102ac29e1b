import {
  type BriefingSection,
  formatTime,
  joinParts,
  listSome,
  plural,
  quote,
  reactionTarget,
  requestIn,
} from "../../core/index.ts";
import { chatLabel } from "../format/chats.ts";
import { wordsOf } from "../format/messages.ts";
import { type Chat, isShown, type Message } from "../model.ts";
import { connectionNote } from "../reads/accounts.ts";
import { History, type SharedPages } from "../reads/history.ts";
import {
  addressedToPerson,
  directFirst,
  isQuiet,
  MAX_CHATS_READ,
  type OpenRequest,
  openRequests,
  readEach,
  requestLine,
} from "../reads/requests.ts";
import { unreadChats, UnreadCounter } from "../reads/unread.ts";
import type { BeeperContext } from "../settings.ts";
import { isHandled, marksIn } from "../store/marks.ts";
import { toFound } from "./found.ts";

const MAX_UNREAD_READ = 100;
const MAX_LINES_PER_CHAT = 3;
const MAX_WORDS_LENGTH = 110;
const MAX_GROUPS_NAMED = 3;

interface UnreadMessage {
  chat: Chat;
  message: Message;
  /** Among those of its chat, from the most pressing. */
  place: number;
  /** What the person has done about it. Beeper may count a message as unread even so. */
  answer: string | undefined;
}

/** `own` are the person's rows in the chat. In a group, what they wrote later may be about anything. */
function answerTo(message: Message, own: Message[], { isGroup }: Chat): string | undefined {
  const reply = own.find((row) => isShown(row) && row.replyTo === message.id);
  if (reply) return `the person replied in #${reply.id}`;
  const hasReacted =
    message.reactions?.some(({ fromMe }) => fromMe) ||
    own.some(({ event, replyTo }) => event === "reaction" && replyTo === message.id);
  if (hasReacted) return "the person reacted";
  const later = isGroup ? undefined : own.findLast((row) => isShown(row) && row.rank > message.rank);
  return later && `the person has since written #${later.id}`;
}

/** A chat's few most pressing unread messages: those that ask for something, then the newest, then the answered. */
async function unreadIn(context: BeeperContext, chat: Chat, pages: SharedPages): Promise<UnreadMessage[]> {
  const counter = new UnreadCounter(chat);
  const own: Message[] = [];
  const { items } = await new History(context, chat, { refresh: true, pages }).walk({
    limit: Math.min(chat.unreadCount, MAX_UNREAD_READ),
    isPast: () => counter.isDone,
    wants(row) {
      if (row.fromMe && !row.isDeleted && row.delivery !== "failed" && row.delivery !== "stuck") own.push(row);
      return counter.isUnread(row);
    },
  });
  const marks = marksIn(context, chat.id);
  const fresh = items.filter((message) => !isHandled(message, marks) && reactionTarget(message.text) === undefined);
  const addressed = await addressedToPerson(context, chat, fresh, items);
  const {
    asking = [],
    other = [],
    answered = [],
  } = Object.groupBy(
    addressed.map((message) => ({ chat, message, answer: answerTo(message, own, chat) })),
    ({ message, answer }) => {
      if (answer) return "answered";
      return requestIn(message.text) ? "asking" : "other";
    },
  );
  return [...asking, ...other, ...answered].slice(0, MAX_LINES_PER_CHAT).map((each, place) => ({ ...each, place }));
}

function unreadLine({ chat, message, place, answer }: UnreadMessage, timeZone: string): string {
  const words = wordsOf(message);
  const shown = words.length > MAX_WORDS_LENGTH ? (requestIn(words) ?? words) : words;
  return joinParts([
    `#${message.id} ${quote(shown, MAX_WORDS_LENGTH)}`,
    answer,
    chat.isGroup && quote(message.senderName ?? message.senderID, 40),
    `${formatTime(message.sentAt, timeZone)} in ${chatLabel(chat)}`,
    place === 0 && chat.unreadCount > 1 && `${chat.unreadCount} unread`,
  ]);
}

async function unreadSection(context: BeeperContext, pages: SharedPages): Promise<BriefingSection> {
  const [chats, connections] = await Promise.all([unreadChats(context), connectionNote(context)]);
  const pressing = chats.filter((chat) => !isQuiet(chat)).toSorted(directFirst);
  const chosen = pressing.slice(0, MAX_CHATS_READ);
  const { found, failure } = await readEach(chosen, (chat) => unreadIn(context, chat, pages));
  // Every chat gets a line before any gets a second, and what was answered comes last.
  const shown = found.toSorted((a, b) => Number(Boolean(a.answer)) - Number(Boolean(b.answer)) || a.place - b.place);
  const groups = failure ? [] : chosen.filter((chat) => chat.isGroup && !found.some((each) => each.chat === chat));
  const others = [
    groups.length > 0 &&
      `${listSome(
        groups.map(({ title }) => quote(title, 30)),
        MAX_GROUPS_NAMED,
      )}, where nothing was found for the person`,
    pressing.length > chosen.length && `${plural(pressing.length - chosen.length, "more chat")}, not checked`,
    chats.length > pressing.length && plural(chats.length - pressing.length, "muted, archived or low-priority chat"),
  ];
  const also = joinParts(others, "; ");
  return {
    heading: "Unread",
    lines: shown.map((each) => unreadLine(each, context.timeZone)),
    messages: shown.map(({ message, chat }) => toFound(message, chat)),
    more: "beeper_catch_up",
    note:
      joinParts([connections, failure, also && `Also unread: ${also}. beeper_catch_up shows those messages.`], " ") ||
      undefined,
    isPartial: (connections ?? failure) !== undefined,
  };
}

export async function briefing(context: BeeperContext): Promise<BriefingSection[]> {
  const pages: SharedPages = new Map();
  const [unread, { forPerson, forOthers, note, isPartial }] = await Promise.all([
    unreadSection(context, pages),
    openRequests(context, pages),
  ]);
  const section = (heading: string, requests: OpenRequest[]): BriefingSection => ({
    heading,
    lines: requests.map((request) => requestLine(request, context.timeZone)),
    messages: requests.map(({ message, chat }) => toFound(message, chat)),
    more: "beeper_threads",
  });
  return [
    unread,
    { ...section("Questions that look unanswered", forPerson), note, isPartial },
    section("Waiting on others", forOthers),
  ];
}
