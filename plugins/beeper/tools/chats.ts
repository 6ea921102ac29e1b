import { Type } from "@sinclair/typebox";
import {
  choice,
  cursorParameter,
  type Details,
  formatParameter,
  invalidInput,
  joinParts,
  limitParameter,
  listReply,
  plural,
  quote,
  tidy,
  toolsFor,
} from "../../core/index.ts";
import { fromCursor, type Source, walk } from "../client/paging.ts";
import { type Chat, newestFirst, type User } from "../client/records.ts";
import { getChat, listAccounts, searchChats, searchEverything } from "../client/requests.ts";
import { chatItem, chatLine, continuation, messageItem, messageLines, sequelOf, userLabel } from "../format.ts";
import { resolveChat, scanChats } from "../resolve/chats.ts";
import { boundsOf, readPeriod, resolveAccounts } from "../resolve/filters.ts";
import type { Settings } from "../settings.ts";
import { updateKept } from "../store/cache.ts";
import { accountsParameter, chatParameter, dateParameter } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

/** Fixed, so that a cursor finds the same page whatever the limit. */
const CHAT_SEARCH_PAGE = 50;
const GLIMPSE = 200;

function userItem({ id, name: fullName, username, phoneNumber }: User): Details {
  return { id, fullName, username, phoneNumber };
}

export const chatTools = [
  readTool({
    name: "beeper_get_accounts",
    description: "List the messaging networks connected to Beeper, with their account ids.",
    parameters: Type.Object({ format: formatParameter }),
    untrusted: true,
    async run({ format }, context) {
      const accounts = await listAccounts(context);
      return listReply({
        format,
        heading: `${plural(accounts.length, "account")}. Beeper may leave out iMessage, whose chats work all the same.`,
        rows: accounts,
        line: ({ accountID, network, user }) => joinParts([accountID, network, user && userLabel(user)]),
        item: ({ user, ...account }) => ({ ...account, user: user && userItem(user) }),
      });
    },
  }),

  readTool({
    name: "beeper_search",
    description: "Find Beeper chats, groups, people and messages by a name or word, in one look.",
    parameters: Type.Object({ query: Type.String({ maxLength: 300 }), format: formatParameter }),
    untrusted: true,
    async run({ query: typed, format }, context) {
      const { timeZone } = context;
      const query = tidy(typed);
      if (query === "") throw invalidInput("query is empty. Give a name or a word.");
      const found = await searchEverything(context, query);
      updateKept(context, found.hits);
      const isBlank = found.chats.length + found.groups.length === 0;
      const chats = isBlank ? await scanChats(context, query) : found.chats;
      const hits = found.hits.toSorted(newestFirst);
      const lines = messageLines(hits, { timeZone, room: GLIMPSE });
      const chatRow = (kind: string, label: string) => (chat: Chat) => {
        return { line: `${label}: ${chatLine(chat, timeZone)}`, item: { kind, ...chatItem(chat) } };
      };
      const rows = [
        ...chats.map(chatRow("chat", "Chat")),
        ...found.groups.map(chatRow("group", "Member of")),
        ...hits.map((hit, index) => ({ line: lines[index] ?? "", item: { kind: "message", ...messageItem(hit) } })),
      ];
      const heading = `${rows.length > 0 ? "Top" : "No"} matches for ${quote(query)}.`;
      return listReply({
        format,
        heading: `${heading} beeper_search_chats and beeper_search_messages find all, in low-priority chats too.`,
        rows,
        line: ({ line }) => line,
        item: ({ item }) => item,
      });
    },
  }),

  readTool({
    name: "beeper_search_chats",
    description: "List or filter Beeper chats, latest first: by name, unread, inbox, type, network or activity.",
    parameters: Type.Object({
      query: Type.Optional(Type.String({ maxLength: 300 })),
      scope: Type.Optional(choice(["titles", "participants"])),
      unreadOnly: Type.Optional(Type.Boolean()),
      inbox: Type.Optional(choice(["primary", "low-priority", "archive"])),
      type: Type.Optional(choice(["single", "group", "any"])),
      accountIDs: accountsParameter,
      includeMuted: Type.Optional(Type.Boolean()),
      lastActivityAfter: dateParameter,
      lastActivityBefore: dateParameter,
      limit: limitParameter(20, 200),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    untrusted: true,
    async run({ limit = 20, cursor, format, ...request }, context) {
      const { query: typed = "", scope, ...rest } = request;
      const from = fromCursor(request, cursor);
      const period =
        from ??
        (await readPeriod(
          context,
          ["lastActivityAfter", request.lastActivityAfter],
          ["lastActivityBefore", request.lastActivityBefore],
        ));
      const [lastActivityAfter, lastActivityBefore] = boundsOf(period);
      const accountIDs = await resolveAccounts(context, request.accountIDs);
      const filter = { ...rest, accountIDs, lastActivityAfter, lastActivityBefore };
      const query = tidy(typed) || undefined;

      const source: Source<Chat> = async ({ page }) => {
        const found = await searchChats(context, { ...filter, query, scope, cursor: page, limit: CHAT_SEARCH_PAGE });
        if (query === undefined || page !== undefined || found.items.length > 0) return found;
        return { items: await scanChats(context, query, filter), hasMore: false, next: undefined };
      };
      const walked = await walk(source, { from, limit });
      const sequel = sequelOf(walked, request, period);
      return listReply({
        format,
        heading: walked.items.length > 0 ? "Chats, latest first:" : "No chat fits.",
        rows: walked.items,
        line: (chat) => chatLine(chat, context.timeZone),
        item: chatItem,
        after: (shown) => continuation(sequel(shown)),
      });
    },
  }),

  readTool({
    name: "beeper_get_chat",
    description: "Show one Beeper chat's state and who is in it, with their user ids and numbers.",
    parameters: Type.Object({
      chatID: chatParameter,
      maxParticipantCount: Type.Optional(
        Type.Integer({ minimum: -1, maximum: 500, description: "Default 50. -1: all" }),
      ),
      format: formatParameter,
    }),
    untrusted: true,
    async run({ chatID, maxParticipantCount = 50, format }, context) {
      const found = await resolveChat(context, chatID);
      // A chat that was found by name comes with its first few members only.
      const isAbridged = found.id !== chatID && found.others.length < found.memberCount - 1;
      const chat = (isAbridged && (await getChat(context, found.id))) || found;
      const heading = [
        chatLine(chat, context.timeZone),
        `Account: ${chat.accountID}`,
        chat.description && `Description: ${quote(chat.description, 500)}`,
        chat.draft && `Unsent draft: ${quote(chat.draft, 500)}`,
        "With:",
      ];
      return listReply({
        format,
        heading: joinParts(heading, "\n"),
        rows: maxParticipantCount === -1 ? chat.others : chat.others.slice(0, maxParticipantCount),
        line: userLabel,
        item: userItem,
        after(shown) {
          const left = Math.max(chat.others.length, chat.memberCount - 1) - shown;
          const note = left > 0 ? `… and ${left} more. Raise maxParticipantCount; format json holds more.` : undefined;
          return { note, details: format === "json" ? chatItem(chat) : { chatID: chat.id } };
        },
      });
    },
  }),
];
