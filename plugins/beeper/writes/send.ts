import {
  type Attempt,
  describeTime,
  joinParts,
  oneLine,
  type Plan,
  type PromptLine,
  type Reply,
  together,
} from "../../core/index.ts";
import { chatName } from "../format/chats.ts";
import { formatSize } from "../format/files.ts";
import { wordsOf } from "../format/messages.ts";
import { findTroubles } from "../reads/accounts.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { checkLength, requiredText } from "./checks.ts";
import { whyNotRecallable } from "./delete.ts";
import { settleDispatch } from "./delivery.ts";
import { findDestination } from "./destination.ts";
import { dispatch } from "./dispatch.ts";
import { fitFile, planFile } from "./file.ts";
import { type ForwardArguments, planForward } from "./forward.ts";
import {
  likenessOf,
  performDue,
  planDue,
  type PlannedSend,
  resolveSendTime,
  schedule,
  scheduledCopy,
  settleScheduling,
} from "./later.ts";
import { compose } from "./wording.ts";

const MAX_ORIGINAL_LENGTH = 50;

interface SendArguments extends ForwardArguments {
  chatID?: string;
  text?: string;
  replyToMessageID?: string;
  literal?: boolean;
  send_at?: string;
  scheduled_id?: number;
}

export async function planSend(args: SendArguments, context: BeeperContext): Promise<Plan<PlannedSend>> {
  if (args.scheduled_id !== undefined) return planDue(context, args.scheduled_id);
  const isForward = (args.forward_message_id ?? args.forward_chat_id) !== undefined;
  const needsText = args.file === undefined && !isForward;
  const [destination, own, ownFile, forwarded, sendAt] = await together([
    findDestination(context, args.chatID, args.replyToMessageID),
    needsText ? requiredText("text", args.text, "the exact words, or else a file") : (args.text ?? ""),
    args.file === undefined || isForward ? undefined : planFile(context, args.file),
    isForward ? planForward(context, args) : undefined,
    args.send_at === undefined ? undefined : resolveSendTime(context, args.send_at),
  ]);
  const { chat, whole, newChat, original, targets } = destination;
  // Someone else's words hold no markup or mention of the person's.
  const [text, isLiteral] = [joinParts([own, forwarded?.text], "\n\n"), forwarded?.text ? true : args.literal];
  checkLength(text, chat.abilities.maxTextLength, chat);
  const typedFile = ownFile ?? forwarded?.file;
  const file = typedFile && fitFile(typedFile, text, chat);
  const [{ text: arriving, mentions, notes }, troubles] = await Promise.all([
    compose(context, chat, text, { isLiteral, mayMention: true }),
    sendAt === undefined ? findTroubles(context, [chat.accountID]) : undefined,
  ]);

  const lines: PromptLine[] = [...destination.lines];
  if (sendAt !== undefined) lines.push(`When: ${describeTime(sendAt, context.timeZone)} (${context.timeZone})`);
  if (file) lines.push({ label: `File (${file.mediaType}, ${formatSize(file.bytes)})`, text: file.name });
  if (text !== "") lines.push({ label: "Text", text: arriving }, ...notes);
  if (original) lines.push({ label: "In reply to", text: oneLine(wordsOf(original), MAX_ORIGINAL_LENGTH) });
  if (forwarded) lines.push(...forwarded.lines);
  if (troubles) lines.push(`${troubles}, so it may not go out now.`);
  const lasting = whyNotRecallable(chat, 0);
  if (sendAt !== undefined)
    lines.push(joinParts(["It then goes out unasked, if OpenClaw and Beeper are running.", lasting], " "));
  const verb = isForward ? "forward" : "send";
  const opening = newChat ? `Start a chat and ${verb}` : verb.replace(/^./, (letter) => letter.toUpperCase());
  const content = file ? { file: file.digest } : text;
  const forgetWords = chat.disappears || forwarded?.disappears;
  const name = chatName(chat);
  const message = { chatID: newChat ? undefined : chat.id, newChat, name, text, isLiteral, mentions, file };
  const likeness = likenessOf(chat.mergedInto ?? targets[0] ?? name, message);
  const action = { ...message, replyToMessageID: original?.id, sendAt, likeness };
  return {
    prompt: {
      title: `${opening} a ${file ? "file" : "message"} on ${chat.network}${sendAt === undefined ? "" : " later"}`,
      lines,
    },
    target: targets[0] ?? name,
    parts: targets.map((target) => ({ target, request: sendAt === undefined ? content : [content, sendAt] })),
    forgetWords,
    needsPerson: scheduledCopy(context, action),
    irreversible: sendAt === undefined ? lasting : undefined,
    creates: newChat && sendAt !== undefined ? undefined : { noun: "chat", thing: whole },
    action,
  };
}

export async function performSend(planned: PlannedSend, context: BeeperWriteContext): Promise<Reply> {
  const { scheduledID, sendAt } = planned;
  if (scheduledID !== undefined) return performDue(context, scheduledID, planned);
  return sendAt === undefined ? dispatch(planned, context) : schedule(context, sendAt, planned);
}

export async function settleSend(attempt: Attempt<PlannedSend>, context: BeeperContext): Promise<Reply | undefined> {
  const { journalId, action } = attempt;
  if (action.sendAt === undefined) return settleDispatch(attempt, context);
  return settleScheduling(context, journalId, action.sendAt, action);
}
