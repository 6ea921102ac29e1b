import { Type } from "@sinclair/typebox";
import {
  choice,
  completed,
  cursorParameter,
  formatDuration,
  formatParameter,
  formatTime,
  invalidInput,
  joinParts,
  limitParameter,
  quote,
  type Reply,
  SECOND,
  tidy,
  toolsFor,
} from "../../core/index.ts";
import { type Bookmark, fromCursor, walk } from "../client/paging.ts";
import type { Message } from "../client/records.ts";
import {
  chatLabel,
  excerpt,
  fitting,
  messageReply,
  periodPhrase,
  PREVIEW,
  sequelOf,
  WHOLE_MESSAGE,
} from "../format.ts";
import { fetchMessage, History } from "../reads/history.ts";
import { findMessages, withDefaultWindow } from "../reads/search.ts";
import { resolveChat } from "../resolve/chats.ts";
import { readPeriod, resolveAccounts } from "../resolve/filters.ts";
import { resolveSenders } from "../resolve/people.ts";
import type { BeeperContext, Settings } from "../settings.ts";
import { accountsParameter, chatParameter, dateParameter, idParameter } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

const ONE_MESSAGE = 8000;

/** One message in full, in as many parts as it takes. Only a code block too long for any reply is split. */
async function readOne(context: BeeperContext, chatID: string, messageID: string, offset: number): Promise<Reply> {
  const chat = await resolveChat(context, chatID);
  const { id, text, labels, sentAt, fromMe, senderID, senderName, delivery } = await fetchMessage(
    context,
    chat,
    messageID,
  );
  if (offset > 0 && offset >= text.length)
    throw invalidInput(`offset is past the end: it has ${text.length} characters.`);
  const rest = text.slice(offset);
  const part = excerpt(rest, ONE_MESSAGE) || fitting(rest, ONE_MESSAGE);
  const next = part === rest ? undefined : offset + part.length;
  const sender = fromMe ? "me" : `${quote(senderName ?? "")} (${senderID})`;
  const lines = [
    joinParts([
      `#${id} in ${chatLabel(chat)}`,
      `from ${sender}`,
      formatTime(sentAt, context.timeZone),
      delivery,
      ...labels,
    ]),
    quote(part),
    next !== undefined && `For the other ${text.length - next} characters, repeat the call with offset ${next}`,
  ];
  return completed(joinParts(lines, "\n"), { chatID: chat.id, messageID: id, offset: next });
}

/** What is newer is read from the top, down to where the earlier reading began. Its own cursors just go on. */
function turnedForward(bookmark: Bookmark): Bookmark {
  return bookmark.floor === undefined ? { since: bookmark.since, floor: bookmark.newest ?? "" } : bookmark;
}

export const messageTools = [
  readTool({
    name: "beeper_list_messages",
    description: "Read one Beeper chat, newest message first.",
    parameters: Type.Object({
      chatID: chatParameter,
      limit: limitParameter(20, 100),
      cursor: cursorParameter,
      direction: Type.Optional(choice(["before", "after"], { description: "after: new since the cursor was given" })),
      dateAfter: dateParameter,
      refresh: Type.Optional(Type.Boolean({ description: "Skip the 30 s cache" })),
      messageID: Type.Optional(Type.String({ maxLength: 300, description: "Read only this one, in full" })),
      offset: Type.Optional(Type.Integer({ minimum: 0, description: "Into that message" })),
      format: formatParameter,
    }),
    untrusted: true,
    async run(args, context) {
      const { chatID, limit = 20, cursor, direction, dateAfter, refresh, messageID, offset = 0, format } = args;
      if (messageID !== undefined) return readOne(context, chatID, messageID, offset);
      if (offset > 0) throw invalidInput("offset goes with messageID. For older messages, pass the cursor.");
      const { timeZone, clock } = context;
      const history = await History.open(context, chatID, { refresh: refresh ?? direction === "after" });
      const { chat } = history;
      const request = { list: chat.id, dateAfter };
      const bookmark = fromCursor(request, cursor) ?? (await readPeriod(context, ["dateAfter", dateAfter]));
      const from: Bookmark = direction === "after" ? turnedForward(bookmark) : bookmark;
      const { since = 0, floor } = from;
      const isPast = ({ sentAt, rank }: Message): boolean => sentAt < since || rank <= (floor ?? "");
      const walked = await walk(history.source, { from, limit, isPast });
      const newest = floor === undefined ? (from.newest ?? walked.items[0]?.rank) : undefined;

      const age = history.cachedAt && formatDuration(Math.max(clock.now() - history.cachedAt, SECOND));
      const subject = joinParts([chatLabel(chat), periodPhrase(from, timeZone)], " ");
      const nothing = `No ${floor ? "newer " : ""}messages in ${subject}`;
      const heading = walked.items.length > 0 ? `${subject}, newest first` : nothing;
      return messageReply({
        format,
        heading: `${heading}${age ? `, as read ${age} ago` : ""}.`,
        rows: walked.items,
        chat,
        timeZone,
        room: WHOLE_MESSAGE,
        sequel: sequelOf(walked, request, { ...from, newest }),
      });
    },
  }),

  readTool({
    name: "beeper_search_messages",
    description: "Search messages on all Beeper networks for literal words, by chat, sender, date or media.",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 300, description: "Every word must occur" })),
      chatIDs: Type.Optional(Type.Array(idParameter, { maxItems: 20, description: "Ids or names" })),
      accountIDs: accountsParameter,
      chatType: Type.Optional(choice(["single", "group", "any"])),
      sender: Type.Optional(Type.String({ maxLength: 300, description: "me, others, a name or a user id" })),
      dateAfter: dateParameter,
      dateBefore: dateParameter,
      mediaTypes: Type.Optional(Type.Array(choice(["any", "video", "image", "link", "file"]), { maxItems: 5 })),
      excludeLowPriority: Type.Optional(Type.Boolean()),
      includeMuted: Type.Optional(Type.Boolean()),
      limit: limitParameter(20, 100),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    untrusted: true,
    async run({ limit = 20, cursor, format, ...request }, context) {
      const { query = "", chatIDs = [], sender, chatType, dateAfter, dateBefore, ...rest } = request;
      const from = fromCursor(request, cursor);
      const period =
        from ??
        withDefaultWindow(context, await readPeriod(context, ["dateAfter", dateAfter], ["dateBefore", dateBefore]));
      const [chats, accountIDs, senders] = await Promise.all([
        Promise.all(chatIDs.map((typed) => resolveChat(context, typed, { argument: "chatIDs" }))),
        resolveAccounts(context, request.accountIDs),
        sender === undefined ? [undefined] : resolveSenders(context, sender),
      ]);
      const filter = {
        ...rest,
        query: tidy(query) || undefined,
        chatIDs: chats.map(({ id }) => id),
        chatType: chatType === "any" ? undefined : chatType,
        accountIDs,
      };
      const filters = senders.map((id) => ({ ...filter, sender: id }));
      const walked = await findMessages(context, filters, { period, from, limit });

      const span = periodPhrase(period, context.timeZone);
      const heading = [
        walked.items.length > 0
          ? `Matches ${span}, newest first.`
          : `No match ${span}. Every word must occur as typed.`,
        dateAfter === undefined &&
          `That is the default of ${context.settings.searchDays} days; dateAfter goes further.`,
        request.excludeLowPriority && "Low-priority chats were left out.",
      ];
      return messageReply({
        format,
        heading: joinParts(heading, " "),
        rows: walked.items,
        timeZone: context.timeZone,
        room: PREVIEW,
        sequel: sequelOf(walked, request, period),
      });
    },
  }),
];
