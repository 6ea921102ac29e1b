import {
  blocked,
  EarlyReply,
  ErrandError,
  failed,
  invalidInput,
  isRefusal,
  isSameNumber,
  messageOf,
  oneLine,
  phoneDigits,
  type Plan,
  type PromptLine,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { getChat, startChat } from "../client/chats.ts";
import { sendMessage } from "../client/messages.ts";
import { chatName, handleOf, promptLine } from "../format/chats.ts";
import { formatSize } from "../format/files.ts";
import { toOutgoing } from "../format/markdown.ts";
import { wordsOf } from "../format/messages.ts";
import { type Chat, type Message, newestFirst, partsOf } from "../model.ts";
import { findTroubles } from "../reads/accounts.ts";
import { expireHistory } from "../reads/history.ts";
import { resolveMessage } from "../resolve/messages.ts";
import { type Contact, resolveRecipient } from "../resolve/recipients.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { checkLength, formattingLines, requireApp, requiredText, unsupported } from "./checks.ts";
import { reportDelivery, type SentContent, takeBaseline } from "./delivery.ts";
import { attach, fitFile, planFile, type PlannedFile } from "./file.ts";

const MAX_ORIGINAL_LENGTH = 50;

interface SendArguments {
  chatID?: string;
  text?: string;
  file?: string;
  replyToMessageID?: string;
  literal?: boolean;
}

interface NewChat {
  accountID: string;
  user: { id?: string; phoneNumber?: string };
}

export interface PlannedSend extends SentContent {
  newChat?: NewChat;
  isLiteral?: boolean;
  replyToMessageID?: string;
}

/** Where a message goes. */
interface Destination extends Pick<PlannedSend, "chatID" | "newChat" | "name" | "file"> {
  network: string;
  accountID: string;
  line: string;
  /** By which a repeat is known. The first is the journal's target. */
  targets: string[];
  original?: Message;
  disappears?: boolean;
}

/** The same for a chat that is yet to be started as once it is there. */
function personTargets(accountID: string, { id, phoneNumber = "" }: NewChat["user"]): string[] {
  return [phoneDigits(phoneNumber), id].flatMap((key) => (key ? `${accountID} ${key}` : []));
}

/** Beeper would pick a merged chat's network by itself. Picking it here lets the prompt name it. */
function partToWriteIn(chat: Chat): Chat {
  const open = partsOf(chat)
    .filter(({ isReadOnly }) => !isReadOnly)
    .toSorted(newestFirst);
  return open.find(({ id }) => id === chat.defaultPartID) ?? open[0] ?? partsOf(chat)[0] ?? chat;
}

async function toChat(
  context: BeeperContext,
  whole: Chat,
  text: string,
  file: PlannedFile | undefined,
  replyTo: string | undefined,
): Promise<Destination> {
  const replied = replyTo === undefined ? undefined : await resolveMessage(context, whole, replyTo);
  const chat = replied?.chat ?? partToWriteIn(whole);
  const {
    id,
    accountID,
    network,
    abilities,
    others: [other],
  } = chat;
  const name = chatName(chat);
  if (chat.isReadOnly) throw new EarlyReply(blocked("read_only_chat", `Nothing was sent: ${name} takes no messages.`));
  if (replied && abilities.canReply === false)
    throw unsupported(`${network} has no replies. Leave replyToMessageID out.`);
  checkLength(text, abilities.maxTextLength, chat);
  return {
    chatID: id,
    name,
    network,
    accountID,
    line: promptLine("To", chat),
    targets: [id, ...(other && !chat.isGroup ? personTargets(accountID, other) : [])],
    file: file && fitFile(file, text, chat),
    original: replied?.message,
    disappears: chat.disappears,
  };
}

async function toContact(
  context: BeeperContext,
  { account, user }: Contact,
  file: PlannedFile | undefined,
  replyTo: string | undefined,
): Promise<Destination> {
  if (replyTo !== undefined) throw invalidInput("That would be a new chat, with nothing to reply to. Check chatID.");
  await requireApp(context, "start a chat");
  const { accountID, network } = account;
  const handle = handleOf({ ...user, id: user.id ?? "" });
  const name = chatName({ title: user.name ?? handle, network });
  const newChat = { accountID, user: { id: user.id, phoneNumber: user.phoneNumber } };
  const line = `To: ${name}${user.name ? ` (${handle})` : ""}, in a new chat`;
  return { newChat, name, network, accountID, line, targets: personTargets(accountID, user), file };
}

export async function planSend(args: SendArguments, context: BeeperContext): Promise<Plan<PlannedSend>> {
  const { replyToMessageID: replyTo, literal: isLiteral } = args;
  const [recipient, text, typedFile] = await together([
    resolveRecipient(context, args.chatID, replyTo),
    args.file === undefined ? requiredText("text", args.text, "the exact words, or else a file") : (args.text ?? ""),
    args.file === undefined ? undefined : planFile(context, args.file),
  ]);
  const { chatID, newChat, name, file, original, targets, ...destination } = recipient.chat
    ? await toChat(context, recipient.chat, text, typedFile, replyTo)
    : await toContact(context, recipient.contact, typedFile, replyTo);
  const troubles = await findTroubles(context, [destination.accountID]);

  const lines: PromptLine[] = [destination.line];
  if (file) lines.push({ label: `File (${file.mediaType}, ${formatSize(file.bytes)})`, text: file.name });
  if (text !== "") lines.push({ label: "Text", text }, ...formattingLines(toOutgoing(text, isLiteral)));
  if (original) lines.push({ label: "In reply to", text: oneLine(wordsOf(original), MAX_ORIGINAL_LENGTH) });
  if (troubles) lines.push(`${troubles}, so it may not go out now.`);
  const request = file ? { file: file.digest } : text;
  return {
    prompt: {
      title: `${newChat ? "Start a chat and send" : "Send"} a ${file ? "file" : "message"} on ${destination.network}`,
      lines,
    },
    target: targets[0] ?? name,
    parts: targets.map((target) => ({ target, request })),
    forgetWords: destination.disappears,
    action: { chatID, newChat, name, text, isLiteral, file, replyToMessageID: original?.id },
  };
}

function isChatWith({ id, phoneNumber = "" }: NewChat["user"], { isGroup, others }: Chat): boolean {
  const isSomeoneElse = others.some(
    (other) => other.id !== id && !!other.phoneNumber && !isSameNumber(other.phoneNumber, phoneNumber),
  );
  return !isGroup && (phoneNumber === "" || !isSomeoneElse);
}

async function chatToSendIn({ chatID = "", newChat, name }: PlannedSend, context: BeeperWriteContext): Promise<Chat> {
  const chat = newChat ? await startChat(context, newChat.accountID, newChat.user) : await getChat(context, chatID);
  if (!chat) throw new ErrandError("not_found", `Beeper no longer has the chat ${name}.`);
  if (!newChat || isChatWith(newChat.user, chat)) return chat;
  throw new ErrandError("wrong_chat", `Beeper opened ${quote(chat.title)} (${chat.id}), which is with someone else.`);
}

export async function performSend(planned: PlannedSend, context: BeeperWriteContext): Promise<Reply> {
  const { text, isLiteral, file, replyToMessageID, newChat, name } = planned;
  const attachment = file && (await attach(context, file));
  const body = { text: text === "" ? undefined : toOutgoing(text, isLiteral).body, replyToMessageID, attachment };
  let hasLeft = false;
  try {
    const chat = await chatToSendIn(planned, context);
    const baseline = await takeBaseline(context, chat, planned);
    hasLeft = true;
    const pendingID = await sendMessage(context, chat.id, body).finally(() => expireHistory(context, chat.id));
    return await reportDelivery(context, chat, planned, { pendingID, baseline });
  } catch (error) {
    if (!newChat || !(error instanceof ErrandError) || (hasLeft && !isRefusal(error))) throw error;
    // Starting a chat again only finds the same one, so this leaves nothing in doubt.
    const problem = `Nothing was sent to ${name}, though an empty chat may have been opened. ${messageOf(error)}`;
    return { ...failed(error.code, problem), recordAs: "failed" };
  }
}
