import { type Format, formatDay, joinParts, listReply, plural, type Reply } from "../../core/index.ts";
import { chatLabel } from "../format/chats.ts";
import { threadItem, threadLine } from "../format/threads.ts";
import { type ChatRef, isShown, type Message } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { type Conversation, conversationOf } from "../threads/conversation.ts";
import { asTree } from "../threads/tree.ts";
import { connectionNote } from "./accounts.ts";
import { History } from "./history.ts";
import { type OpenRequest, openRequests, requestLine } from "./requests.ts";

export const DEFAULT_THREADS = 20;
const MAX_MESSAGES_READ = 100;
const CAVEAT = "Detection is a heuristic: check the messages before relying on it.";

export async function readConversation(
  context: BeeperContext,
  typed: string,
): Promise<Conversation & { chat: ChatRef; messages: Message[] }> {
  const history = await History.open(context, typed);
  const messages = await history.newestAndKept(MAX_MESSAGES_READ);
  return {
    ...conversationOf(context, history.chat, messages),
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

interface RequestRow {
  request: OpenRequest;
  waitingOn: string;
  /** On the first row of each list. */
  title: string | false;
}

async function requestsAcrossChats(context: BeeperContext, limit: number, format: Format): Promise<Reply> {
  const [{ forPerson, forOthers, note, isPartial }, connections] = await Promise.all([
    openRequests(context),
    connectionNote(context),
  ]);
  const titled = (title: string, waitingOn: string, requests: OpenRequest[]): RequestRow[] =>
    requests.slice(0, limit).map((request, index) => ({ request, waitingOn, title: index === 0 && `${title}:` }));
  const counts = `${plural(forPerson.length, "request")} for the person, and ${forOthers.length} waiting on others`;
  return listReply({
    format,
    heading: joinParts([`${counts}, in the last 7 days.`, CAVEAT, note, connections], " "),
    rows: [...titled("For the person to answer", "me", forPerson), ...titled("Waiting on others", "others", forOthers)],
    line: ({ title, request }) => joinParts([title, requestLine(request, context.timeZone)], "\n"),
    item: ({ request: { thread, chat }, waitingOn }) => ({
      ...threadItem(thread),
      chatID: chat.id,
      title: chat.title,
      network: chat.network,
      waitingOn,
    }),
    after: (shown) => ({
      note: leftOut(forPerson.length + forOthers.length - shown),
      details: isPartial ? { partial: true } : {},
    }),
  });
}

export function listThreads(
  { chatID, limit = DEFAULT_THREADS, format }: { chatID?: string; limit?: number; format?: Format },
  context: BeeperContext,
): Promise<Reply> {
  return chatID === undefined ? requestsAcrossChats(context, limit, format) : threadsIn(context, chatID, limit, format);
}
