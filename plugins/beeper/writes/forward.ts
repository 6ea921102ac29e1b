// Beeper has no call that forwards. So the words and the file are fetched, and sent as the person's own.
import { askWhich, gap, invalidInput, joinParts, quote } from "../../core/index.ts";
import { htmlToText } from "../client/html.ts";
import { getMessageBody } from "../client/messages.ts";
import { chatName } from "../format/chats.ts";
import type { Attachment } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import { resolveMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { unsupported } from "./checks.ts";
import { planForwardedFile, type PlannedFile } from "./file.ts";

export interface ForwardArguments {
  forward_chat_id?: string;
  forward_message_id?: string;
  /** Which of several, from 1. */
  forward_file?: number;
  file?: string;
}

export interface Forwarded {
  text: string;
  file: PlannedFile | undefined;
  /** For the prompt. */
  lines: string[];
  disappears: boolean;
}

/** A message takes one file. */
function chooseFile(attachments: Attachment[], number: number | undefined): number {
  if (number === undefined ? attachments.length <= 1 : number <= attachments.length) return (number ?? 1) - 1;
  throw askWhich({
    argument: "forward_file",
    noun: "one of that message's files",
    reason: "missing",
    options: attachments.map(({ name, kind }, index) => ({ value: String(index + 1), label: quote(name ?? kind, 80) })),
    advice: "It has none, so leave forward_file out.",
  });
}

export async function planForward(context: BeeperContext, args: ForwardArguments): Promise<Forwarded> {
  const { forward_chat_id: typed, forward_message_id: messageID } = args;
  if (args.file !== undefined) throw invalidInput("A forwarded message takes no other file. Send that by itself.");
  if (typed === undefined || messageID === undefined) {
    const missing = typed === undefined ? "forward_chat_id" : "forward_message_id";
    throw gap(
      missing,
      "missing_arguments",
      `${missing} is missing: forwarding needs the message and the chat that it is in.`,
    );
  }
  const whole = await resolveChat(context, typed, { isForWrite: true, argument: "forward_chat_id", messageID });
  const { chat, message } = await resolveMessage(context, whole, messageID);
  if (message.isDeleted) throw unsupported(`#${message.id} in ${chatName(chat)} was deleted.`);
  const address = { chatID: chat.id, messageID: message.id };
  const { attachments = [] } = message;
  const index = chooseFile(attachments, args.forward_file);
  const attachment = attachments[index];
  const file = attachment && (await planForwardedFile(context, { ...address, index }, attachment));
  // The message's own text may be Beeper's transcript of a voice note, which its sender never wrote.
  const text = file ? await htmlToText(await getMessageBody(context, address)) : message.text;
  if (!file && text === "") throw unsupported(`#${message.id} has neither words nor a file to forward.`);
  const sender =
    chat.isGroup && !message.fromMe && message.senderName !== undefined && `${quote(message.senderName, 40)} in`;
  const lines = [`Copied from: ${joinParts([sender, chatName(chat)], " ")}`, "It arrives as your own message."];
  if (chat.disappears) lines.push("The original is meant to disappear.");
  return { text, file, lines, disappears: chat.disappears };
}
