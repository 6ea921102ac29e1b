import { completed, describeTime, type Plan, type Reply, together } from "../../core/index.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { resolveChat } from "../resolve/chats.ts";
import { resolveComingTime } from "../resolve/times.ts";
import type { BeeperContext } from "../settings.ts";
import { alreadySo, changePlan, type StoredChange } from "./chat-change.ts";
import { isSame, valuesBefore } from "./chat-state.ts";
import { foreseeChat } from "./foresight.ts";

interface ReminderArguments {
  chatID?: string;
  remindAt?: string;
  dismissOnIncomingMessage?: boolean;
}

export async function planReminder(
  args: ReminderArguments,
  context: BeeperContext,
): Promise<Plan<StoredChange> | Reply> {
  const { dismissOnIncomingMessage: lapses = false } = args;
  const { timeZone } = context;
  const [chat, at] = await together([
    resolveChat(context, args.chatID, { isForWrite: true }),
    resolveComingTime(context, args.remindAt, { argument: "remindAt", verb: "remind" }),
  ]);
  const { state } = await foreseeChat(context, chat);
  const to = { reminder: { at, lapses } };
  if (isSame("reminder", state, to)) return alreadySo(context, chat, to);
  const when = `${describeTime(at, timeZone)} (${timeZone})`;
  const lines = [promptLine("Chat", chat), `At: ${when}`];
  if (lapses) lines.push("It is dropped if someone writes before then.");
  if (state.reminder?.at) lines.push(`It replaces the reminder for ${describeTime(state.reminder.at, timeZone)}.`);
  const done = `Beeper will remind the person of ${chatName(chat)} at ${when}.`;
  const prompt = { title: "Set a Beeper reminder", lines };
  return changePlan(context, chat, prompt, { from: valuesBefore(to, state), to, done });
}

export async function planClearing(
  { chatID }: { chatID: string },
  context: BeeperContext,
): Promise<Plan<StoredChange> | Reply> {
  const chat = await resolveChat(context, chatID, { isForWrite: true });
  const { state } = await foreseeChat(context, chat);
  const done = `${chatName(chat)} has no reminder`;
  if (state.reminder === null) return completed(`${done}.`, { chatID: chat.id });
  const lines = [promptLine("Chat", chat)];
  if (state.reminder?.at) lines.push(`Set for: ${describeTime(state.reminder.at, context.timeZone)}`);
  const to = { reminder: null };
  const change = { from: valuesBefore(to, state), to, done: `${done} now.` };
  return {
    ...changePlan(context, chat, { title: "Remove a Beeper reminder", lines }, change),
    irreversible: state.reminder?.at ? undefined : "Beeper does not say when the reminder was due.",
  };
}
