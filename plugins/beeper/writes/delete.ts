import {
  type Attempt,
  completed,
  describeTime,
  formatDuration,
  MINUTE,
  type Plan,
  type PromptLine,
  type Reply,
  together,
} from "../../core/index.ts";
import { deleteMessage, type MessageAddress } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { type Chat, isIMessage } from "../model.ts";
import { expireHistory } from "../reads/history.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { eraseMessage } from "../store/messages.ts";
import { digestOf, lookAgain, requireApp, requireOwn, requireUnchanged, unsupported } from "./checks.ts";
import { type MessageArguments, targetMessage } from "./target.ts";

const MAX_IMESSAGE_AGE_MS = 2 * MINUTE;

export interface PlannedDeletion extends MessageAddress {
  forEveryone: boolean;
  /** Of the message as the prompt showed it. */
  digest: string;
  done: string;
}

function checkNetwork(chat: Chat, ageMs: number, forEveryone: boolean): void {
  const { network, abilities } = chat;
  const { canDelete, maxDeleteAgeMs = isIMessage(chat) ? MAX_IMESSAGE_AGE_MS : Infinity } = abilities;
  // Where Beeper does not promise it, the message might go for everyone after all.
  const canDeleteForMe = abilities.canDeleteForMe === true && !isIMessage(chat);
  if (!forEveryone) {
    if (canDeleteForMe) return;
    throw unsupported(`${network} cannot delete a message for the person alone.`);
  }
  const instead = canDeleteForMe ? " With only_for_me it goes for the person alone." : "";
  if (canDelete === false) throw unsupported(`${network} cannot delete a message for everyone.${instead}`);
  if (ageMs > maxDeleteAgeMs) {
    throw unsupported(
      `${network} deletes for everyone only for ${formatDuration(maxDeleteAgeMs)} after sending.${instead}`,
    );
  }
}

export async function planDeletion(
  args: MessageArguments & { only_for_me?: boolean; forEveryone?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedDeletion> | Reply> {
  const forEveryone = !args.only_for_me && args.forEveryone !== false;
  const [held] = await together([targetMessage(context, args, "own"), requireApp(context, "delete a message")]);
  const { chat, message } = held;
  const address = { chatID: chat.id, messageID: message.id };
  const subject = `#${message.id} in ${chatName(chat)}`;
  requireOwn(held, "deleted");
  if (message.isDeleted) return completed(`${subject} is already deleted.`, address);
  checkNetwork(chat, context.clock.now() - message.sentAt, forEveryone);

  const lines: PromptLine[] = [
    promptLine("Chat", chat),
    forEveryone
      ? "It disappears for everyone in the chat, for good."
      : "It disappears only for you, for good. The others keep it.",
    `Sent: ${describeTime(message.sentAt, context.timeZone)}`,
  ];
  if (message.text !== "") lines.push({ label: "Text", text: message.text });
  if (message.attachments?.length) lines.push({ label: "With", text: message.labels.join(", ") });
  const done = `${subject} is deleted for ${forEveryone ? "everyone" : "the person only"}.`;
  return {
    prompt: { title: `Delete your message on ${chat.network}`, lines, critical: true },
    target: `${chat.id} ${message.id}`,
    request: "delete",
    forgetWords: true,
    action: { ...address, forEveryone, digest: digestOf(message), done },
  };
}

export async function performDeletion(planned: PlannedDeletion, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, messageID, forEveryone, done } = planned;
  await requireUnchanged(context, planned);
  await deleteMessage(context, planned, forEveryone).finally(() => {
    eraseMessage(context, chatID, messageID);
    expireHistory(context, chatID);
  });
  return completed(done, { chatID, messageID });
}

/** Some networks leave no trace of it, which is proof only while its chat is still there. */
export async function settleDeletion(
  { action }: Attempt<PlannedDeletion>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { chatID, messageID, done } = action;
  const { chat, message } = await lookAgain(context, action);
  return chat && (!message || message.isDeleted) ? completed(done, { chatID, messageID }) : undefined;
}
