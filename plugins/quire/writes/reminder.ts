import {
  type Attempt,
  changedSincePrompt,
  completed,
  ErrandError,
  invalidInput,
  type Plan,
  type Reply,
  type WriteContext,
} from "../../core/index.ts";
import { createReminder, getReminder, listReminders } from "../client/extras.ts";
import { getTask } from "../client/reads.ts";
import { deleteOne } from "../client/writes.ts";
import { promptName, taskPromptLine } from "../format/prompts.ts";
import { taskName } from "../format/tasks.ts";
import { isCompleted, named, type NamedTask, type Reminder, type Task } from "../model/task.ts";
import { readTiming, type Timing } from "../resolve/reminders.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeBy, rememberCreations } from "../store/creations.ts";
import { cliVersion, current } from "../store/lookups.ts";
import { INVERSES } from "./inverses.ts";

export interface ReminderAction {
  task: NamedTask;
  timing: Timing;
  /** The task's, from which the timing was worked out. */
  dates: string;
}

export interface ReminderRemoval {
  task: NamedTask;
  reminder: Reminder;
  words: string;
}

export function hasReminders(version: string): boolean {
  return !version.startsWith("0.");
}

function datesOf({ start, due }: Task): string {
  return [start, due].join();
}

export async function planReminder(
  args: TaskArguments & { when: string },
  context: QuireContext,
): Promise<Plan<ReminderAction>> {
  const version = await current(cliVersion(context), hasReminders);
  if (!hasReminders(version)) {
    const fix = 'The person can update it with "npm i -g @quire-io/quire-cli".';
    throw new ErrandError(
      "command_mismatch",
      `Reminders need version 1.0.0 of the Quire CLI, and this is ${version}. ${fix}`,
    );
  }
  const task = await findTask(context, args);
  if (isCompleted(task))
    throw invalidInput(`${task.ref} is completed, so Quire would not remind of it. Reopen it first.`);
  const timing = await readTiming(args.when, task, context);
  return {
    prompt: { title: "Remind you of a Quire task", lines: [taskPromptLine("Task", task), `When: ${timing.words}`] },
    target: task.oid,
    request: timing,
    action: { task: named(task), timing, dates: datesOf(task) },
  };
}

function report(
  context: QuireContext,
  journalId: number,
  { task, timing: { words } }: ReminderAction,
  reminder: Reminder,
): Reply {
  rememberCreations(context, journalId, [reminder]);
  const args: ReminderRemoval = { task, reminder, words };
  const reply = completed(`Quire will remind the person of ${taskName(task)}: ${words}.`, { task: task.ref });
  return { ...reply, inverse: { tool: INVERSES.removeReminder, args } };
}

export async function performReminder(action: ReminderAction, context: WriteContext<Settings>): Promise<Reply> {
  const { task, timing, dates } = action;
  if (datesOf(await getTask(context, task.oid)) !== dates)
    return changedSincePrompt(`${task.ref} has other dates in Quire.`);
  return report(context, context.journalId, action, await createReminder(context, task, timing));
}

export async function settleReminder(
  attempt: Attempt<ReminderAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  const [reminder, ...others] = await madeBy(context, attempt, await listReminders(context, attempt.action.task));
  return reminder && others.length === 0 ? report(context, attempt.journalId, attempt.action, reminder) : undefined;
}

export async function planReminderRemoval(
  removal: ReminderRemoval,
  context: QuireContext,
): Promise<Plan<ReminderRemoval> | Reply> {
  const { task, reminder, words } = removal;
  const present = await getReminder(context, reminder.oid);
  if (!present) return completed(`The reminder of ${promptName(task)} is already deleted.`);
  if (present.digest !== reminder.digest)
    return completed(`The reminder of ${promptName(task)} stays: it has been changed since.`);
  const lines = [taskPromptLine("Task", task), `When: ${words}`];
  return {
    prompt: { title: "Delete a Quire reminder", lines },
    target: task.oid,
    request: reminder.oid,
    action: removal,
  };
}

function reportRemoval({ task }: ReminderRemoval): Reply {
  return completed(`Deleted the reminder of ${taskName(task)}.`, { task: task.ref });
}

export async function performReminderRemoval(
  removal: ReminderRemoval,
  context: WriteContext<Settings>,
): Promise<Reply> {
  const { oid, digest } = removal.reminder;
  if ((await getReminder(context, oid))?.digest !== digest)
    return changedSincePrompt("The reminder has been changed or deleted.");
  await deleteOne(context, "reminder delete", oid);
  return reportRemoval(removal);
}

export async function settleReminderRemoval(
  { action }: Attempt<ReminderRemoval>,
  context: QuireContext,
): Promise<Reply | undefined> {
  return (await getReminder(context, action.reminder.oid)) ? undefined : reportRemoval(action);
}
