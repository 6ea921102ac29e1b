import {
  joinParts,
  listReply,
  oneLine,
  type PageArguments,
  pageOf,
  parsePeriod,
  plural,
  type Reply,
  together,
} from "../../core/index.ts";
import { stateNote } from "../client/coverage.ts";
import type { Archive } from "../client/source.ts";
import { chatItem, chatLine, CLI_NOTE, excerpt, messageItem, messageLine } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import type { Message } from "../model/message.ts";
import type { Chat } from "../model/people.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { findChats } from "../resolve/names.ts";
import { meansOwner, resolvePerson } from "../resolve/scope.ts";

const MAX_PREVIEW_LENGTH = 100;

export interface ChatsArguments extends PageArguments {
  person?: string;
  query?: string;
  unread_only?: boolean;
  pinned_only?: boolean;
  order?: "latest" | "busiest";
  since?: string;
  until?: string;
}

async function selectChats(args: ChatsArguments, archive: Archive, directory: Directory): Promise<Chat[]> {
  const { person, query, unread_only, pinned_only } = args;
  const { chats } =
    person === undefined || meansOwner(person) ? directory : await resolvePerson(archive, directory, person);
  const named = query === undefined ? undefined : new Set(findChats(query, directory));
  return chats.filter(
    (chat) => (chat.unread || !unread_only) && (chat.pinned || !pinned_only) && (named?.has(chat) ?? true),
  );
}

/** For an unread chat, what is waiting rather than a draft or a notice after it. */
async function latestIn({ id, unread }: Chat, { source }: Archive): Promise<Message | undefined> {
  const [message] = await source.latest({ chatId: id, direction: unread ? "incoming" : undefined, limit: 1 });
  return message;
}

export async function listChats(args: ChatsArguments, archive: Archive): Promise<Reply> {
  const { order = "latest", format } = args;
  const { context, source } = archive;
  const directory = await loadDirectory(archive);
  const [period, selected] = await together([parsePeriod(args, context), selectChats(args, archive, directory)]);

  const isCounted = order === "busiest" || period.since !== undefined || period.until !== undefined;
  const tally = isCounted
    ? await source.countByChat(
        selected.map(({ id }) => id),
        period,
      )
    : undefined;
  const countOf = ({ id }: Chat): number => tally?.counts.get(id) ?? 0;
  const active = tally ? selected.filter((chat) => countOf(chat) > 0) : selected;
  const chats = order === "busiest" ? active.toSorted((a, b) => countOf(b) - countOf(a)) : active;

  const note = joinParts(
    [source.name === "cli" && CLI_NOTE, tally?.caveat, await stateNote(archive, chats.length)],
    "\n",
  );
  const { rows, after } = pageOf(context, chats, args, { note, details: tally?.caveat ? { partial: true } : {} });
  const entries = [];
  for (const chat of rows) {
    const latest = await latestIn(chat, archive);
    const title = joinParts([
      `chat ${oneLine(chat.id)} ${chatLine(chat, directory, context.timeZone)}`,
      tally && plural(countOf(chat), "text"),
    ]);
    const preview = latest && messageLine(latest, directory, excerpt(latest.body, MAX_PREVIEW_LENGTH));
    entries.push({ chat, latest, line: joinParts([title, preview], "\n  ") });
  }
  return listReply({
    format,
    heading:
      chats.length > 0 ? `${plural(chats.length, "chat")}, ${order} first (${context.timeZone}):` : "No chat matches.",
    rows: entries,
    line: ({ line }) => line,
    item: ({ chat, latest }) => ({
      ...chatItem(chat, directory),
      message_count: tally && countOf(chat),
      latest: latest && messageItem(latest, directory),
    }),
    after,
  });
}
