// Reads the chats for core's triage, which does all the judging.
import pLimit from "p-limit";
import {
  describeTime,
  ErrandError,
  type Inbox,
  type InboxChat,
  listSome,
  LOOK_BACK_MS,
  MAX_OLD_UNREAD,
  plural,
} from "../../core/index.ts";
import { listSelves } from "../client/accounts.ts";
import { MAX_CHATS_SCANNED, recentChats, withParts } from "../client/chats.ts";
import { getMessage, listMessages, type MessageFilter } from "../client/messages.ts";
import { isUnfinished, walk } from "../client/paging.ts";
import { chatName, isoTime } from "../format/chats.ts";
import { type Chat, type Message, newestFirst } from "../model.ts";
import { uniqueChats } from "../resolve/chats.ts";
import { otherInboxes } from "../resolve/elsewhere.ts";
import type { BeeperContext } from "../settings.ts";
import { marksElsewhere } from "../store/marks.ts";
import { updateKept } from "../store/messages.ts";
import { notedIn, toInboxChat } from "../threads/inbox-chat.ts";
import { connectionNote } from "./accounts.ts";
import { searchReader } from "./search.ts";
import { countedParts, UnreadCounter } from "./unread.ts";

const MAX_ROWS = 200;
/** Of a chat in which nobody expects an answer, or that has been silent since before the window. */
const MAX_ROWS_GLANCED = 20;
const MAX_ORIGINALS_FETCHED = 5;
const MAX_CHATS_NAMED = 3;
const CONCURRENT_CHATS = 8;

/** A chat as it was read. */
interface Tail {
  chat: Chat;
  /** Newest first. */
  rows: Message[];
  unreadIDs: Set<string>;
  /** Earlier messages of the person's: some that were replied to, or one that shows that they have written. */
  earlierOwn: Message[];
  /** The window holds more than was read. */
  isCut: boolean;
}

export interface BeeperInbox extends Inbox {
  /** By the id of the chat. */
  rows: Map<string, Message[]>;
}

async function search(
  context: BeeperContext,
  filter: MessageFilter,
  limit: number,
  since?: number,
): Promise<Message[]> {
  return (await walk(searchReader(context, filter, { since }), { limit })).items;
}

async function earlierOwnIn(
  context: BeeperContext,
  chat: Chat,
  rows: Message[],
  hasOlder: boolean,
): Promise<Message[]> {
  if (!hasOlder || chat.isReadOnly) return [];
  if (!chat.isGroup) {
    return rows.some(({ fromMe }) => fromMe) ? [] : search(context, { chatIDs: [chat.id], sender: "me" }, 1);
  }
  const replied = new Set(rows.flatMap(({ replyTo, fromMe, event }) => (!fromMe && !event && replyTo) || []));
  const missing = [...replied.difference(new Set(rows.map(({ id }) => id)))].slice(0, MAX_ORIGINALS_FETCHED);
  const originals = await Promise.all(missing.map((id) => getMessage(context, chat, id)));
  return originals.flatMap((original) => (original?.fromMe ? original : []));
}

/** The pages are not stored: they would push the chats that the person has opened out of the cache. */
async function readTail(context: BeeperContext, chat: Chat, since: number): Promise<Tail> {
  const isGlance = chat.isReadOnly || (chat.lastActivity ?? 0) < since;
  const [counter, unreadIDs] = [new UnreadCounter(chat), new Set<string>()];
  let isPast = false;
  const walked = await walk(({ page }) => listMessages(context, chat, page), {
    limit: isGlance ? MAX_ROWS_GLANCED : MAX_ROWS,
    isPast: ({ sentAt }) => (isPast = counter.isDone && sentAt < since),
    wants: (row) => (counter.isUnread(row) && unreadIDs.add(row.id), true),
  });
  const rows = walked.items;
  // A mark is made on the stored copy, which must be the one that was shown.
  updateKept(
    context,
    rows.filter(({ editedAt, isDeleted }) => editedAt ?? isDeleted).map((row) => ({ ...row, chat })),
  );
  const earlierOwn = await earlierOwnIn(context, chat, rows, isPast || isUnfinished(walked));
  const isCut = !isGlance && isUnfinished(walked) && (rows.at(-1)?.sentAt ?? Infinity) >= since;
  return { chat, rows, unreadIDs, earlierOwn, isCut };
}

/** Adds to a busy group what its pages did not reach: the messages that name the person, and their own. */
async function withSearched(context: BeeperContext, tail: Tail, ownNames: string[], since: number): Promise<Tail> {
  if (!tail.isCut || !tail.chat.isGroup) return tail;
  const firstNames = new Set(ownNames.map((name) => name.split(" ")[0] ?? name));
  const filters = [{ sender: "me" }, ...[...firstNames].map((query) => ({ query }))];
  const found = await Promise.all(
    filters.map((filter) => search(context, { ...filter, chatIDs: [tail.chat.id] }, MAX_ROWS, since)),
  );
  const rows = new Map([...found.flat(), ...tail.rows].map((row) => [row.id, row]));
  return { ...tail, rows: [...rows.values()].toSorted(newestFirst) };
}

/** Nobody waits in a chat with oneself, or in a channel that has been read. */
function mayHoldNews({ self, others, isReadOnly, unreadCount }: Chat): boolean {
  return unreadCount > 0 || (!isReadOnly && (!self || others.length > 0));
}

/** Reads these chats, direct ones first. One that fails, or that the deadline cuts off, is named as a gap. */
export async function inboxOf(context: BeeperContext, chats: Chat[]): Promise<BeeperInbox> {
  const since = context.clock.now() - LOOK_BACK_MS;
  const selves = [...(await listSelves(context)), ...chats.flatMap(({ self }) => self ?? [])];
  const ownNames = [...new Set(selves.flatMap(({ name }) => name ?? []))];
  const missed: Chat[] = [];
  const read = async (chat: Chat): Promise<Tail[]> => {
    try {
      return [await withSearched(context, await readTail(context, chat, since), ownNames, since)];
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      missed.push(chat);
      return [];
    }
  };
  const queue = chats.filter(mayHoldNews).toSorted((a, b) => Number(a.isGroup) - Number(b.isGroup));
  const tails = (await pLimit(CONCURRENT_CHATS).map(queue, read)).flat();
  const cut = tails.filter(({ isCut }) => isCut).map(({ chat }) => chat);
  const named = (some: Chat[]): string => listSome(some.map(chatName), MAX_CHATS_NAMED);
  return {
    chats: tails.map(({ chat, rows, ...facts }): InboxChat =>
      toInboxChat(chat, rows, { ...facts, ...notedIn(context, chat) }),
    ),
    rows: new Map(tails.map(({ chat, rows }) => [chat.id, rows])),
    takesReplies: true,
    ownNames,
    gaps: [
      missed.length > 0 && `Beeper did not answer for ${named(missed)}.`,
      cut.length > 0 &&
        `Only the latest messages were read in ${named(cut)}. Before those, a group was searched for the person's name.`,
    ].filter((gap) => gap !== false),
  };
}

/** For a reply about all chats, which would otherwise read as all that waits. */
export function otherInboxesNote(context: BeeperContext): string | undefined {
  const titles = otherInboxes(context)
    .map(({ service }) => service.title)
    .join(" and ");
  return titles && `This covers Beeper alone. errands_briefing also has ${titles}.`;
}

export async function readInbox(context: BeeperContext): Promise<BeeperInbox> {
  const since = context.clock.now() - LOOK_BACK_MS;
  const [active, unread, connections] = await Promise.all([
    recentChats(context, { lastActivityAfter: isoTime(since) }),
    recentChats(context, { unreadOnly: true, lastActivityBefore: isoTime(since + 1) }),
    connectionNote(context),
  ]);
  const old = unread.filter(({ unreadCount }) => unreadCount > 0);
  const listed = [...active, ...old.slice(0, MAX_OLD_UNREAD)];
  const whole = await pLimit(CONCURRENT_CHATS).map(listed, (chat) => withParts(context, chat));
  // A merged chat comes last, so that its view of its parts is the one that is kept.
  const merged = whole.toSorted((a, b) => a.partIDs.length - b.partIDs.length);
  const inbox = await inboxOf(context, uniqueChats(merged.flatMap(countedParts)));
  const reach = active.length >= MAX_CHATS_SCANNED ? active.at(-1)?.lastActivity : undefined;
  const beyond =
    reach && `Chats that have been silent since ${describeTime(reach, context.timeZone)} were not checked.`;
  const older = old.length - MAX_OLD_UNREAD;
  return {
    ...inbox,
    marksElsewhere: otherInboxes(context).flatMap(({ service }) => marksElsewhere(context, service.id)),
    gaps: [connections, beyond, ...inbox.gaps].filter((gap) => typeof gap === "string"),
    note: older > 0 ? `${plural(older, "older chat")} unread too: beeper_catch_up.` : undefined,
  };
}
