// The inverse of marking messages, and its own.
import { completed, fingerprint, joinParts, type Plan, plural, type Reply, type Step } from "../../core/index.ts";
import type { Mark } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { marksIn, restoreMark } from "../store/marks.ts";

export const RESTORE_MARKS = "beeper_restore_marks";

type Place = Pick<Mark, "chatID" | "messageID">;
/** A message's words are not kept for an undo. */
type BareMark = Omit<Mark, "excerpt">;

interface MarkChange extends Place {
  earlier?: BareMark;
  /** A digest of what the change left. */
  left: string;
}

export interface MarkChanges {
  /** Of the chat. */
  label: string;
  changes: MarkChange[];
}

/** In the order of `places`. */
function marksAt(context: BeeperContext, places: Place[]): (BareMark | undefined)[] {
  const chats = new Map([...new Set(places.map(({ chatID }) => chatID))].map((id) => [id, marksIn(context, id)]));
  return places.map(({ chatID, messageID }) => {
    const mark = chats.get(chatID)?.get(messageID);
    if (!mark) return undefined;
    const { excerpt: _words, ...bare } = mark;
    return bare;
  });
}

function digest(mark: BareMark | undefined): string {
  return fingerprint(mark ?? null);
}

/** Makes a change to the marks in these places, and gives the step that takes it back. */
export function withUndo(context: BeeperContext, label: string, places: Place[], change: () => void): Step {
  return context.store.transaction(() => {
    const before = marksAt(context, places);
    change();
    const after = marksAt(context, places);
    const changes = places.flatMap(({ chatID, messageID }, index): MarkChange | [] =>
      (before[index] ?? after[index]) ? { chatID, messageID, earlier: before[index], left: digest(after[index]) } : [],
    );
    return { tool: RESTORE_MARKS, args: { label, changes } };
  });
}

function untouched(context: BeeperContext, changes: MarkChange[]): MarkChange[] {
  const marks = marksAt(context, changes);
  return changes.filter(({ left }, index) => left === digest(marks[index]));
}

function stayingNote(count: number): string | false {
  return count > 0 && `Left alone, because of a later change: ${plural(count, "mark")}.`;
}

function stateOf(mark: BareMark | undefined): string {
  return mark ? (mark.status ?? "handled") : "not marked";
}

export function planMarksBack({ label, changes }: MarkChanges, context: BeeperContext): Plan<MarkChanges> | Reply {
  const free = untouched(context, changes);
  const [first] = free;
  if (!first) return completed(`The marks in ${label} stay: they were changed or erased since.`);
  const marks = marksAt(context, free);
  const moves = Map.groupBy(free, ({ earlier }, index) => `${stateOf(marks[index])} → ${stateOf(earlier)}`);
  const lines = [
    `Chat: ${label}`,
    ...[...moves].map(([move, { length }]) => `${plural(length, "message")}: ${move}`),
    stayingNote(changes.length - free.length),
  ].filter((line) => line !== false);
  return {
    prompt: { title: "Put back your marks on messages", lines },
    target: `${first.chatID} marks`,
    action: { label, changes },
  };
}

export async function performMarksBack({ label, changes }: MarkChanges, context: BeeperContext): Promise<Reply> {
  const free = untouched(context, changes);
  const inverse = withUndo(context, label, free, () => {
    for (const { chatID, messageID, earlier } of free) restoreMark(context, chatID, messageID, earlier);
  });
  const staying = stayingNote(changes.length - free.length);
  const text = joinParts([`Put back ${plural(free.length, "mark")} in ${label}.`, staying], " ");
  return { ...completed(text, staying ? { partial: true } : {}), inverse: free.length > 0 ? inverse : undefined };
}

export async function settleMarksBack(
  { action }: { action: MarkChanges },
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { label, changes } = action;
  const marks = marksAt(context, changes);
  const isDone = changes.every(({ earlier }, index) => digest(earlier) === digest(marks[index]));
  return isDone ? completed(`Put back ${plural(changes.length, "mark")} in ${label}.`) : undefined;
}
