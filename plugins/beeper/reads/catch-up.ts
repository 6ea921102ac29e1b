import {
  countThatFit,
  DAY,
  joinParts,
  listSome,
  type PageArguments,
  type Period,
  plural,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { isUnfinished } from "../client/paging.ts";
import { chatLabel, periodPhrase } from "../format/chats.ts";
import { markLine, markWords } from "../format/marks.ts";
import { messageReply, type MessageRow, wordsOf } from "../format/messages.ts";
import { type Chat, isShown, type Message, newestFirst, partsOf } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import { type DateArguments, resolvePeriod } from "../resolve/period.ts";
import type { BeeperContext } from "../settings.ts";
import { isHandled, marksIn, marksWith } from "../store/marks.ts";
import { connectionNote } from "./accounts.ts";
import { moreFrom, readBookmark, withArguments } from "./bookmark.ts";
import { keepOrder, type Order, orderOf, recallOrder, SET_ASIDE, type SetAside, type Stop } from "./catch-up-order.ts";
import { History } from "./history.ts";
import { otherInboxesNote } from "./inbox.ts";
import { DEFAULT_MESSAGES } from "./messages.ts";
import { markMatcher } from "./similarity.ts";
import { countedParts, unreadChats, UnreadCounter } from "./unread.ts";

const DEFAULT_WINDOW_MS = 7 * DAY;
const MAX_MESSAGE_LENGTH = 2000;
const MAX_OPEN_LIST_LENGTH = 2500;
const MAX_CHATS_NAMED = 3;
const MAX_ANSWERS_SHOWN = 3;
const MAX_MARKS_COMPARED = 500;

interface CatchUpArguments extends DateArguments, PageArguments {
  chatID?: string;
  unreadOnly?: boolean;
  only?: SetAside;
}

/** Messages from `since` on count although Beeper shows them as read. */
interface BacklogScope extends Period {
  /** Everything from this rank up was in an earlier reply. */
  passed: string | undefined;
  limit: number;
  messageIDs?: string[];
}

interface Backlog {
  /** Each chat's are newest first. */
  rows: MessageRow[];
  /** Chats that could not be read back as far as they should. */
  unfinished: Chat[];
  hasMarks: boolean;
}

/** The person's own messages, by the message that each replies to or comes after. `rows` come newest first. */
function answersByMessage(rows: Message[]): Map<string | undefined, Message[]> {
  let previous: string | undefined;
  const answers = rows.toReversed().flatMap((row) => {
    if (row.fromMe) return row.delivery === "failed" ? [] : { row, to: row.replyTo ?? previous };
    previous = row.id;
    return [];
  });
  return new Map([...Map.groupBy(answers, ({ to }) => to)].map(([to, group]) => [to, group.map(({ row }) => row)]));
}

function answerRemark(answers: Message[] = []): string {
  const phrases = answers.map((own) => `#${own.id} ${quote(wordsOf(own), 200)}`);
  const verb = answers.some(({ replyTo }) => replyTo) ? "replied" : "wrote next";
  return answers.length > 0 ? `the person ${verb}: ${listSome(phrases, MAX_ANSWERS_SHOWN)}` : "";
}

/** What others wrote in one chat and nobody has handled, each with what the person said to it. */
async function backlogOf(context: BeeperContext, chat: Chat, scope: BacklogScope): Promise<Backlog> {
  const { since = Infinity, until = Infinity, passed, limit, messageIDs } = scope;
  const marks = marksIn(context, chat.id);
  const unread = new UnreadCounter(chat);
  const seen: Message[] = [];
  const walked = await new History(context, chat, { refresh: true }).walk({
    limit,
    isPast: ({ sentAt }) => unread.isDone && sentAt < since,
    wants(row) {
      const isNew = unread.isUnread(row) || row.sentAt >= since;
      if (!isShown(row) || row.isDeleted) return false;
      seen.push(row);
      const isInScope = row.sentAt < until && (passed === undefined || row.rank < passed);
      return isNew && isInScope && messageIDs?.includes(row.id) !== false && !row.fromMe && !isHandled(row, marks);
    },
  });
  const answers = answersByMessage(seen);
  return {
    rows: walked.items.map((message) => ({ ...message, chat, remark: answerRemark(answers.get(message.id)) })),
    unfinished: walked.items.length < limit && isUnfinished(walked) ? [chat] : [],
    hasMarks: marks !== undefined,
  };
}

function joined(backlogs: Backlog[]): Backlog {
  return {
    rows: backlogs.flatMap(({ rows }) => rows),
    unfinished: backlogs.flatMap(({ unfinished }) => unfinished),
    hasMarks: backlogs.every(({ hasMarks }) => hasMarks),
  };
}

/** The parts of one chat, as one timeline. */
async function gatherParts(context: BeeperContext, parts: Chat[], scope: BacklogScope): Promise<Backlog> {
  const all = joined(await Promise.all(parts.map((part) => backlogOf(context, part, scope))));
  return { ...all, rows: all.rows.toSorted(newestFirst) };
}

/** Chat after chat, until the limit. `passed` is a place in the first. */
async function gatherStops(
  context: BeeperContext,
  chats: Chat[],
  stops: Stop[],
  scope: BacklogScope,
): Promise<Backlog> {
  const backlogs: Backlog[] = [];
  let { limit } = scope;
  for (const [index, { chatID, messageIDs }] of stops.entries()) {
    const chat = chats.find(({ id }) => id === chatID);
    if (!chat || limit === 0) continue;
    const backlog = await backlogOf(context, chat, {
      ...scope,
      limit,
      messageIDs,
      passed: index === 0 ? scope.passed : undefined,
    });
    backlogs.push(backlog);
    limit -= backlog.rows.length;
  }
  return joined(backlogs);
}

function asideLines({ aside }: Order): string[] {
  const nouns = { automatic: "automatic sender", muted: "muted, archived or low-priority chat" };
  return SET_ASIDE.filter((kind) => aside[kind].length > 0).map((kind) => {
    const names = listSome(
      aside[kind].map(({ title }) => quote(title, 30)),
      MAX_CHATS_NAMED,
    );
    return `Also unread: ${plural(aside[kind].length, nouns[kind])} (${names}). Pass only: "${kind}" to read them.`;
  });
}

function withResemblances(context: BeeperContext, rows: MessageRow[]): MessageRow[] {
  const fixedLike = markMatcher(marksWith(context, "fixed", MAX_MARKS_COMPARED));
  return rows.map((row) => {
    const fixed = fixedLike(row);
    const flag = fixed && `resembles #${fixed.messageID} in ${quote(fixed.chatTitle)}, fixed: ${markWords(fixed)}`;
    return { ...row, remark: joinParts([row.remark, flag], "; ") || undefined };
  });
}

function stillOpen(context: BeeperContext, chat: Chat | undefined): string | false {
  const marks = marksWith(context, "open").filter(
    ({ chatID }) => !chat || partsOf(chat).some(({ id }) => id === chatID),
  );
  const lines = marks.map(markLine);
  const shown = countThatFit(lines, MAX_OPEN_LIST_LENGTH);
  const rest = shown < lines.length && `… and ${lines.length - shown} older. Pass a chatID, or close some of these.`;
  return lines.length > 0 && joinParts(["Handled but still open:", ...lines.slice(0, shown), rest], "\n");
}

export async function catchUp(args: CatchUpArguments, context: BeeperContext): Promise<Reply> {
  const { chatID, unreadOnly, only, limit = DEFAULT_MESSAGES, cursor, format } = args;
  const { timeZone, clock } = context;
  const [chat, typedPeriod] = await together([
    chatID === undefined ? undefined : resolveChat(context, chatID),
    cursor === undefined ? resolvePeriod(context, args) : {},
  ]);
  const call = withArguments(context, { chatID: chat?.id });
  const bookmark = readBookmark(call);
  const period: Period = bookmark ?? typedPeriod;
  const { until } = period;
  const since = period.since ?? (chat && !unreadOnly ? clock.now() - DEFAULT_WINDOW_MS : undefined);

  const chats = chat ? countedParts(chat) : await unreadChats(context);
  const resumed = bookmark?.order;
  const order = chat
    ? undefined
    : await (resumed ? recallOrder(context, chats, only, resumed.key) : orderOf(context, chats, only));
  const wanted = { since, until, passed: bookmark?.at?.[0]?.passed, limit: limit + 1 };
  const [backlog, connections] = await Promise.all([
    order ? gatherStops(context, chats, order.stops.slice(resumed?.stop), wanted) : gatherParts(context, chats, wanted),
    connectionNote(context, chat && chats.map(({ accountID }) => accountID)),
  ]);
  const rows = withResemblances(context, backlog.rows.slice(0, limit));

  const place = chat ? chatLabel(chat) : plural(order?.stops.length ?? 0, joinParts(["unread", only, "chat"], " "));
  const sorting = chat || only ? "newest first" : "the most pressing chat first";
  const scope = since === undefined ? "" : ` (unread, or ${periodPhrase({ since }, timeZone)})`;
  const subject = joinParts([place + scope, periodPhrase({ until }, timeZone)], " ");
  const unchecked = listSome(backlog.unfinished.map(chatLabel), MAX_CHATS_NAMED);
  const notes = [
    connections,
    !backlog.hasMarks && "Errands' state file cannot be read, so handled messages are shown too.",
    unchecked && `Older messages were not checked in ${unchecked}. Use beeper_list_messages.`,
    ...(order && !only ? asideLines(order) : []),
    !bookmark && !chat && otherInboxesNote(context),
    !bookmark && stillOpen(context, chat),
  ];
  return messageReply({
    format,
    heading: rows.length > 0 ? `Not yet handled in ${subject}, ${sorting}:` : `Nothing new to handle in ${subject}.`,
    rows,
    chat,
    timeZone,
    room: MAX_MESSAGE_LENGTH,
    after(shown) {
      const last = rows[shown - 1];
      const stop = order && { key: order.key, stop: order.stops.findIndex((each) => each.chatID === last?.chat?.id) };
      const more =
        shown < backlog.rows.length
          ? moreFrom(call, { since, until, at: [{ passed: last?.rank }], order: stop })
          : undefined;
      if (order && more) keepOrder(context, order);
      return { note: joinParts([...notes, more?.note], "\n"), details: more?.details };
    },
  });
}
