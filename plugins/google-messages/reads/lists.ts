import { joinParts, listReply, oneLine, type PageArguments, pageOf, plural, type Reply } from "../../core/index.ts";
import type { Archive } from "../client/archive.ts";
import type { Chat, Message } from "../client/records.ts";
import {
  chatItem,
  CLI_NOTE,
  describeChat,
  describeMessage,
  describePerson,
  excerpt,
  messageItem,
  personItem,
} from "../format.ts";
import { Directory } from "../resolve/directory.ts";
import { resolvePerson } from "../resolve/scope.ts";
import { explainNothing, stateNote } from "./health.ts";

const LONGEST_PREVIEW = 100;

export async function searchContacts(request: PageArguments & { query?: string }, archive: Archive): Promise<Reply> {
  const directory = await Directory.load(archive);
  const { compare } = new Intl.Collator("en");
  const people =
    request.query === undefined
      ? directory.people.toSorted((a, b) => compare(a.name, b.name))
      : directory.peopleLike(request.query);
  return listReply({
    ...pageOf(archive.context, people, request, {
      note: people.length === 0 ? await explainNothing(archive) : undefined,
    }),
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
  request: PageArguments & { person?: string; unread_only?: boolean; pinned_only?: boolean },
  archive: Archive,
): Promise<Reply> {
  const { person, unread_only, pinned_only, format } = request;
  const { timeZone } = archive.context;
  const directory = await Directory.load(archive);
  const { chats: candidates } = person === undefined ? directory : await resolvePerson(archive, directory, person);
  const chats = candidates.filter(({ unread, pinned }) => (unread || !unread_only) && (pinned || !pinned_only));
  const state = await stateNote(archive, chats.length);
  const note = joinParts([archive.source.name === "cli" && CLI_NOTE, state], "\n");
  const { rows, after } = pageOf(archive.context, chats, request, { note });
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
