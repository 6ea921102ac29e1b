import { DAY, type Details, formatTime, joinParts, quote } from "../../core/index.ts";
import { walk } from "../client/paging.ts";
import type { Message } from "../client/records.ts";
import { isoTime } from "../format.ts";
import type { History } from "../reads/history.ts";
import type { BeeperContext } from "../settings.ts";
import { keptWithoutGaps } from "../store/cache.ts";
import { type Mark, marksIn, type ThreadEdit, threadEdits } from "../store/notes.ts";
import { detectThreads, type Thread, type ThreadStatus } from "./branches.ts";

export const STALE_AFTER_MS = 7 * DAY;
const URGENCY: ThreadStatus[] = ["awaiting_response", "open", "stale", "resolved", "merged"];
const DEEPEST_INDENT = 4;

export interface Conversation {
  threads: Map<string, Thread>;
  /** What they were found in, newest first. */
  messages: Message[];
  /** False when the state file cannot be read, so that the person's own decisions are missing. */
  hasNotes: boolean;
}

/** The thread that it is shown under. */
function holderOf({ mergedInto, parent }: Thread): Thread | undefined {
  return mergedInto ?? parent;
}

/** A thread and those above it. Merges can tie a loop, where this stops. */
export function lineage(thread: Thread): Set<Thread> {
  const line = new Set<Thread>();
  for (let next: Thread | undefined = thread; next && !line.has(next); next = holderOf(next)) line.add(next);
  return line;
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
 * Threads are worked out afresh from the newest `depth` messages, the cached ones that join up with those, and the
 * person's own decisions. So an edit or a deletion shows at once, and reading twice changes nothing.
 */
export async function readConversation(context: BeeperContext, history: History, depth: number): Promise<Conversation> {
  const { chat } = history;
  const { items: newest } = await walk(history.source, { limit: depth });
  const kept = keptWithoutGaps(context, chat.id);
  const messages = kept.length > newest.length ? kept : newest;
  const threads = detectThreads(messages, chat.isGroup);
  const edits = threadEdits(context, chat.id);
  applyNotes(threads, edits ?? [], marksIn(context, chat.id) ?? new Map<string, Mark>());
  markStale([...threads.values()], context.clock.now());
  return { threads, messages, hasNotes: edits !== undefined };
}

export interface Branch {
  thread: Thread;
  depth: number;
}

/** Questions for the person, then their own, then the rest by status. */
function urgencyOf({ status, origin }: Thread): number {
  return status === "awaiting_response" && !origin?.fromMe ? -1 : URGENCY.indexOf(status);
}

/** Every thread once, under its holder. A branch is as urgent as the most urgent thread in it. */
export function asTree(threads: Thread[]): Branch[] {
  const urgency = new Map<Thread, number>();
  for (const thread of threads) {
    for (const above of lineage(thread))
      urgency.set(above, Math.min(urgency.get(above) ?? Infinity, urgencyOf(thread)));
  }
  const sorted = threads.toSorted((a, b) => (urgency.get(a) ?? 0) - (urgency.get(b) ?? 0) || b.lastAt - a.lastAt);
  const children = Map.groupBy(sorted, (thread) => {
    const holder = holderOf(thread);
    return holder && !lineage(holder).has(thread) ? holder : undefined;
  });
  const under = (holder: Thread | undefined, depth: number): Branch[] =>
    (children.get(holder) ?? []).flatMap((thread) => [{ thread, depth }, ...under(thread, depth + 1)]);
  return under(undefined, 0);
}

export function threadLine({ id, status, topic, origin, lastAt }: Thread, timeZone: string): string {
  const author = origin && (origin.fromMe ? "me" : quote(origin.senderName ?? origin.senderID, 80));
  const state = status === "awaiting_response" ? "unanswered" : status;
  return joinParts([`#${id} ${state} ${quote(topic)}`, author, formatTime(lastAt, timeZone)]);
}

export function branchLine({ thread, depth }: Branch, timeZone: string): string {
  const indent = depth === 0 ? "" : `${"  ".repeat(Math.min(depth, DEEPEST_INDENT) - 1)}└ `;
  return indent + threadLine(thread, timeZone);
}

export function threadItem({ id, topic, status, parent, mergedInto, origin, lastAt }: Thread): Details {
  const links = { parentID: parent?.id, mergedInto: mergedInto?.id, messageID: origin?.id };
  return { threadID: id, topic, status, ...links, lastActivity: isoTime(lastAt) };
}
