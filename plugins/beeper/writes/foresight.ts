// Every step of a group is planned before any runs. So a plan starts from what the earlier steps will leave.
import { type Chat, type Message, partsOf } from "../model.ts";
import type { HeldMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import type { ChatChange, PlannedEdit, PlannedReaction } from "./actions.ts";
import { type ChatState, stateOf } from "./chat-state.ts";
import { digestOf, digestOfWords } from "./checks.ts";

const VARIATION_SELECTOR = "\uFE0F";

/** Any of this service's actions, which their fields tell apart. */
type Earlier = Partial<ChatChange & PlannedEdit & PlannedReaction & { forEveryone: boolean }>;

export interface ForeseenMessage extends HeldMessage<Chat> {
  /** For the check that it is still as the prompt showed it. */
  digest: string;
  /** Its text with its formatting, if an earlier step edits it. */
  body?: string;
}

export interface ForeseenChat {
  state: ChatState;
  /** An earlier step may have side effects there: a message or a read mark can take a chat out of the archive. */
  isUnsure: boolean;
}

/** Networks differ on whether ❤ has its variation selector. */
export function isSameKey(a: string, b: string): boolean {
  return a.replaceAll(VARIATION_SELECTOR, "") === b.replaceAll(VARIATION_SELECTOR, "");
}

export async function foreseeChat(context: BeeperContext, chat: Chat): Promise<ForeseenChat> {
  const ids = [chat, ...partsOf(chat)].map(({ id }) => id);
  let state = stateOf(chat);
  let isUnsure = chat.isPlanned === true;
  for (const step of await context.group.earlier()) {
    const { chatID = "", to } = step.action as Earlier;
    if (chatID === chat.id) state = { ...state, ...to };
    isUnsure ||= ids.includes(chatID) && (step.tool === "beeper_send_message" || to?.read !== undefined);
  }
  return { state, isUnsure };
}

function withReaction(message: Message, key: string, { isRemoval, replaces = key }: Earlier): Message {
  const goes = (other: string): boolean => isSameKey(other, key) || isSameKey(other, replaces);
  const kept = (message.reactions ?? []).filter((each) => !each.fromMe || !goes(each.key));
  return { ...message, reactions: isRemoval ? kept : [...kept, { key, fromMe: true }] };
}

export async function foreseeMessage(context: BeeperContext, held: HeldMessage<Chat>): Promise<ForeseenMessage> {
  let { message } = held;
  let body: string | undefined;
  for (const step of await context.group.earlier()) {
    const action = step.action as Earlier;
    if (action.chatID !== held.chat.id || action.messageID !== message.id) continue;
    if (action.key !== undefined) message = withReaction(message, action.key, action);
    if (action.forEveryone !== undefined) message = { ...message, isDeleted: true };
    if (action.text !== undefined) [message, body] = [{ ...message, text: action.text }, action.body];
  }
  return { chat: held.chat, message, body, digest: body === undefined ? digestOf(message) : digestOfWords(message) };
}
