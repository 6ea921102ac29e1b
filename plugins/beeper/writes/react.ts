import {
  type Attempt,
  clip,
  completed,
  gap,
  isEmoji,
  listSome,
  type Plan,
  type PromptLine,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { addReaction, type MessageAddress, removeReaction } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { wordsOf } from "../format/messages.ts";
import type { Chat, Message } from "../model.ts";
import { expireHistory } from "../reads/history.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { lookAgain, requireApp, requiredText, unsupported } from "./checks.ts";
import { type MessageArguments, targetMessage } from "./target.ts";

const MAX_MESSAGE_LENGTH = 150;
const MAX_REACTIONS_NAMED = 30;
const VARIATION_SELECTOR = "\uFE0F";

export interface PlannedReaction extends MessageAddress {
  key: string;
  isRemoval: boolean;
  done: string;
}

/** Networks differ on whether ❤ has its variation selector. */
function isSameKey(a: string, b: string): boolean {
  return a.replaceAll(VARIATION_SELECTOR, "") === b.replaceAll(VARIATION_SELECTOR, "");
}

function ownKeys({ reactions = [] }: Message): string[] {
  return reactions.filter(({ fromMe }) => fromMe).map(({ key }) => key);
}

/** The reaction as the chat's network spells it. */
function keyFor(typed: string, { network, abilities }: Chat): string {
  const { allowedReactions, hasCustomReactions } = abilities;
  const listed = allowedReactions?.find((key) => isSameKey(key, typed));
  if (listed) return listed;
  const emoji = [typed, typed + VARIATION_SELECTOR].find(isEmoji);
  if (emoji && !allowedReactions) return emoji;
  if (hasCustomReactions && /^:[\w+-]+:$/.test(typed)) return typed;
  const choice = allowedReactions
    ? `${network} has only these: ${listSome(allowedReactions, MAX_REACTIONS_NAMED)}`
    : "Give one emoji, such as 👍";
  throw gap("emoji", "invalid_emoji", `${quote(typed, 40)} is not a reaction that can be sent. ${choice}.`);
}

export async function planReaction(
  args: MessageArguments & { emoji?: string; remove?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedReaction> | Reply> {
  const { remove: isRemoval = false } = args;
  const [{ chat, message }, typed] = await together([
    targetMessage(context, args, "anyone"),
    requiredText("emoji", args.emoji, "the one to react with").then((emoji) => emoji.trim()),
    requireApp(context, "react to a message"),
  ]);
  const { canReact, maxReactions = Infinity } = chat.abilities;
  const address = { chatID: chat.id, messageID: message.id };
  const subject = `#${message.id} in ${chatName(chat)}`;
  const own = ownKeys(message);
  const present = own.find((key) => isSameKey(key, typed));
  if (isRemoval && !present) {
    const others = own.length > 0 ? ` Theirs is ${own.join(" ")}.` : "";
    return completed(`The person has no reaction ${quote(typed, 40)} on ${subject}.${others}`, address);
  }
  if (!isRemoval && present) return completed(`The person has already reacted with ${present} to ${subject}.`, address);
  if (canReact === false) throw unsupported(`${chat.network} has no reactions.`);
  if (message.isDeleted) throw unsupported(`${subject} was deleted.`);

  const key = present ?? keyFor(typed, chat);
  const author = message.fromMe ? "Your message" : `Message from ${quote(message.senderName ?? message.senderID, 40)}`;
  const lines: PromptLine[] = [
    promptLine("Chat", chat),
    `Reaction: ${key}`,
    { label: author, text: clip(wordsOf(message), MAX_MESSAGE_LENGTH) },
  ];
  if (!isRemoval && own.length >= maxReactions)
    lines.push(`It replaces ${own.length > 1 ? "one of " : ""}your ${own.join(" ")}.`);
  const done = `Beeper accepted the ${isRemoval ? "removal of the " : ""}reaction ${key} on ${subject}.`;
  return {
    prompt: { title: `${isRemoval ? "Remove a reaction" : "React to a message"} on ${chat.network}`, lines },
    target: `${chat.id} ${message.id}`,
    request: { key, isRemoval },
    forgetWords: chat.disappears,
    action: { ...address, key, isRemoval, done },
  };
}

export async function performReaction(
  { key, isRemoval, done, ...address }: PlannedReaction,
  context: BeeperWriteContext,
): Promise<Reply> {
  await (isRemoval ? removeReaction : addReaction)(context, address, key).finally(() =>
    expireHistory(context, address.chatID),
  );
  return completed(done, address);
}

export async function settleReaction(
  { action }: Attempt<PlannedReaction>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { key, isRemoval, done, ...address } = action;
  const { message } = await lookAgain(context, address);
  const isThere = message && ownKeys(message).some((own) => isSameKey(own, key));
  return isThere === !isRemoval ? completed(done, address) : undefined;
}
