import {
  type Attempt,
  completed,
  describeTime,
  fingerprint,
  formatDuration,
  MINUTE,
  type Plan,
  type PromptLine,
  type Reply,
  type Step,
  together,
} from "../../core/index.ts";
import { deleteMessage, type MessageAddress } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { withoutMarkup } from "../format/markdown.ts";
import { type Chat, isIMessage } from "../model.ts";
import { expireHistory } from "../reads/history.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { eraseMessage } from "../store/messages.ts";
import { lookAgain, requireApp, requireOwn, requireUnchanged, unsupported } from "./checks.ts";
import { foreseeMessage, type ForeseenMessage } from "./foresight.ts";
import { keepLooking, unconfirmed } from "./looking.ts";
import { type MessageArguments, targetMessage } from "./target.ts";

const MAX_IMESSAGE_AGE_MS = 2 * MINUTE;

export interface PlannedDeletion extends MessageAddress {
  forEveryone: boolean;
  /** Of the message as the prompt showed it. */
  digest: string;
  subject?: string;
  done: string;
}

/** The arguments of a send's undo. They hold a digest of its words, so they may be kept for any message. */
export interface SentMessage extends MessageAddress {
  words: string;
}

export function unsendStep(address: MessageAddress, text: string): Step {
  return { tool: "beeper_unsend", args: { ...address, words: fingerprint(withoutMarkup(text)) } satisfies SentMessage };
}

/** Why a message of that age cannot be deleted for everyone. */
export function whyNotRecallable(chat: Chat, ageMs: number): string | undefined {
  const { canDelete, maxDeleteAgeMs = isIMessage(chat) ? MAX_IMESSAGE_AGE_MS : Infinity } = chat.abilities;
  if (!canDelete) return `${chat.network} cannot delete a message for everyone.`;
  if (ageMs <= maxDeleteAgeMs) return undefined;
  return `${chat.network} deletes for everyone only for ${formatDuration(maxDeleteAgeMs)} after sending.`;
}

function deletionPlan(
  { timeZone }: BeeperContext,
  { chat, message, digest }: ForeseenMessage,
  forEveryone: boolean,
): Plan<PlannedDeletion> {
  const subject = `#${message.id} in ${chatName(chat)}`;
  const lines: PromptLine[] = [promptLine("Chat", chat), `Sent: ${describeTime(message.sentAt, timeZone)}`];
  if (message.text !== "") lines.push({ label: "Text", text: message.text });
  const files = message.attachments?.map(({ name, kind }) => name ?? kind) ?? [];
  if (files.length > 0) lines.push({ label: "With", text: files.join(", ") });
  if (forEveryone && message.reactions?.some(({ fromMe }) => !fromMe)) lines.push("Others' reactions go with it.");
  lines.push(
    forEveryone
      ? "It is deleted for everyone. It may have been read, and a placeholder may stay."
      : "It is deleted only for you. The others keep it.",
  );
  const done = `${subject} is deleted for ${forEveryone ? "everyone. It may have been read" : "the person only"}.`;
  return {
    prompt: { title: `Delete your message on ${chat.network}`, lines, critical: true },
    target: `${chat.id} ${message.id}`,
    request: "delete",
    forgetWords: true,
    action: { chatID: chat.id, messageID: message.id, forEveryone, digest, subject, done },
  };
}

export async function planDeletion(
  args: MessageArguments & { only_for_me?: boolean; forEveryone?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedDeletion> | Reply> {
  const forEveryone = !args.only_for_me && args.forEveryone !== false;
  const [held] = await together([targetMessage(context, args, "own"), requireApp(context, "delete a message")]);
  const { chat, message } = held;
  requireOwn(held, "deleted");
  if (message.isDeleted) {
    return completed(`#${message.id} in ${chatName(chat)} is already deleted.`, {
      chatID: chat.id,
      messageID: message.id,
    });
  }
  // On iMessage the message might go for everyone after all.
  const canDeleteForMe = chat.abilities.canDeleteForMe && !isIMessage(chat);
  if (!forEveryone && !canDeleteForMe)
    throw unsupported(`${chat.network} cannot delete a message for the person alone.`);
  const obstacle = forEveryone && whyNotRecallable(chat, context.clock.now() - message.sentAt);
  if (obstacle) throw unsupported(obstacle + (canDeleteForMe ? " With only_for_me it goes for the person alone." : ""));
  return deletionPlan(context, held, forEveryone);
}

export async function planUnsend(
  { words, ...address }: SentMessage,
  context: BeeperContext,
): Promise<Plan<PlannedDeletion> | Reply> {
  const { chat, message: found } = await lookAgain(context, address);
  if (!chat || !found) {
    return completed(
      `Beeper does not find #${address.messageID}. If it is still in the chat, delete it there.`,
      address,
    );
  }
  const held = await foreseeMessage(context, { chat, message: found });
  const { message } = held;
  const subject = `#${message.id} in ${chatName(chat)}`;
  if (message.isDeleted) return completed(`${subject} is already deleted.`, address);
  const wasEdited = message.editedAt !== undefined && fingerprint(withoutMarkup(message.text)) !== words;
  const obstacle =
    (wasEdited && "It has been edited since.") ||
    (message.delivery === "pending" && "It is still being sent. Undo it again in a moment.") ||
    whyNotRecallable(chat, context.clock.now() - message.sentAt);
  return obstacle ? completed(`${subject} stays. ${obstacle}`, address) : deletionPlan(context, held, true);
}

/** Some networks leave no trace of it, which is proof only while its chat is still there. */
async function isGone(context: BeeperContext, address: MessageAddress): Promise<boolean> {
  const { chat, message } = await lookAgain(context, address);
  return chat !== undefined && (!message || message.isDeleted);
}

export async function performDeletion(planned: PlannedDeletion, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, messageID, forEveryone, done, subject = `#${messageID}` } = planned;
  await requireUnchanged(context, planned);
  await deleteMessage(context, planned, forEveryone).finally(() => {
    eraseMessage(context, chatID, messageID);
    expireHistory(context, chatID);
  });
  if (await keepLooking(context, (waiting) => isGone(waiting, planned), Boolean))
    return completed(done, { chatID, messageID });
  return completed(unconfirmed(`the deletion of ${subject}`), { chatID, messageID, confirmed: false });
}

export async function settleDeletion(
  { action }: Attempt<PlannedDeletion>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { chatID, messageID, done } = action;
  return (await isGone(context, action)) ? completed(done, { chatID, messageID }) : undefined;
}
