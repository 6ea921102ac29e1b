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
import { messageReply, type MessageRow, wordsOf } from "../format/messages.ts";
import { type Chat, isShown, type Mark, type Message, newestFirst, partsOf } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import { type DateArguments, resolvePeriod } from "../resolve/period.ts";
import type { BeeperContext } from "../settings.ts";
import { isHandled, marksIn, marksWith } from "../store/marks.ts";
import { connectionNote } from "./accounts.ts";
import { moreFrom, readBookmark, withArguments } from "./bookmark.ts";
import { History } from "./history.ts";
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
}

/** Messages from `since` on count although Beeper shows them as read. */
interface BacklogScope extends Period {
  /** Everything from this rank up was in an earlier reply. */
  passed: string | undefined;
  limit: number;
}

interface Backlog {
  /** Newest first. */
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
  const { since = Infinity, until = Infinity, passed, limit } = scope;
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
      return isNew && isInScope && !row.fromMe && !isHandled(row, marks);
    },
  });
  const answers = answersByMessage(seen);
  return {
    rows: walked.items.map((message) => ({ ...message, chat, remark: answerRemark(answers.get(message.id)) })),
    unfinished: walked.items.length < limit && isUnfinished(walked) ? [chat] : [],
    hasMarks: marks !== undefined,
  };
}

/** `chats` come latest first, so the rest can be skipped once none of them could hold a newer message. */
async function gather(context: BeeperContext, chats: Chat[], scope: BacklogScope): Promise<Backlog> {
  const all: Backlog = { rows: [], unfinished: [], hasMarks: true };
  for (const chat of chats) {
    if ((chat.lastActivity ?? Infinity) < (all.rows[scope.limit - 1]?.sentAt ?? 0)) break;
    const { rows, unfinished, hasMarks } = await backlogOf(context, chat, scope);
    all.rows = [...all.rows, ...rows].toSorted(newestFirst).slice(0, scope.limit);
    all.unfinished.push(...unfinished);
    all.hasMarks &&= hasMarks;
  }
  return all;
}

function markWords({ excerpt, note }: Mark): string {
  return joinParts([excerpt && quote(excerpt, 100), note && `note ${quote(note, 150)}`], ", ");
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
  const lines = marks.map((mark) => {
    return joinParts([`#${mark.messageID} in ${quote(mark.chatTitle)} (${mark.chatID})`, markWords(mark)], ": ");
  });
  const shown = countThatFit(lines, MAX_OPEN_LIST_LENGTH);
  const rest = shown < lines.length && `… and ${lines.length - shown} older. Pass a chatID, or close some of these.`;
  return lines.length > 0 && joinParts(["Handled but still open:", ...lines.slice(0, shown), rest], "\n");
}

export async function catchUp(args: CatchUpArguments, context: BeeperContext): Promise<Reply> {
  const { chatID, unreadOnly, limit = DEFAULT_MESSAGES, cursor, format } = args;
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
  const [backlog, connections] = await Promise.all([
    gather(context, chats, { since, until, passed: bookmark?.at?.[0]?.passed, limit: limit + 1 }),
    connectionNote(context, chat && chats.map(({ accountID }) => accountID)),
  ]);
  const rows = withResemblances(context, backlog.rows.slice(0, limit));

  const place = chat ? chatLabel(chat) : plural(chats.length, "unread chat");
  const scope = since === undefined ? "" : ` (unread, or ${periodPhrase({ since }, timeZone)})`;
  const subject = joinParts([place + scope, periodPhrase({ until }, timeZone)], " ");
  const unchecked = listSome(backlog.unfinished.map(chatLabel), MAX_CHATS_NAMED);
  const notes = [
    connections,
    !backlog.hasMarks && "Errands' state file cannot be read, so handled messages are shown too.",
    unchecked && `Older messages were not checked in ${unchecked}. Use beeper_list_messages.`,
    !bookmark && stillOpen(context, chat),
  ];
  return messageReply({
    format,
    heading: rows.length > 0 ? `Not yet handled in ${subject}, newest first:` : `Nothing new to handle in ${subject}.`,
    rows,
    chat,
    timeZone,
    room: MAX_MESSAGE_LENGTH,
    after(shown) {
      const at = [{ passed: rows[shown - 1]?.rank }];
      const more = shown < backlog.rows.length ? moreFrom(call, { since, until, at }) : undefined;
      return { note: joinParts([...notes, more?.note], "\n"), details: more?.details };
    },
  });
}
