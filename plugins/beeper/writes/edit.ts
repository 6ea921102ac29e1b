import {
  type Attempt,
  completed,
  failed,
  formatDuration,
  type Plan,
  type PromptLine,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { asHtml } from "../client/html.ts";
import { editMessage, getMessageBody, type MessageAddress } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { toOutgoing, withoutMarkup } from "../format/markdown.ts";
import type { Message } from "../model.ts";
import { expireHistory } from "../reads/history.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { eraseMessage } from "../store/messages.ts";
import type { PlannedEdit, Wording } from "./actions.ts";
import {
  checkLength,
  digestOf,
  digestOfWords,
  lookAgain,
  requireApp,
  requiredText,
  requireOwn,
  requireUnchanged,
  unsupported,
} from "./checks.ts";
import { foreseeMessage, type ForeseenMessage } from "./foresight.ts";
import { keepLooking, unconfirmed } from "./looking.ts";
import { type MessageArguments, targetMessage } from "./target.ts";
import { compose } from "./wording.ts";

/** The arguments of the undo. `left` is what the edit made the message read. */
export interface EarlierWording extends MessageAddress, Wording {
  left: string;
}

function whyNotEditable({ chat, message }: ForeseenMessage, now: number): string | undefined {
  const { canEdit, maxEditAgeMs = Infinity } = chat.abilities;
  if (message.attachments?.length) return "Beeper cannot edit a message that has a file.";
  if (!canEdit) return `${chat.network} has no edits.`;
  if (now - message.sentAt <= maxEditAgeMs) return undefined;
  return `${chat.network} allows an edit only for ${formatDuration(maxEditAgeMs)} after sending.`;
}

async function editPlan(
  context: BeeperContext,
  held: ForeseenMessage,
  { text, body }: Wording,
  notes: PromptLine[],
): Promise<Plan<PlannedEdit>> {
  const { chat, message, digest } = held;
  const address = { chatID: chat.id, messageID: message.id };
  const subject = `#${message.id} in ${chatName(chat)}`;
  const before =
    chat.disappears || context.undoWindowMs === 0
      ? undefined
      : { text: message.text, body: held.body ?? JSON.stringify(asHtml(await getMessageBody(context, address))) };
  const target = `${chat.id} ${message.id}`;
  return {
    prompt: {
      title: `Edit your message on ${chat.network}`,
      lines: [promptLine("Chat", chat), { label: "Was", text: message.text }, { label: "Becomes", text }, ...notes],
    },
    target,
    parts: [{ target, request: text, sets: "text" }],
    forgetWords: chat.disappears,
    irreversible: chat.disappears
      ? "The earlier words of a message that is meant to disappear are not kept."
      : undefined,
    action: { ...address, text, body, digest, before, subject, done: `${subject} is edited.` },
  };
}

export async function planEdit(
  args: MessageArguments & { text?: string; literal?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedEdit> | Reply> {
  const [held, typed] = await together([
    targetMessage(context, args, "own"),
    requiredText("text", args.text, "all of the new text"),
    requireApp(context, "edit a message"),
  ]);
  const { chat, message } = held;
  const subject = `#${message.id} in ${chatName(chat)}`;
  const composed = await compose(context, chat, typed, { isLiteral: args.literal, mayMention: false });
  requireOwn(held, "edited");
  if (message.isDeleted) throw unsupported(`${subject} was deleted.`);
  if (message.text === composed.text && !composed.isFormatted) {
    return completed(`${subject} already reads so.`, { chatID: chat.id, messageID: message.id });
  }
  const obstacle = whyNotEditable(held, context.clock.now());
  if (obstacle) throw unsupported(`${obstacle} Send a correction instead.`);
  checkLength(typed, chat.abilities.maxTextLength, chat);
  return editPlan(context, held, composed, composed.notes);
}

export async function planEditBack(
  earlier: EarlierWording,
  context: BeeperContext,
): Promise<Plan<PlannedEdit> | Reply> {
  const address = { chatID: earlier.chatID, messageID: earlier.messageID };
  const { chat, message } = await lookAgain(context, address);
  const held = chat && message && (await foreseeMessage(context, { chat, message }));
  if (!held || held.message.isDeleted) return completed(`#${address.messageID} has been deleted since.`, address);
  const subject = `#${address.messageID} in ${chatName(held.chat)}`;
  if (held.message.text !== earlier.left) {
    const isBack = held.message.text === earlier.text;
    return completed(`${subject} ${isBack ? "already reads as before" : "stays: it has been edited since"}.`, address);
  }
  const obstacle = whyNotEditable(held, context.clock.now());
  if (obstacle) return completed(`${subject} stays as edited: ${obstacle}`, address);
  return editPlan(context, held, earlier, ["It stays marked as edited, and the edit may have been read."]);
}

function showsEdit({ text, digest }: PlannedEdit, message: Message): boolean {
  if ([digestOf(message), digestOfWords(message)].includes(digest)) return false;
  return withoutMarkup(message.text) === withoutMarkup(text);
}

function withInverse(reply: Reply, { chatID, messageID, before }: PlannedEdit, left: string): Reply {
  const args: EarlierWording | undefined = before && { chatID, messageID, ...before, left };
  return { ...reply, inverse: args && { tool: "beeper_restore_text", args } };
}

export async function performEdit(planned: PlannedEdit, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, messageID, text, isLiteral, done, subject = `#${messageID}` } = planned;
  const original = await requireUnchanged(context, planned);
  await editMessage(context, planned, planned.body ?? toOutgoing(text, isLiteral).body).finally(() => {
    eraseMessage(context, chatID, messageID);
    expireHistory(context, chatID);
  });
  // A bridge refuses a late or surplus edit afterwards, through the message's status.
  const isRefused = ({ delivery }: Message): boolean => delivery === "failed" && original.delivery !== "failed";
  const isShown = (message: Message): boolean => showsEdit({ ...planned, digest: digestOf(original) }, message);
  const seen = await keepLooking(
    context,
    async (waiting) => (await lookAgain(waiting, planned)).message,
    (message) => isRefused(message) || isShown(message),
  );
  const ids = { chatID, messageID };
  if (seen && isRefused(seen)) {
    const reason = seen.deliveryProblem ? ` (${quote(seen.deliveryProblem, 200)})` : "";
    return { ...failed("not_edited", `The network refused the edit of ${subject}${reason}.`, ids), recordAs: "failed" };
  }
  if (seen && isShown(seen)) return withInverse(completed(done, ids), planned, seen.text);
  return withInverse(completed(unconfirmed(`the edit of ${subject}`), { ...ids, confirmed: false }), planned, text);
}

export async function settleEdit({ action }: Attempt<PlannedEdit>, context: BeeperContext): Promise<Reply | undefined> {
  const { chatID, messageID, done } = action;
  const { message } = await lookAgain(context, action);
  if (!message || !showsEdit(action, message) || message.delivery === "failed") return undefined;
  return withInverse(completed(done, { chatID, messageID }), action, message.text);
}
