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
import { addReaction, removeReaction } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { wordsOf } from "../format/messages.ts";
import type { Chat, Message } from "../model.ts";
import { expireHistory } from "../reads/history.ts";
import type { HeldMessage } from "../resolve/messages.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import type { PlannedReaction } from "./actions.ts";
import { lookAgain, requireApp, requiredText, unsupported } from "./checks.ts";
import { foreseeMessage, isSameKey } from "./foresight.ts";
import { type MessageArguments, targetMessage } from "./target.ts";

const MAX_MESSAGE_LENGTH = 150;
const MAX_REACTIONS_NAMED = 30;
const VARIATION_SELECTOR = "\uFE0F";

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

function reactionPlan({ chat, message }: HeldMessage<Chat>, key: string, isRemoval: boolean): Plan<PlannedReaction> {
  const { maxReactions = Infinity } = chat.abilities;
  const own = ownKeys(message);
  const sender = message.senderName === undefined ? "Message" : `Message from ${quote(message.senderName, 40)}`;
  const lines: PromptLine[] = [
    promptLine("Chat", chat),
    `Reaction: ${key}`,
    { label: message.fromMe ? "Your message" : sender, text: clip(wordsOf(message), MAX_MESSAGE_LENGTH) },
  ];
  const isFull = !isRemoval && own.length >= maxReactions;
  if (isFull) lines.push(`It replaces ${own.length > 1 ? "one of " : ""}your ${own.join(" ")}.`);
  const subject = `#${message.id} in ${chatName(chat)}`;
  const done = `Beeper accepted the ${isRemoval ? "removal of the " : ""}reaction ${key} on ${subject}.`;
  const target = `${chat.id} ${message.id}`;
  return {
    prompt: { title: `${isRemoval ? "Remove a reaction" : "React to a message"} on ${chat.network}`, lines },
    target,
    parts: [{ target, request: { key, isRemoval }, sets: maxReactions === 1 ? "reaction" : key }],
    forgetWords: chat.disappears,
    irreversible:
      isFull && own.length > 1 ? "The network does not say which reaction it drops for this one." : undefined,
    action: { chatID: chat.id, messageID: message.id, key, isRemoval, replaces: isFull ? own[0] : undefined, done },
  };
}

export async function planReaction(
  args: MessageArguments & { emoji?: string; remove?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedReaction> | Reply> {
  const { remove: isRemoval = false } = args;
  const [held, typed] = await together([
    targetMessage(context, args, "anyone"),
    requiredText("emoji", args.emoji, "the one to react with").then((emoji) => emoji.trim()),
    requireApp(context, "react to a message"),
  ]);
  const { chat, message } = held;
  const address = { chatID: chat.id, messageID: message.id };
  const subject = `#${message.id} in ${chatName(chat)}`;
  const own = ownKeys(message);
  const present = own.find((key) => isSameKey(key, typed));
  if (isRemoval && !present) {
    const others = own.length > 0 ? ` Theirs is ${own.join(" ")}.` : "";
    return completed(`The person has no reaction ${quote(typed, 40)} on ${subject}.${others}`, address);
  }
  if (!isRemoval && present) return completed(`The person has already reacted with ${present} to ${subject}.`, address);
  if (!chat.abilities.canReact) throw unsupported(`${chat.network} has no reactions.`);
  if (message.isDeleted) throw unsupported(`${subject} was deleted.`);
  return reactionPlan(held, present ?? keyFor(typed, chat), isRemoval);
}

/** The undo of `made`. */
export async function planReactionBack(
  made: Omit<PlannedReaction, "done">,
  context: BeeperContext,
): Promise<Plan<PlannedReaction> | Reply> {
  const { key, isRemoval, replaces, ...address } = made;
  const { chat, message } = await lookAgain(context, address);
  const held = chat && message && (await foreseeMessage(context, { chat, message }));
  if (!held || held.message.isDeleted) return completed(`#${address.messageID} has been deleted since.`, address);
  const own = ownKeys(held.message);
  const present = own.find((each) => isSameKey(each, key));
  const isFull = own.length >= (held.chat.abilities.maxReactions ?? Infinity);
  if (isRemoval ? present || isFull : !present) {
    const subject = `#${address.messageID} in ${chatName(held.chat)}`;
    return completed(
      `The person's reaction to ${subject} has changed since, and stays: ${own.join(" ") || "none"}.`,
      address,
    );
  }
  const plan = replaces ? reactionPlan(held, replaces, false) : reactionPlan(held, present ?? key, !isRemoval);
  plan.prompt.lines.push("A notification that has gone out stays.");
  return plan;
}

function doneReply({ done, ...made }: PlannedReaction): Reply {
  const { chatID, messageID } = made;
  return { ...completed(done, { chatID, messageID }), inverse: { tool: "beeper_restore_reaction", args: made } };
}

export async function performReaction(planned: PlannedReaction, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, key, isRemoval } = planned;
  await (isRemoval ? removeReaction : addReaction)(context, planned, key).finally(() => expireHistory(context, chatID));
  return doneReply(planned);
}

export async function settleReaction(
  { action }: Attempt<PlannedReaction>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { message } = await lookAgain(context, action);
  const isThere = message && ownKeys(message).some((own) => isSameKey(own, action.key));
  return isThere === !action.isRemoval ? doneReply(action) : undefined;
}
