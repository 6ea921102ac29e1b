import {
  askWhich,
  completed,
  fingerprint,
  fold,
  gap,
  invalidInput,
  matchByName,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { threadName } from "../format/threads.ts";
import type { Thread } from "../model.ts";
import { readConversation } from "../reads/threads.ts";
import { bareId } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { type NewThreadEdit, saveThreadEdit } from "../store/thread-edits.ts";
import { toTopic } from "../threads/cues.ts";
import { asTree, lineage } from "../threads/tree.ts";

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
  const named = [args.threadID, args.into].flatMap((typed) => (typed === undefined ? [] : bareId(typed)));
  const { chat, threads } = await readConversation(context, args.chatID, named);
  const { edit, done } = await editFor(args, threads);
  saveThreadEdit(context, chat.id, edit);
  return completed(done, { chatID: chat.id, threadID: edit.threadID });
}
