import { type Attempt, completed, formatDuration, type Plan, type Reply, together } from "../../core/index.ts";
import { editMessage, type MessageAddress } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { toOutgoing, withoutMarkup } from "../format/markdown.ts";
import { expireHistory } from "../reads/history.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { eraseMessage } from "../store/messages.ts";
import {
  checkLength,
  digestOf,
  formattingLines,
  lookAgain,
  requireApp,
  requiredText,
  requireOwn,
  requireUnchanged,
  unsupported,
} from "./checks.ts";
import { type MessageArguments, targetMessage } from "./target.ts";

export interface PlannedEdit extends MessageAddress {
  text: string;
  isLiteral: boolean | undefined;
  /** Of the message as the prompt showed it. */
  digest: string;
  done: string;
}

export async function planEdit(
  args: MessageArguments & { text?: string; literal?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedEdit> | Reply> {
  const [held, text] = await together([
    targetMessage(context, args, "own"),
    requiredText("text", args.text, "all of the new text"),
    requireApp(context, "edit a message"),
  ]);
  const { chat, message } = held;
  const { canEdit, maxEditAgeMs = Infinity, maxTextLength } = chat.abilities;
  const address = { chatID: chat.id, messageID: message.id };
  const subject = `#${message.id} in ${chatName(chat)}`;
  const outgoing = toOutgoing(text, args.literal);
  const instead = "Send a correction instead.";
  requireOwn(held, "edited");
  if (message.isDeleted) throw unsupported(`${subject} was deleted.`);
  if (message.attachments?.length) throw unsupported(`Beeper cannot edit a message that has a file. ${instead}`);
  if (message.text === text.trim() && outgoing.formats.length === 0)
    return completed(`${subject} already reads so.`, address);
  if (canEdit === false) throw unsupported(`${chat.network} has no edits. ${instead}`);
  if (context.clock.now() - message.sentAt > maxEditAgeMs) {
    throw unsupported(
      `${chat.network} allows an edit only for ${formatDuration(maxEditAgeMs)} after sending. ${instead}`,
    );
  }
  checkLength(text, maxTextLength, chat);
  return {
    prompt: {
      title: `Edit your message on ${chat.network}`,
      lines: [
        promptLine("Chat", chat),
        { label: "From", text: message.text },
        { label: "To", text },
        ...formattingLines(outgoing),
      ],
    },
    target: `${chat.id} ${message.id}`,
    request: text,
    forgetWords: chat.disappears,
    action: { ...address, text, isLiteral: args.literal, digest: digestOf(message), done: `${subject} is edited.` },
  };
}

export async function performEdit(planned: PlannedEdit, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, messageID, text, isLiteral, done } = planned;
  await requireUnchanged(context, planned);
  await editMessage(context, planned, toOutgoing(text, isLiteral).body).finally(() => {
    eraseMessage(context, chatID, messageID);
    expireHistory(context, chatID);
  });
  return completed(done, { chatID, messageID });
}

export async function settleEdit({ action }: Attempt<PlannedEdit>, context: BeeperContext): Promise<Reply | undefined> {
  const { chatID, messageID, text, digest, done } = action;
  const { message } = await lookAgain(context, action);
  const isEdited = message && digestOf(message) !== digest && withoutMarkup(message.text) === withoutMarkup(text);
  return isEdited ? completed(done, { chatID, messageID }) : undefined;
}
