// What is checked before a prompt, so that nobody approves what cannot be done.
import {
  blocked,
  changedSincePrompt,
  EarlyReply,
  fingerprint,
  gap,
  invalidInput,
  oneLine,
  quote,
} from "../../core/index.ts";
import { getAppVersion } from "../client/accounts.ts";
import { getChat } from "../client/chats.ts";
import { getMessage, type MessageAddress } from "../client/messages.ts";
import { chatName } from "../format/chats.ts";
import { wordsOf } from "../format/messages.ts";
import type { Chat, Message } from "../model.ts";
import type { HeldMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";

/** The first version of Beeper Desktop that does all that Errands asks of it. */
const CURRENT_APP = "4.2.808";
/** The first that takes a file. It does not say its version yet. */
export const FILES_APP = "4.2.499";

export function unsupported(problem: string): EarlyReply {
  return new EarlyReply(blocked("unsupported", `Nothing was done: ${problem}`));
}

/** `what` completes "cannot …". */
export async function requireApp(context: BeeperContext, what: string, needed = CURRENT_APP): Promise<void> {
  const version = await getAppVersion(context);
  const isOlder =
    version === undefined
      ? needed !== FILES_APP
      : /^\d/.test(version) && version.localeCompare(needed, "en", { numeric: true }) < 0;
  if (!isOlder) return;
  const app = version === undefined ? "this Beeper Desktop" : `Beeper Desktop ${oneLine(version, 20)}`;
  throw unsupported(`${app} cannot ${what}. Update it to ${CURRENT_APP} or later.`);
}

/** Unlike core's `required`, it takes an emoji for words, and trims nothing. */
export async function requiredText(argument: string, text: string | undefined, meaning: string): Promise<string> {
  if (text !== undefined && oneLine(text) !== "") return text;
  throw gap(argument, "missing_arguments", `${argument} is missing: ${meaning}.`);
}

export function checkLength(text: string, maxLength: number | undefined, { network }: Chat, noun = "message"): void {
  if (maxLength === undefined || Array.from(text).length <= maxLength) return;
  throw invalidInput(`${network} takes at most ${maxLength} characters a ${noun}. Shorten the text.`);
}

/** `verb` is such as "edited". */
export function requireOwn({ chat, message }: HeldMessage<Chat>, verb: string): void {
  if (!message.fromMe) {
    const text = `Nothing was done: #${message.id} in ${chatName(chat)} is not the person's own, so it cannot be ${verb}.`;
    throw new EarlyReply(blocked("not_own_message", text));
  }
  if (message.delivery === "pending") throw unsupported(`#${message.id} cannot be ${verb} while it is being sent.`);
}

/** The message as Beeper has it now, and its chat, unless that is gone. */
export async function lookAgain(
  context: BeeperContext,
  address: MessageAddress,
): Promise<{ chat?: Chat; message?: Message }> {
  const chat = await getChat(context, address.chatID);
  return { chat, message: chat && (await getMessage(context, chat, address.messageID)) };
}

/** Stands for what a message says, without holding its words. */
export function digestOf({ text, isDeleted, editedAt }: Message): string {
  return fingerprint([text, isDeleted, editedAt]);
}

/** Stands for the words that an earlier step is to give a message, when the time of that edit is not known yet. */
export function digestOfWords({ text, isDeleted }: Message): string {
  return fingerprint([text, isDeleted]);
}

/** Stops a write that would destroy words other than those that the prompt showed. */
export async function requireUnchanged(
  context: BeeperContext,
  planned: MessageAddress & { digest: string },
): Promise<Message> {
  const { chat, message } = await lookAgain(context, planned);
  if (message && [digestOf(message), digestOfWords(message)].includes(planned.digest)) return message;
  // The journal keeps this reply, so it holds no words that are meant to disappear.
  const reads =
    message && !message.isDeleted && (chat?.disappears ? "has changed" : `now reads ${quote(wordsOf(message), 500)}`);
  throw new EarlyReply(changedSincePrompt(`#${planned.messageID} ${reads || "has gone"}.`));
}
