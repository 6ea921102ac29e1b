// The undo of any change to a chat's state.
import { completed, joinParts, type Plan, type Reply } from "../../core/index.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { partsOf } from "../model.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import type { ChatChange } from "./actions.ts";
import { alreadySo, changedMeanwhile, changePlan, lookAtChat, makeChange, type Restoration } from "./chat-change.ts";
import { changedFields, type ChatState, describeState, fieldsOf, isSame, pick } from "./chat-state.ts";
import { foreseeChat } from "./foresight.ts";
import { consequencesOf } from "./update-chat.ts";

export interface PlannedRestoration extends ChatChange {
  /** What is not taken back, and why. */
  stays: string[];
}

function staysChanged({ timeZone }: BeeperContext, theirs: ChatState): string[] {
  return fieldsOf(theirs).length > 0 ? [`It stays ${describeState(theirs, timeZone)}: that was changed since.`] : [];
}

export async function planRestoration(
  args: Restoration,
  context: BeeperContext,
): Promise<Plan<PlannedRestoration> | Reply> {
  const { chatID, readUpTo } = args;
  const chat = await lookAtChat(context, chatID);
  if (!chat) return completed("Beeper no longer has that chat.", { chatID });
  const { state } = await foreseeChat(context, chat);
  const hasPassed = args.to.reminder && args.to.reminder.at <= context.clock.now();
  const earlier = hasPassed ? { ...args.to, reminder: null } : args.to;

  const changed = changedFields(state, { from: args.from, to: earlier });
  const marked = partsOf(chat).filter(({ id }) => readUpTo.some((mark) => mark.chatID === id));
  const staysRead = earlier.read === false && state.read && marked.some(({ abilities }) => !abilities.canMarkUnread);
  const stays = [
    ...staysChanged(context, pick(state, changed)),
    ...(staysRead ? [`It stays read: ${chat.network} cannot mark a chat unread.`] : []),
    ...(hasPassed ? ["The time of the earlier reminder has passed."] : []),
  ];
  const fields = fieldsOf(earlier).filter(
    (field) => !changed.includes(field) && !isSame(field, state, earlier) && !(field === "read" && staysRead),
  );
  if (fields.length === 0) {
    return stays.length > 0
      ? completed(`${chatName(chat)}: ${stays.join(" ")}`, { chatID })
      : alreadySo(context, chat, earlier);
  }

  const [from, to] = [pick(args.from, fields), pick(earlier, fields)];
  const lines = [
    promptLine("Chat", chat),
    `Change: ${describeState(from, context.timeZone)} → ${describeState(to, context.timeZone)}`,
    ...stays,
    ...(to.read === false ? ["A read receipt that has gone out stays."] : []),
    ...consequencesOf({ ...to, muted: undefined }, chat),
  ];
  const plan = changePlan(context, chat, { title: "Put a Beeper chat back", lines }, { from, to, readUpTo });
  return { ...plan, action: { ...plan.action, stays } };
}

export async function performRestoration(planned: PlannedRestoration, context: BeeperWriteContext): Promise<Reply> {
  const theirs = await changedMeanwhile(context, planned);
  const stays = [...planned.stays, ...staysChanged(context, theirs)];
  const fields = fieldsOf(planned.to).filter((field) => theirs[field] === undefined);
  const to = pick(planned.to, fields);
  const done = `${planned.name} is ${describeState(to, context.timeZone)} again.`;
  const reply =
    fields.length > 0
      ? await makeChange({ ...planned, to, done }, context)
      : completed(`${planned.name}:`, { chatID: planned.chatID });
  if (stays.length === 0) return reply;
  return { ...reply, text: joinParts([reply.text, ...stays], " "), details: { ...reply.details, partial: true } };
}
