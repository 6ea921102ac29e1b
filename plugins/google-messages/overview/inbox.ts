import {
  DAY,
  describeTime,
  type Inbox,
  type InboxChat,
  joinParts,
  listSome,
  LOOK_BACK_MS,
  MAX_OLD_UNREAD,
  plural,
} from "../../core/index.ts";
import { staleWarning } from "../client/health.ts";
import type { Archive } from "../client/source.ts";
import { showName } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import { hasFailed, type Message, wasSaid } from "../model/message.ts";
import type { Chat } from "../model/people.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { NETWORK, toFoundMessage } from "./found.ts";

const MAX_TEXTS = 10_000;
/** For an unread chat with no text in the window. */
const MAX_OLD_TEXTS = 10;
/** The archive marks a chat as unread, and not its texts. Those this close to the latest are taken to be. */
const UNREAD_SPAN_MS = 2 * DAY;
/** Through gmcli, each is a run of the program. */
const MAX_REPLY_LOOKUPS = 2;

/** The ids of the person's own texts, with older ones that a text in a group replies to. */
async function ownTextIds(chat: Chat, texts: Message[], { source }: Archive): Promise<Set<string>> {
  const known = [...texts];
  const replied = new Set(texts.flatMap(({ fromMe, replyTo }) => (chat.isGroup && !fromMe && replyTo) || []));
  const older = [...replied.difference(new Set(texts.map(({ id }) => id)))];
  for (const id of source.name === "cli" ? older.slice(0, MAX_REPLY_LOOKUPS) : older) {
    known.push(...(await source.around(id, { before: 0, after: 0 })));
  }
  return new Set(known.filter(({ fromMe }) => fromMe).map(({ id }) => id));
}

/** A reaction with no names is the other side's, unless a group leaves it open whose it is. */
function hasReactionFromOtherSide({ reactions, fromMe }: Message, { isGroup }: Chat, { owner }: Directory): boolean {
  const isOwner = (id: string): boolean => owner.some((record) => record.id === id);
  return reactions.some(({ by }) => (by.length === 0 ? fromMe || !isGroup : by.some((id) => isOwner(id) !== fromMe)));
}

/** `texts` are newest first. */
async function toInboxChat(chat: Chat, texts: Message[], directory: Directory, archive: Archive): Promise<InboxChat> {
  const { id, isGroup } = chat;
  const said = texts.filter(wasSaid);
  const ownIds = await ownTextIds(chat, texts, archive);
  const lastOwnAt = said.find(({ fromMe }) => fromMe)?.sentAt ?? -Infinity;
  const readUpTo = chat.unread ? Math.max(lastOwnAt, (said[0]?.sentAt ?? 0) - UNREAD_SPAN_MS) : Infinity;
  const { ids = [], numbers = [], card } = directory.partnerIn(chat) ?? {};
  const hasEverWritten = async (): Promise<boolean> =>
    (await archive.source.latest({ chatId: id, direction: "outgoing", limit: 1 })).length > 0;
  return {
    id,
    name: directory.chatName(id),
    network: NETWORK,
    isGroup,
    isPinned: chat.pinned,
    isMuted: false,
    isOneWay: false,
    isKnown: isGroup || card !== undefined || ownIds.size > 0 || (await hasEverWritten()),
    partner: { ids: ids.map((own) => `archive ${own}`), numbers, card: card ? { book: "phone", id: card } : undefined },
    messages: texts
      .filter((text) => wasSaid(text) || hasFailed(text))
      .map((text) => ({
        ...toFoundMessage(text, directory),
        replyTo: text.replyTo || undefined,
        isUnread: !text.fromMe && text.sentAt > readUpTo,
        isForMe: ownIds.has(text.replyTo),
        isSettled: hasReactionFromOtherSide(text, chat, directory),
        hasFailed: hasFailed(text),
      })),
  };
}

export async function readInbox(archive: Archive): Promise<Inbox> {
  const { source, context } = archive;
  const directory = await loadDirectory(archive);
  const { messages, next } = await source.find({
    since: context.clock.now() - LOOK_BACK_MS,
    order: "newest",
    limit: MAX_TEXTS,
  });
  const texts = Map.groupBy(messages, ({ chatId }) => chatId);
  const old = directory.chats.filter(({ id, unread }) => unread && !texts.has(id));
  for (const { id } of old.slice(0, MAX_OLD_UNREAD))
    texts.set(id, await source.latest({ chatId: id, limit: MAX_OLD_TEXTS }));

  const chats: InboxChat[] = [];
  for (const chat of directory.chats.filter(({ id }) => texts.has(id))) {
    chats.push(await toInboxChat(chat, texts.get(chat.id) ?? [], directory, archive));
  }
  const unseen = old.filter(({ id }) => texts.get(id)?.length === 0).map(({ id }) => showName(directory.chatName(id)));
  const notes = [
    await staleWarning(archive),
    unseen.length > 0 && `Unread, with no text to show: ${listSome(unseen, 2)}.`,
    old.length > MAX_OLD_UNREAD &&
      `${plural(old.length - MAX_OLD_UNREAD, "older chat")} unread too: gmessages_list_chats.`,
  ];
  return {
    chats,
    takesReplies: false,
    ownNames: [...new Set(directory.owner.map(({ name }) => name))],
    gaps: next ? [`Texts from before ${describeTime(next.sentAt, context.timeZone)} were not checked.`] : [],
    note: joinParts(notes, " ") || undefined,
  };
}
