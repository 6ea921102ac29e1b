import {
  type Concern,
  DAY,
  type Format,
  formatDay,
  isLikely,
  joinParts,
  listReply,
  LOOK_BACK_MS,
  plural,
  quote,
  type Reply,
  triage,
  weightiestFirst,
} from "../../core/index.ts";
import { chatLabel, chatName } from "../format/chats.ts";
import { threadItem, threadLine } from "../format/threads.ts";
import { type ChatRef, isShown, type Message, type Thread } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { type Conversation, conversationOf, waitingThread } from "../threads/conversation.ts";
import { toInboxChat } from "../threads/inbox-chat.ts";
import { asTree } from "../threads/tree.ts";
import { History } from "./history.ts";
import { otherInboxesNote, readInbox } from "./inbox.ts";

export const DEFAULT_THREADS = 20;
const MAX_MESSAGES_READ = 100;
const CAVEAT = "Detection is a heuristic: check the messages before relying on it.";

const LISTS = [
  ["answer", "For the person to answer"],
  ["waiting", "Waiting on others"],
  ["perhaps", "Perhaps answered"],
] as const;

/** What the briefing would take to be unanswered, were it not for the person's notes. */
async function waitingIn(context: BeeperContext, chat: ChatRef, messages: Message[]): Promise<Message[]> {
  const chats = [{ ...toInboxChat(chat, messages), isKnown: true }];
  const concerns = (await triage({ chats, ownNames: [chat.self?.name ?? ""] }, context.clock.now())).flat();
  const waiting = concerns.filter((concern) => ["answer", "waiting"].includes(concern.kind) && isLikely(concern));
  return messages.filter(({ id }) => waiting.some(({ lead }) => lead.id === id));
}

/** A message among `namedIDs` is a thread too, since the list across chats gives any last word as one. */
export async function readConversation(
  context: BeeperContext,
  typed: string,
  namedIDs: string[] = [],
): Promise<Conversation & { chat: ChatRef; messages: Message[] }> {
  const history = await History.open(context, typed);
  const messages = await history.newestAndKept(MAX_MESSAGES_READ);
  const named = messages.filter(({ id }) => namedIDs.includes(id));
  const waiting = await waitingIn(context, history.chat, messages);
  return {
    ...conversationOf(context, history.chat, messages, [...waiting, ...named]),
    chat: history.chat,
    messages: messages.filter(isShown),
  };
}

function leftOut(count: number): string | undefined {
  return count > 0 ? `… and ${count} more. Raise limit; format json holds more.` : undefined;
}

async function threadsIn(context: BeeperContext, typed: string, limit: number, format: Format): Promise<Reply> {
  const { timeZone } = context;
  const { chat, threads, messages, hasNotes } = await readConversation(context, typed);
  const tree = asTree([...threads.values()]);
  const oldest = messages.at(-1);
  const basis = `${plural(messages.length, "message")}${oldest ? ` since ${formatDay(oldest.sentAt, timeZone)}` : ""}`;
  const heading = [
    `${plural(tree.length, "thread")} in ${chatLabel(chat)}, from ${basis}.`,
    CAVEAT,
    !hasNotes && "Errands' state file cannot be read, so earlier updates are missing.",
  ];
  return listReply({
    format,
    heading: joinParts(heading, " "),
    rows: tree.slice(0, limit),
    line: ({ thread, depth }) => threadLine(thread, timeZone, depth),
    item: ({ thread }) => threadItem(thread),
    after: (shown) => ({ note: leftOut(tree.length - shown), details: { chatID: chat.id } }),
  });
}

interface RequestRow extends Concern {
  thread: Thread;
  /** On the first row of each list. */
  title: string | false;
}

function requestLine({ title, thread, chat, kind, beside }: RequestRow, timeZone: string): string {
  const place = `in ${chatName({ title: chat.name, network: chat.network })} (${chat.id})`;
  const others = beside.map(({ id, text }) => `#${id} ${quote(text, 100)}`).join(", ");
  const line = [
    `${threadLine(thread, timeZone)} ${place}`,
    others && `${kind === "perhaps" ? "then" : "with"} ${others}`,
  ];
  return joinParts([title, joinParts(line)], "\n");
}

async function requestsAcrossChats(context: BeeperContext, limit: number, format: Format): Promise<Reply> {
  const inbox = await readInbox(context);
  const concerns = (await triage(inbox, context.clock.now())).flat().toSorted(weightiestFirst);
  const lists = LISTS.map(([kind, title]) => {
    const listed = concerns.filter((concern) => concern.kind === kind && (kind !== "waiting" || isLikely(concern)));
    return listed.flatMap((concern, index): RequestRow | [] => {
      const origin = inbox.rows.get(concern.chat.id)?.find(({ id }) => id === concern.lead.id);
      if (!origin) return [];
      const status = kind === "perhaps" ? "open" : "awaiting_response";
      return { ...concern, thread: { ...waitingThread(origin), status }, title: index === 0 && `${title}:` };
    });
  });
  const [theirs, own, doubtful] = lists.map(({ length }) => length);
  const counts = `${theirs} for the person, ${own} waiting on others and ${doubtful} perhaps answered`;
  const heading = `${counts}, in the last ${LOOK_BACK_MS / DAY} days. These are last words, which may need nothing.`;
  return listReply({
    format,
    heading: joinParts([heading, otherInboxesNote(context), ...inbox.gaps, inbox.note], " "),
    rows: lists.flatMap((list) => list.slice(0, limit)),
    line: (row) => requestLine(row, context.timeZone),
    item: ({ thread, chat, kind, lead, beside }) => ({
      ...threadItem(thread),
      chatID: chat.id,
      title: chat.name,
      network: chat.network,
      waitingOn: lead.fromMe ? "others" : "me",
      perhapsAnsweredBy: kind === "perhaps" ? beside.at(-1)?.id : undefined,
    }),
    after: (shown) => ({
      note: leftOut(lists.flat().length - shown),
      details: inbox.gaps.length > 0 ? { partial: true } : {},
    }),
  });
}

export function listThreads(
  { chatID, limit = DEFAULT_THREADS, format }: { chatID?: string; limit?: number; format?: Format },
  context: BeeperContext,
): Promise<Reply> {
  return chatID === undefined ? requestsAcrossChats(context, limit, format) : threadsIn(context, chatID, limit, format);
}
