import { DAY } from "../../core/index.ts";
import { wordsOf } from "../format/messages.ts";
import { type ChatRef, type Mark, type Message, partsOf, type Thread, type ThreadEdit } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { marksIn } from "../store/marks.ts";
import { threadEditsIn } from "../store/thread-edits.ts";
import { detectThreads } from "./branches.ts";
import { toTopic } from "./cues.ts";
import { lineage } from "./tree.ts";

const STALE_AFTER_MS = 7 * DAY;

export interface Conversation {
  threads: Map<string, Thread>;
  /** False when the state file cannot be read, so that the person's own decisions are missing. */
  hasNotes: boolean;
}

/** The thread of a message that waits for an answer, whatever its wording. */
export function waitingThread(origin: Message): Thread {
  const [{ id, sentAt: lastAt }, topic] = [origin, toTopic(wordsOf(origin))];
  return { id, topic, status: "awaiting_response", parent: undefined, origin, lastAt };
}

function applyNotes(threads: Map<string, Thread>, edits: ThreadEdit[], marks: Map<string, Mark>): void {
  for (const thread of threads.values()) {
    const status = thread.origin && marks.get(thread.origin.id)?.status;
    if (thread.status !== "merged" && (status === "fixed" || status === "duplicate")) thread.status = "resolved";
  }
  for (const { threadID: id, topic, editedAt: lastAt } of edits) {
    if (topic !== null) threads.set(id, { id, topic, status: "open", parent: undefined, origin: undefined, lastAt });
  }
  for (const { threadID, parentID, status, mergedInto, editedAt } of edits) {
    const thread = threads.get(threadID);
    if (!thread) continue;
    if (parentID !== null) thread.parent = threads.get(parentID);
    thread.mergedInto = mergedInto === null ? undefined : threads.get(mergedInto);
    if (status !== "open" || thread.status !== "awaiting_response") thread.status = status;
    thread.lastAt = Math.max(thread.lastAt, editedAt);
  }
}

/** Life in a branch keeps the threads above it from going stale. */
function markStale(threads: Thread[], now: number): void {
  for (const thread of threads) {
    for (const above of lineage(thread)) above.lastAt = Math.max(above.lastAt, thread.lastAt);
  }
  for (const thread of threads) {
    const isLive = thread.status === "open" || thread.status === "awaiting_response";
    if (isLive && now - thread.lastAt >= STALE_AFTER_MS) thread.status = "stale";
  }
}

/**
 * Threads are worked out afresh from the messages, newest first, and the person's own decisions. So an edit or a
 * deletion shows at once, and reading twice changes nothing. Each of `waiting` has a thread, if wording gave it none.
 */
export function conversationOf(
  context: BeeperContext,
  chat: ChatRef,
  messages: Message[],
  waiting: Message[],
): Conversation {
  const threads = detectThreads(messages, chat.isGroup);
  for (const message of waiting) if (!threads.has(message.id)) threads.set(message.id, waitingThread(message));
  const partIDs = partsOf(chat).map(({ id }) => id);
  const edits = threadEditsIn(context, [chat.id, chat.mergedInto ?? chat.id, ...partIDs]);
  applyNotes(threads, edits ?? [], new Map(partIDs.flatMap((id) => [...(marksIn(context, id) ?? [])])));
  markStale([...threads.values()], context.clock.now());
  return { threads, hasNotes: edits !== undefined };
}
