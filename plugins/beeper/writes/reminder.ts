import { describeTime, gap, instantOf, parseMoment, type Plan, type Reply, together } from "../../core/index.ts";
import { clearReminder, setReminder } from "../client/chats.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { type ChatChange, doneReply, settleWhen } from "./chat-change.ts";

interface ReminderArguments {
  chatID?: string;
  remindAt?: string;
  dismissOnIncomingMessage?: boolean;
}

export interface PlannedReminder extends ChatChange {
  remindAt: number;
  dismissOnIncomingMessage?: boolean;
}

export interface PlannedClearing extends ChatChange {
  /** Beeper showed the reminder, so its silence afterwards means that it is gone. */
  wasListed: boolean;
}

async function reminderTime(typed: string | undefined, context: BeeperContext): Promise<number> {
  const { timeZone, clock } = context;
  const question = `Ask when to remind: a day and time after ${describeTime(clock.now(), timeZone)}.`;
  if (typed === undefined) throw gap("remindAt", "missing_arguments", question);
  const moment = await parseMoment(typed, { argument: "remindAt", prefer: "future", oneDay: true }, context);
  const instant = instantOf(moment, timeZone);
  if (instant > clock.now()) return instant;
  throw gap("remindAt", "invalid_date", `${describeTime(instant, timeZone)} has passed. ${question}`);
}

export async function planReminder(args: ReminderArguments, context: BeeperContext): Promise<Plan<PlannedReminder>> {
  const { dismissOnIncomingMessage } = args;
  const { timeZone } = context;
  const [chat, remindAt] = await together([
    resolveChat(context, args.chatID, { isForWrite: true }),
    reminderTime(args.remindAt, context),
  ]);
  const when = `${describeTime(remindAt, timeZone)} (${timeZone})`;
  const lines = [promptLine("Chat", chat), `At: ${when}`];
  if (dismissOnIncomingMessage) lines.push("It is dropped if someone writes before then.");
  if (chat.remindAt) lines.push(`It replaces the reminder for ${describeTime(chat.remindAt, timeZone)}.`);
  const done = `Beeper will remind the person of ${chatName(chat)} at ${when}.`;
  return {
    prompt: { title: "Set a Beeper reminder", lines },
    target: chat.id,
    request: { remindAt },
    action: { chatID: chat.id, remindAt, dismissOnIncomingMessage, done },
  };
}

export async function performReminder(action: PlannedReminder, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, remindAt, dismissOnIncomingMessage } = action;
  await setReminder(context, chatID, {
    reminder: { remindAt: new Date(remindAt).toISOString(), dismissOnIncomingMessage },
  });
  return doneReply(action);
}

export const settleReminder = settleWhen<PlannedReminder>((chat, { remindAt }) => chat.remindAt === remindAt);

export async function planClearing(
  { chatID }: { chatID: string },
  context: BeeperContext,
): Promise<Plan<PlannedClearing> | Reply> {
  const chat = await resolveChat(context, chatID, { isForWrite: true });
  const done = `${chatName(chat)} has no reminder`;
  if (chat.hasReminder === false) return doneReply({ chatID: chat.id, done: `${done}.` });
  const lines = [promptLine("Chat", chat)];
  if (chat.remindAt) lines.push(`Set for: ${describeTime(chat.remindAt, context.timeZone)}`);
  return {
    prompt: { title: "Remove a Beeper reminder", lines },
    target: chat.id,
    request: "clear",
    action: { chatID: chat.id, wasListed: chat.hasReminder === true, done: `${done} now.` },
  };
}

export async function performClearing(action: PlannedClearing, context: BeeperWriteContext): Promise<Reply> {
  await clearReminder(context, action.chatID);
  return doneReply(action);
}

export const settleClearing = settleWhen<PlannedClearing>(({ hasReminder }, { wasListed }) => {
  return wasListed ? !hasReminder : hasReminder === false;
});
