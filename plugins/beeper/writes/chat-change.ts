// Planning, making and settling any change to a chat's state.
import {
  type Attempt,
  changedSincePrompt,
  completed,
  ErrandError,
  failed,
  isRefusal,
  type Plan,
  type Prompt,
  type Reply,
  type Step,
} from "../../core/index.ts";
import {
  clearReminder,
  getChat,
  markRead,
  markUnread,
  setArchived,
  setReminder,
  updateChat,
  withParts,
} from "../client/chats.ts";
import { chatName } from "../format/chats.ts";
import type { Chat } from "../model.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import type { ChatChange } from "./actions.ts";
import {
  changedFields,
  type ChatState,
  describeState,
  type Field,
  fieldsOf,
  isSame,
  pick,
  stateOf,
} from "./chat-state.ts";
import { keepLooking, unconfirmed } from "./looking.ts";
import { isReadUpTo } from "./read-marks.ts";

/** The fields that one request sets, in the order in which they go. */
const REQUESTS: Field[][] = [["muted", "pinned", "title"], ["read"], ["archived"], ["reminder"]];

/** Earlier releases stored the wanted values side by side, and no earlier ones. */
type ReleasedChange = Pick<ChatChange, "chatID" | "done"> &
  Partial<Pick<ChatChange, "readUpTo">> &
  ChatState & { remindAt?: number; dismissOnIncomingMessage?: boolean; wasListed?: boolean };

export type StoredChange = ChatChange | ReleasedChange;

/** The arguments of the undo: `to` holds the earlier values, and `from` what the write left. */
export type Restoration = Pick<ChatChange, "chatID" | "from" | "to" | "readUpTo">;

function upToDate(stored: StoredChange): ChatChange {
  if ("to" in stored) return stored;
  const { chatID, done, readUpTo = [], remindAt, dismissOnIncomingMessage: lapses = false, wasListed, ...to } = stored;
  if (remindAt !== undefined) to.reminder = { at: remindAt, lapses };
  if (wasListed !== undefined) to.reminder = null;
  return { chatID, name: "the chat", done, readUpTo, to, from: wasListed ? { reminder: { at: 0, lapses } } : {} };
}

export function changePlan(
  { timeZone }: BeeperContext,
  chat: Chat,
  prompt: Prompt,
  change: Pick<ChatChange, "from" | "to"> & Partial<ChatChange>,
): Plan<ChatChange> {
  const { to } = change;
  const name = chatName(chat);
  return {
    prompt,
    target: chat.id,
    parts: fieldsOf(to).map((field) => ({ target: chat.id, request: [field, to[field]], sets: field })),
    action: { chatID: chat.id, name, readUpTo: [], done: `${name} is now ${describeState(to, timeZone)}.`, ...change },
  };
}

export function alreadySo({ timeZone }: BeeperContext, chat: Chat, state: ChatState): Reply {
  return completed(`${chatName(chat)} is already ${describeState(state, timeZone)}.`, { chatID: chat.id });
}

function inverseOf({ chatID, from, to, readUpTo }: ChatChange, fields = fieldsOf(to)): Step | undefined {
  const known = fields.filter((field) => from[field] !== undefined);
  const args: Restoration = { chatID, from: pick(to, known), to: pick(from, known), readUpTo };
  return known.length > 0 ? { tool: "beeper_restore_chat", args } : undefined;
}

export async function lookAtChat(context: BeeperContext, chatID: string): Promise<Chat | undefined> {
  const chat = await getChat(context, chatID);
  return chat && withParts(context, chat);
}

/** The fields that the chat does not show as wanted. Undefined if Beeper no longer has it. */
async function fieldsUnseen(context: BeeperContext, change: ChatChange): Promise<Field[] | undefined> {
  const { chatID, from, to, readUpTo } = change;
  const chat = await lookAtChat(context, chatID);
  if (!chat) return undefined;
  const now = stateOf(chat);
  // Beeper showed the reminder, so its silence afterwards means that it is gone.
  if (from.reminder) now.reminder ??= null;
  if (to.read && !now.read) now.read = await isReadUpTo(context, chat, readUpTo);
  return fieldsOf(to).filter((field) => !isSame(field, now, to));
}

async function send(context: BeeperWriteContext, { chatID, readUpTo }: ChatChange, state: ChatState): Promise<void> {
  const { read, muted, pinned, title, archived, reminder } = state;
  if (read === true) {
    for (const { chatID: partID, messageID } of readUpTo) await markRead(context, partID, { messageID });
  } else if (read === false) {
    for (const mark of readUpTo.length > 0 ? readUpTo : [{ chatID, firstUnreadID: undefined }]) {
      await markUnread(context, mark.chatID, { messageID: mark.firstUnreadID });
    }
  } else if (archived !== undefined) {
    await setArchived(context, chatID, { archived });
  } else if (reminder === null) {
    await clearReminder(context, chatID);
  } else if (reminder) {
    const remindAt = new Date(reminder.at).toISOString();
    await setReminder(context, chatID, {
      reminder: { remindAt, dismissOnIncomingMessage: reminder.lapses || undefined },
    });
  } else {
    await updateChat(context, chatID, { isMuted: muted, isPinned: pinned, title });
  }
}

/** Sets the fields, and says only what the chat then shows. */
export async function makeChange(change: ChatChange, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, name, to, done } = change;
  const describe = (fields: Field[]): string => describeState(pick(to, fields), context.timeZone);
  const sent: Field[] = [];
  for (const request of REQUESTS) {
    const fields = request.filter((field) => to[field] !== undefined);
    try {
      if (fields.length > 0) await send(context, change, pick(to, fields));
    } catch (error) {
      if (sent.length === 0 || !(error instanceof ErrandError) || !isRefusal(error)) throw error;
      const left = fieldsOf(to).filter((field) => !sent.includes(field));
      const problem = `The chat is now ${describe(sent)}, but was not marked ${describe(left)}. ${error.message}`;
      return { ...failed(error.code, problem, { chatID, partial: true }), inverse: inverseOf(change, sent) };
    }
    sent.push(...fields);
  }
  const look = (waiting: BeeperContext): Promise<Field[] | undefined> => fieldsUnseen(waiting, change);
  const unseen = (await keepLooking(context, look, ({ length }) => length === 0)) ?? sent;
  const reply =
    unseen.length === 0
      ? completed(done, { chatID })
      : completed(unconfirmed(`the request for ${name} to be ${describe(unseen)}`), { chatID, confirmed: false });
  return { ...reply, inverse: inverseOf(change) };
}

/** What someone has set since the prompt, and this change would overwrite. A flag has no third value. */
export async function changedMeanwhile(context: BeeperContext, change: ChatChange): Promise<ChatState> {
  const isAtRisk = change.from.title !== undefined || change.from.reminder !== undefined;
  const chat = isAtRisk ? await lookAtChat(context, change.chatID) : undefined;
  return chat ? pick(stateOf(chat), changedFields(stateOf(chat), change)) : {};
}

export async function performChange(stored: StoredChange, context: BeeperWriteContext): Promise<Reply> {
  const change = upToDate(stored);
  const theirs = "to" in stored && describeState(await changedMeanwhile(context, change), context.timeZone);
  return theirs ? changedSincePrompt(`${change.name} is now ${theirs}.`) : makeChange(change, context);
}

export async function settleChange(
  { action }: Attempt<StoredChange>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const change = upToDate(action);
  if ((await fieldsUnseen(context, change))?.length !== 0) return undefined;
  return {
    ...completed(change.done, { chatID: change.chatID }),
    inverse: "to" in action ? inverseOf(change) : undefined,
  };
}
