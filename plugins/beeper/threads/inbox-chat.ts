import type { InboxChat, InboxMessage } from "../../core/index.ts";
import { toFound } from "../format/found.ts";
import { type Chat, type ChatRef, isShown, type Message } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { isHandled, marksIn } from "../store/marks.ts";
import { threadEditsIn } from "../store/thread-edits.ts";

interface Notes {
  markedAt: (message: Message) => number | undefined;
  /** The person has resolved or merged its thread. */
  isResolved: (message: Message) => boolean;
}

export function notedIn(context: BeeperContext, { id, mergedInto }: ChatRef): Notes {
  const marks = marksIn(context, id);
  const edits = threadEditsIn(context, [id, mergedInto ?? id]) ?? [];
  const statuses = new Map(edits.map(({ threadID, status }) => [threadID, status]));
  return {
    markedAt: (message) => (isHandled(message, marks) ? marks?.get(message.id)?.handledAt : undefined),
    isResolved: (message) => (statuses.get(message.id) ?? "open") !== "open",
  };
}

interface Facts extends Partial<Notes> {
  unreadIDs?: Set<string>;
  /** Messages of the person's from before the rows. */
  earlierOwn?: Message[];
}

/** `rows` are newest first. */
export function toInboxChat(
  chat: ChatRef & Partial<Omit<Chat, "parts">>,
  rows: Message[],
  facts: Facts = {},
): InboxChat {
  const { unreadIDs, earlierOwn = [], isResolved } = facts;
  const { id, title, network, isGroup, others, mergedInto } = chat;
  const ownIDs = new Set([...rows, ...earlierOwn].filter(({ fromMe }) => fromMe).map((own) => own.id));
  const reactionRows = Map.groupBy(
    rows.filter(({ event, isDeleted }) => event === "reaction" && !isDeleted),
    ({ replyTo }) => replyTo,
  );
  const toInboxMessage = (row: Message): InboxMessage => {
    const reactions = [...(row.reactions ?? []), ...(reactionRows.get(row.id) ?? [])];
    const markedAt = facts.markedAt?.(row);
    return {
      ...toFound(row, chat),
      replyTo: row.replyTo,
      isUnread: unreadIDs?.has(row.id) ?? false,
      isForMe: row.mentionsMe === true || ownIDs.has(row.replyTo ?? ""),
      isSettled:
        reactions.some(({ fromMe }) => fromMe !== row.fromMe) || markedAt !== undefined || isResolved?.(row) === true,
      markedAt,
      hasFailed: row.delivery === "failed" || row.delivery === "stuck",
    };
  };
  const said = rows.filter((row) => isShown(row) && !row.isDeleted && !row.labels.includes("notice"));
  return {
    id,
    name: title,
    network,
    isGroup,
    isPinned: chat.isPinned === true,
    isMuted: [chat.isMuted, chat.isArchived, chat.isLowPriority].includes(true),
    // A network's bots are not among the others.
    isOneWay:
      chat.isReadOnly === true ||
      (chat.self !== undefined && others.length === 0 && !chat.isAbridged && ownIDs.size === 0),
    isKnown: ownIDs.size > 0,
    partner: {
      ids: [mergedInto, ...others.map((user) => user.id)].flatMap((own) => (own ? `beeper ${own}` : [])),
      numbers: others.flatMap(({ phoneNumber }) => phoneNumber ?? []),
    },
    messages: said.map(toInboxMessage),
  };
}
