import { countThatFit, DAY, type Format, joinParts, plural, quote, type Reply } from "../../core/index.ts";
import { fromCursor, toCursor, walk } from "../client/paging.ts";
import { type Chat, newestFirst } from "../client/records.ts";
import { chatLabel, messageReply, periodPhrase, type Row } from "../format.ts";
import { recentChats, resolveChat } from "../resolve/chats.ts";
import { readPeriod } from "../resolve/filters.ts";
import type { BeeperContext } from "../settings.ts";
import { fixedMatcher, type Mark, marksIn, marksWith } from "../store/notes.ts";
import { History } from "./history.ts";

const WINDOW_MS = 7 * DAY;
const MESSAGE_ROOM = 2000;
const OPEN_BUDGET = 2500;
const MOST_NAMED = 3;

export interface CatchUpArguments {
  chatID?: string;
  dateAfter?: string;
  limit?: number;
  cursor?: string;
  format?: Format;
}

interface Reach {
  /** Messages from then on count although Beeper shows them as read. */
  since: number | undefined;
  /** Everything from this rank up was in an earlier reply. */
  passed: string | undefined;
  limit: number;
}

interface Backlog {
  /** Newest first. */
  rows: Row[];
  /** Chats that could not be read back as far as they should. */
  unfinished: Chat[];
  hasMarks: boolean;
}

/** What others wrote and nobody has handled. A message that was edited since counts as new. */
async function backlogOf(context: BeeperContext, chat: Chat, reach: Reach): Promise<Backlog> {
  const { since = Infinity, passed, limit } = reach;
  const marks = marksIn(context, chat.id);
  let unreadLeft = chat.unreadCount;
  const walked = await walk(new History(context, chat, { refresh: true }).source, {
    limit,
    isPast: ({ sentAt }) => unreadLeft <= 0 && sentAt < since,
    wants({ id, rank, fromMe, isDeleted, editedAt = 0 }) {
      if (fromMe || isDeleted) return false;
      unreadLeft -= 1;
      const mark = marks?.get(id);
      return (passed === undefined || rank < passed) && (!mark || editedAt > (mark.editedAt ?? 0));
    },
  });
  const { items, isCutShort } = walked;
  const isUnfinished = isCutShort || (items.length < limit && walked.resumeAt(items.length) !== undefined);
  const rows = items.map((message) => ({ ...message, chat }));
  return { rows, unfinished: isUnfinished ? [chat] : [], hasMarks: marks !== undefined };
}

/** `chats` come latest first, so the rest can be skipped once none of them could hold a newer message. */
async function gather(context: BeeperContext, chats: Chat[], reach: Reach): Promise<Backlog> {
  const all: Backlog = { rows: [], unfinished: [], hasMarks: true };
  for (const chat of chats) {
    if ((chat.lastActivity ?? Infinity) < (all.rows[reach.limit - 1]?.sentAt ?? 0)) break;
    const { rows, unfinished, hasMarks } = await backlogOf(context, chat, reach);
    all.rows = [...all.rows, ...rows].toSorted(newestFirst);
    all.unfinished.push(...unfinished);
    all.hasMarks &&= hasMarks;
  }
  return all;
}

function markWords({ excerpt, note }: Mark): string {
  return joinParts([excerpt && quote(excerpt, 100), note && `note ${quote(note, 150)}`], ", ");
}

function stillOpen(marks: Mark[]): string | false {
  const lines = marks.map((mark) => {
    return joinParts([`#${mark.messageID} in ${quote(mark.chatTitle)} (${mark.chatID})`, markWords(mark)], ": ");
  });
  const shown = countThatFit(lines, OPEN_BUDGET);
  const rest = shown < lines.length && `… and ${lines.length - shown} older. Pass a chatID, or close some of these.`;
  return lines.length > 0 && joinParts(["Handled but still open:", ...lines.slice(0, shown), rest], "\n");
}

function unfinishedNote(chats: Chat[]): string | false {
  const names = chats.slice(0, MOST_NAMED).map(chatLabel);
  if (chats.length > MOST_NAMED) names.push(plural(chats.length - MOST_NAMED, "more chat"));
  return chats.length > 0 && `Older messages were not checked in ${names.join(", ")}. Use beeper_list_messages.`;
}

export async function catchUp(args: CatchUpArguments, context: BeeperContext): Promise<Reply> {
  const { chatID, dateAfter, limit = 20, cursor, format } = args;
  const { timeZone, clock } = context;
  const chat = chatID === undefined ? undefined : await resolveChat(context, chatID);
  const request = { catchUp: chat?.id ?? "", dateAfter };
  const bookmark = fromCursor(request, cursor);
  const period = bookmark ?? (await readPeriod(context, ["dateAfter", dateAfter]));
  const since = period.since ?? (chat && clock.now() - WINDOW_MS);

  const chats = chat ? [chat] : await recentChats(context, { unreadOnly: true });
  const backlog = await gather(context, chats, { since, passed: bookmark?.passed, limit: limit + 1 });
  const fixedLike = fixedMatcher(context);
  const rows = backlog.rows.slice(0, limit).map((row) => {
    const fixed = fixedLike(row);
    const remark = fixed && `resembles #${fixed.messageID} in ${quote(fixed.chatTitle)}, fixed: ${markWords(fixed)}`;
    return { ...row, remark };
  });

  const place = chat ? chatLabel(chat) : plural(chats.length, "unread chat");
  const scope = since === undefined ? "" : ` (unread, or ${periodPhrase({ since }, timeZone)})`;
  const heading =
    rows.length > 0
      ? `Not yet handled in ${place}${scope}, newest first:`
      : `Nothing new to handle in ${place}${scope}.`;
  const notes = [
    !backlog.hasMarks && "Errands' state file cannot be read, so handled messages are shown too.",
    unfinishedNote(backlog.unfinished),
    !bookmark && stillOpen(marksWith(context, "open", chat?.id)),
  ];
  return messageReply({
    format,
    heading,
    rows,
    chat,
    timeZone,
    room: MESSAGE_ROOM,
    sequel: (shown) => ({
      note: joinParts(notes, "\n"),
      cursor: shown < backlog.rows.length ? toCursor(request, { since, passed: rows[shown - 1]?.rank }) : undefined,
    }),
  });
}
