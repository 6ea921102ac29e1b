import { joinParts, type PageArguments, type Period, type Reply, together } from "../../core/index.ts";
import { isUnfinished } from "../client/paging.ts";
import { chatLabel, periodPhrase } from "../format/chats.ts";
import { MAX_TEXT_LENGTH, messageReply } from "../format/messages.ts";
import { newestFirst } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import { type DateArguments, resolvePeriod } from "../resolve/period.ts";
import type { BeeperContext } from "../settings.ts";
import { connectionNote } from "./accounts.ts";
import { moreFrom, readBookmark, withArguments } from "./bookmark.ts";
import { History } from "./history.ts";
import { countedParts, UnreadCounter } from "./unread.ts";

interface UnreadArguments extends DateArguments, PageArguments {
  chatID: string;
  limit: number;
}

/** One chat's unread messages, handled or not. Beeper only counts them, so every page is read from the top. */
export async function readUnread(args: UnreadArguments, context: BeeperContext): Promise<Reply> {
  const { limit, format } = args;
  const { timeZone } = context;
  const [chat, typedPeriod] = await together([
    resolveChat(context, args.chatID),
    args.cursor === undefined ? resolvePeriod(context, args) : {},
  ]);
  const call = withArguments(context, { chatID: chat.id });
  const bookmark = readBookmark(call);
  const period: Period = bookmark ?? typedPeriod;
  const { since = -Infinity, until = Infinity } = period;
  const passed = bookmark?.at?.[0]?.passed;

  const parts = countedParts(chat);
  const walks = await Promise.all(
    parts
      .filter(({ unreadCount }) => unreadCount > 0)
      .map((part) => {
        const counter = new UnreadCounter(part);
        return new History(context, part, { refresh: true }).walk({
          limit: limit + 1,
          isPast: ({ sentAt }) => counter.isDone || sentAt < since,
          wants: (row) => counter.isUnread(row) && row.sentAt < until && (passed === undefined || row.rank < passed),
        });
      }),
  );
  const found = walks.flatMap(({ items }) => items).toSorted(newestFirst);
  const notes = [
    await connectionNote(
      context,
      parts.map(({ accountID }) => accountID),
    ),
    walks.some((walked) => walked.items.length <= limit && isUnfinished(walked)) &&
      "Older messages were not checked. Leave unreadOnly out to read further back.",
  ];
  const subject = joinParts([chatLabel(chat), periodPhrase(period, timeZone)], " ");
  return messageReply({
    format,
    heading: found.length > 0 ? `Unread in ${subject}, newest first.` : `No unread messages in ${subject}.`,
    rows: found.slice(0, limit),
    chat,
    timeZone,
    room: MAX_TEXT_LENGTH,
    after(shown) {
      const at = [{ passed: found[shown - 1]?.rank }];
      const more = shown < found.length ? moreFrom(call, { ...period, at }) : undefined;
      return { note: joinParts([...notes, more?.note], "\n"), details: more?.details };
    },
  });
}
