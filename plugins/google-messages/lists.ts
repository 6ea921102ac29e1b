import { Type } from "@sinclair/typebox";
import {
  decodeCursor,
  type Details,
  encodeCursor,
  joinParts,
  listReply,
  oneLine,
  plural,
  type Reply,
} from "../core/index.ts";
import type { Archive } from "./archive.ts";
import { Directory } from "./directory.ts";
import {
  chatItem,
  CLI_NOTE,
  describeChat,
  describeMessage,
  describePerson,
  excerpt,
  messageItem,
  personItem,
} from "./format.ts";
import { explainNothing, stateNote } from "./health.ts";
import type { Chat, Message } from "./records.ts";
import { resolvePerson } from "./scope.ts";

const LONGEST_PREVIEW = 100;

const Offset = Type.Object({ offset: Type.Integer({ minimum: 0 }) });

interface Paging {
  limit: number;
  cursor?: string;
  format?: "text" | "json";
}

interface Slice<Row> {
  rows: Row[];
  after: (shown: number) => { note: string; details: Details };
}

function sliceOf<Row>(all: Row[], { limit, cursor }: Paging, notes: (string | false | undefined)[]): Slice<Row> {
  const offset = cursor === undefined ? 0 : decodeCursor(Offset, cursor).offset;
  return {
    rows: all.slice(offset, offset + limit),
    after(shown) {
      const rest = all.length - offset - shown;
      const next = rest > 0 ? encodeCursor({ offset: offset + shown }) : undefined;
      const more = next && `${rest} more: same arguments, with cursor ${next}`;
      return { note: joinParts([...notes, more], "\n"), details: { cursor: next } };
    },
  };
}

export async function searchContacts(request: Paging & { query?: string }, archive: Archive): Promise<Reply> {
  const directory = await Directory.load(archive);
  const { compare } = new Intl.Collator("en");
  const people =
    request.query === undefined
      ? directory.people.toSorted((a, b) => compare(a.name, b.name))
      : directory.peopleLike(request.query);
  return listReply({
    ...sliceOf(people, request, [people.length === 0 && (await explainNothing(archive))]),
    format: request.format,
    heading: people.length > 0 ? `${plural(people.length, "contact")}:` : "No contact matches.",
    line: (person) => `${describePerson(person)} · id ${oneLine(person.ids[0] ?? "unknown")}`,
    item: personItem,
  });
}

/** For an unread chat, what is waiting rather than a draft or a notice after it. */
export function latestTexts({ source }: Archive, chats: Chat[]): Promise<(Message | undefined)[]> {
  return source.newest(
    chats.map(({ id, unread }) => ({
      chatId: id,
      direction: unread ? "incoming" : undefined,
      order: "newest",
      limit: 1,
    })),
  );
}

export function preview(message: Message, directory: Directory): string {
  return `${describeMessage(message, directory, excerpt(message.body, LONGEST_PREVIEW))} #${oneLine(message.id)}`;
}

export async function listChats(
  request: Paging & { person?: string; unread_only?: boolean; pinned_only?: boolean },
  archive: Archive,
): Promise<Reply> {
  const { person, unread_only, pinned_only, format } = request;
  const { timeZone } = archive.context;
  const directory = await Directory.load(archive);
  const { chats: candidates } = person === undefined ? directory : await resolvePerson(archive, directory, person);
  const chats = candidates.filter(({ unread, pinned }) => (unread || !unread_only) && (pinned || !pinned_only));
  const state = await stateNote(archive, chats.length);
  const { rows, after } = sliceOf(chats, request, [archive.source.name === "cli" && CLI_NOTE, state]);
  const latest = await latestTexts(archive, rows);
  const entries = await archive.pace.map(rows.entries(), ([index, chat]) => {
    const message = latest[index];
    const title = `chat ${oneLine(chat.id)} ${describeChat(chat, directory, timeZone)}`;
    return { chat, message, line: joinParts([title, message && preview(message, directory)], "\n  ") };
  });
  return listReply({
    format,
    heading: chats.length > 0 ? `${plural(chats.length, "chat")}, latest first (${timeZone}):` : "No chat matches.",
    rows: entries,
    line: ({ line }) => line,
    item: ({ chat, message }) => ({ ...chatItem(chat, directory), latest: message && messageItem(message, directory) }),
    after,
  });
}
