import {
  type Attempt,
  changedSincePrompt,
  completed,
  describeTime,
  failed,
  gap,
  instantOf,
  MINUTE,
  parseMoment,
  type Plan,
  quote,
  type Reply,
  SECOND,
  together,
  type WriteContext,
} from "../../core/index.ts";
import { changeTimeLog } from "../client/extras.ts";
import { getTask } from "../client/reads.ts";
import { promptName, taskPromptLine } from "../format/prompts.ts";
import { taskName } from "../format/tasks.ts";
import { describeSeconds } from "../format/values.ts";
import type { TimeLogAction } from "../model/actions.ts";
import { named, type TimeLog } from "../model/task.ts";
import { parseDuration } from "../resolve/durations.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { account } from "../store/lookups.ts";
import { INVERSES } from "./inverses.ts";
import { readAgain } from "./present.ts";

interface LogArguments extends TaskArguments {
  duration: string;
  start?: string;
  note?: string;
}

/** With no start, or only today for one, it ends now. */
async function readSpan({ duration, start: typed }: LogArguments, context: QuireContext): Promise<TimeLog> {
  const length = (parseDuration(duration) ?? 0) * SECOND;
  if (length === 0)
    throw gap("duration", "unclear_value", `duration ${quote(duration, 60)} is not hours and minutes, such as 2h 30m.`);
  const now = Math.floor(context.clock.now() / MINUTE) * MINUTE;
  const moment =
    typed === undefined
      ? undefined
      : await parseMoment(typed, { argument: "start", prefer: "past", oneDay: true }, context);
  const endsNow = !moment || (moment.precision === "day" && moment.start <= now && now < moment.end);
  const start = endsNow ? now - length : Math.floor(instantOf(moment, context.timeZone) / SECOND) * SECOND;
  if (start > now)
    throw gap("start", "unclear_date", `start ${quote(typed ?? "", 60)} is in the future. Ask when the work began.`);
  return { start, end: start + length };
}

/** Quire knows a log by its person and its two ends. */
async function findLog(context: QuireContext, logs: TimeLog[], { start, end }: TimeLog): Promise<TimeLog | undefined> {
  const alike = logs.filter((log) => log.start === start && log.end === end);
  const user = alike.length > 0 ? (await account(context).get()).user : undefined;
  return alike.find(({ userOid = user?.oid }) => userOid === user?.oid);
}

function describeLog({ start, end }: TimeLog, { timeZone }: QuireContext): string {
  return `${describeSeconds((end - start) / SECOND)}, from ${describeTime(start, timeZone)}`;
}

function planChange(action: TimeLogAction, shown: TimeLogAction["task"], context: QuireContext): Plan<TimeLogAction> {
  const { task, log, isRemoval } = action;
  const lines = [
    taskPromptLine("Task", shown),
    `Time: ${describeLog(log, context)}`,
    ...(log.note ? [{ label: "Note", text: log.note }] : []),
  ];
  const title = isRemoval ? "Remove a time log from a Quire task" : "Log time on a Quire task";
  return { prompt: { title, lines }, target: task.oid, request: [log.end - log.start, log.note, isRemoval], action };
}

export async function planTimeLog(args: LogArguments, context: QuireContext): Promise<Plan<TimeLogAction> | Reply> {
  const [task, span] = await together([findTask(context, args), readSpan(args, context)]);
  if (await findLog(context, task.timeLogs, span)) {
    return completed(`Nothing to log: ${taskName(task)} already has ${describeLog(span, context)}.`, {
      task: task.ref,
    });
  }
  return planChange({ task: named(task), log: { ...span, note: args.note } }, task, context);
}

export async function planTimeLogRevert(
  action: TimeLogAction,
  context: QuireContext,
): Promise<Plan<TimeLogAction> | Reply> {
  const { log, isRemoval = false } = action;
  const task = (await readAgain(context, [action.task])).get(action.task.oid);
  if (!task) return completed(`${promptName(action.task)} has been deleted since, with its time logs.`);
  const present = await findLog(context, task.timeLogs, log);
  if (!present === isRemoval)
    return completed(
      `The time log on ${promptName(task)} has been ${isRemoval ? "changed or removed" : "added again"} since.`,
    );
  if (present && present.note !== log.note)
    return completed(`The time log on ${promptName(task)} stays: its note has been changed since.`);
  return planChange(action, task, context);
}

/** Nothing unless `logs` show that it is done. */
async function report(
  context: QuireContext,
  { task, log, isRemoval = false }: TimeLogAction,
  logs: TimeLog[],
): Promise<Reply | undefined> {
  const present = await findLog(context, logs, log);
  if (!present !== isRemoval) return undefined;
  const args: TimeLogAction = { task, log: present ?? log, isRemoval: !isRemoval };
  const text = `${isRemoval ? "Removed the log of" : "Logged"} ${describeLog(log, context)}, on ${taskName(task)}.`;
  return { ...completed(text, { task: task.ref }), inverse: { tool: INVERSES.revertTimeLog, args } };
}

export async function performTimeLog(action: TimeLogAction, context: WriteContext<Settings>): Promise<Reply> {
  const { task, log, isRemoval } = action;
  const present = isRemoval ? await findLog(context, (await getTask(context, task.oid)).timeLogs, log) : log;
  if (!present || present.note !== log.note)
    return changedSincePrompt(`The time log on ${task.ref} has been changed or removed.`);
  const reply = await report(context, action, await changeTimeLog(context, action));
  return (
    reply ??
    failed(
      "changes_dropped",
      "Quire accepted the request, but the task's time logs do not show it. The person can look in Quire.",
    )
  );
}

export async function settleTimeLog(
  { action }: Attempt<TimeLogAction>,
  context: QuireContext,
): Promise<Reply | undefined> {
  return report(context, action, (await getTask(context, action.task.oid)).timeLogs);
}
