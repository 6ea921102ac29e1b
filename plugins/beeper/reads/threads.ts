import {
  askWhich,
  completed,
  fingerprint,
  fold,
  type Format,
  formatDay,
  gap,
  invalidInput,
  joinParts,
  listReply,
  matchByName,
  plural,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { chatLabel } from "../format/chats.ts";
import { threadItem, threadLine, threadName } from "../format/threads.ts";
import { type ChatRef, isShown, type Message, type Thread } from "../model.ts";
import { bareId } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { type NewThreadEdit, saveThreadEdit } from "../store/thread-edits.ts";
import { type Conversation, conversationOf } from "../threads/conversation.ts";
import { toTopic } from "../threads/cues.ts";
import { asTree, lineage } from "../threads/tree.ts";
import { connectionNote } from "./accounts.ts";
import { History } from "./history.ts";
import { type OpenRequest, openRequests, requestLine } from "./requests.ts";

export const DEFAULT_THREADS = 20;
const MAX_MESSAGES_READ = 100;
const CAVEAT = "Detection is a heuristic: check the messages before relying on it.";

async function readConversation(
  context: BeeperContext,
  typed: string,
): Promise<Conversation & { chat: ChatRef; messages: Message[] }> {
  const history = await History.open(context, typed);
  const messages = await history.newestAndKept(MAX_MESSAGES_READ);
  return {
    ...(await conversationOf(context, history.chat, messages)),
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

/** By id or by whole topic. It rejects instead of throwing, so that it can join `together`. */
async function pickThread(threads: Map<string, Thread>, argument: string, typed: string | undefined): Promise<Thread> {
  const all = asTree([...threads.values()]).map(({ thread }) => thread);
  const { items, fit } = matchByName(typed ?? "", all, ({ topic }) => [topic]);
  const thread = threads.get(bareId(typed ?? "")) ?? (items.length === 1 && fit === "whole" ? items[0] : undefined);
  if (thread) return thread;
  const reason = items.length > 1 ? "ambiguous" : "not_found";
  throw askWhich({
    argument,
    noun: "thread",
    typed,
    reason: typed === undefined ? "missing" : reason,
    options: (items.length > 0 ? items : all).map(({ id, topic }) => ({ value: id, label: quote(topic) })),
    advice: "This chat has no threads. The action fork opens one.",
  });
}

async function forkTopic(typed = ""): Promise<string> {
  const topic = toTopic(typed);
  if (topic === "") throw gap("topic", "missing_arguments", "Ask what the new branch is about.");
  return topic;
}

interface UpdateArguments {
  chatID: string;
  action: "fork" | "merge" | "resolve" | "reopen";
  threadID?: string;
  topic?: string;
  into?: string;
}

async function editFor(
  args: UpdateArguments,
  threads: Map<string, Thread>,
): Promise<{ edit: NewThreadEdit; done: string }> {
  const { action, threadID: typed } = args;
  if (action === "fork") {
    const [topic, parent] = await together([
      forkTopic(args.topic),
      typed === undefined ? undefined : pickThread(threads, "threadID", typed),
    ]);
    // The same fork again finds the same thread.
    const id = `t${fingerprint([parent?.id, fold(topic)]).slice(0, 6)}`;
    const done = `${threadName({ id, topic })} is open${parent ? ` under ${threadName(parent)}` : ""}.`;
    return { edit: { threadID: id, topic, parentID: parent?.id, status: "open" }, done };
  }
  if (action === "merge") {
    const [thread, target] = await together([
      pickThread(threads, "threadID", typed),
      pickThread(threads, "into", args.into),
    ]);
    if (lineage(target).has(thread)) {
      throw invalidInput("A thread cannot be merged into itself or into one of its own branches. Pick another.");
    }
    const done = `${threadName(thread)} is merged into ${threadName(target)}.`;
    return { edit: { threadID: thread.id, status: "merged", mergedInto: target.id }, done };
  }
  const thread = await pickThread(threads, "threadID", typed);
  const status = action === "resolve" ? "resolved" : "open";
  return { edit: { threadID: thread.id, status }, done: `${threadName(thread)} is ${status}.` };
}

export async function updateThread(args: UpdateArguments, context: BeeperContext): Promise<Reply> {
  const { chat, threads } = await readConversation(context, args.chatID);
  const { edit, done } = await editFor(args, threads);
  saveThreadEdit(context, chat.id, edit);
  return completed(done, { chatID: chat.id, threadID: edit.threadID });
}
