import { pathToFileURL } from "node:url";
import { joinParts, oneLine, quote } from "../../core/index.ts";
import type { Attachment, ChatRef, Message, SendStatus, User } from "../model.ts";
import type { AttachmentAnswer, MessageAnswer } from "./answers.ts";
import { htmlToText } from "./html.ts";
import { isMentioned } from "./mentions.ts";
import { toName, toOrder, toRank, toTime } from "./values.ts";

const MAX_FILES_NAMED = 5;
const FILE_KINDS = new Map<unknown, Attachment["kind"]>([
  ["img", "image"],
  ["video", "video"],
  ["audio", "audio"],
]);

function addressOf({ id, srcURL }: AttachmentAnswer): string | undefined {
  if (id && /^(local)?mxc:\/\//.test(id)) return id;
  return (srcURL?.startsWith("/") ? pathToFileURL(srcURL).href : srcURL) || undefined;
}

function toAttachment(answer: AttachmentAnswer): Attachment {
  return {
    address: addressOf(answer),
    kind: answer.isVoiceNote ? "voice note" : (FILE_KINDS.get(answer.type) ?? "file"),
    name: answer.fileName || undefined,
    mediaType: answer.mimeType || undefined,
    bytes: answer.fileSize ?? undefined,
  };
}

function fileLabel(answer: AttachmentAnswer): string {
  const { kind, name } = toAttachment(answer);
  return answer.transcription?.transcription
    ? `${kind}, transcribed`
    : joinParts([kind, name && quote(name, 200)], " ");
}

function labelsOf({ type, attachments, reactions, editedTimestamp }: MessageAnswer): string[] {
  const files = attachments ?? [];
  const reactionKeys = new Set(reactions?.map(({ reactionKey }) => reactionKey));
  return [
    files.length === 0 && type && type !== "TEXT" && oneLine(type, 20).toLowerCase(),
    ...files.slice(0, MAX_FILES_NAMED).map(fileLabel),
    files.length > MAX_FILES_NAMED && `${files.length - MAX_FILES_NAMED} more files`,
    editedTimestamp && "edited",
    reactionKeys.size > 0 && `reactions ${quote([...reactionKeys].join(" "), 40)}`,
  ].flatMap((label) => label || []);
}

function statusOf({ sendStatus }: MessageAnswer): SendStatus | undefined {
  switch (sendStatus?.status) {
    case "SUCCESS":
      return sendStatus.deliveredToUsers?.length ? "delivered" : "sent";
    case "PENDING":
      return "pending";
    case "FAIL_RETRIABLE":
      return "stuck";
    case "FAIL_PERMANENT":
      return "failed";
    default:
      return undefined;
  }
}

/** The name that came with a message, unless that is only an id. */
export function givenName({ senderName, senderID }: MessageAnswer): string | undefined {
  return senderName === senderID ? undefined : toName(senderName);
}

function nameInChat(userID: string, chat: ChatRef | undefined): string | undefined {
  const member = chat?.others.find(({ id }) => id === userID);
  if (!chat || !member) return undefined;
  return member.name ?? (chat.isGroup ? (member.username ?? member.phoneNumber) : chat.title);
}

function wordsOf(answer: MessageAnswer, written: string, sender: string): string {
  // iMessage leaves the name in its notices for the app to fill in.
  const isNotice = answer.type === "NOTICE" || written.startsWith("{{sender}} ");
  const spoken = answer.attachments?.map(({ transcription }) => transcription?.transcription?.trim()) ?? [];
  return joinParts(
    [...new Set([isNotice ? written.replaceAll("{{sender}}", () => sender) : written, ...spoken])],
    "\n",
  );
}

function eventOf({ type, isHidden }: MessageAnswer): Message["event"] {
  if (type === "REACTION") return "reaction";
  return isHidden ? "hidden" : undefined;
}

/** `selves` are the person's own users. With the chat, they fill in what Beeper leaves out. */
export async function toMessage(answer: MessageAnswer, chat: ChatRef | undefined, selves: User[]): Promise<Message> {
  const { id, chatID, senderID, sortKey } = answer;
  const isMe = (userID: unknown): boolean => selves.some((self) => self.id === userID);
  const sentAt = toTime(answer.timestamp) ?? 0;
  const fromMe = answer.isSender ?? isMe(senderID);
  const senderName = givenName(answer) ?? nameInChat(senderID, chat);
  const event = eventOf(answer);
  const bare: Message = {
    id,
    chatID,
    rank: toRank(sentAt, sortKey, chatID),
    order: toOrder(sortKey),
    sentAt,
    senderID,
    senderName,
    fromMe,
    text: "",
    labels: answer.isDeleted ? ["deleted"] : [],
    isDeleted: !!answer.isDeleted,
    editedAt: toTime(answer.editedTimestamp),
    replyTo: answer.linkedMessageID || undefined,
    delivery: statusOf(answer),
    deliveryProblem: answer.sendStatus?.message ?? answer.sendStatus?.reason ?? undefined,
    event,
  };
  if (bare.isDeleted || event) return bare;

  const text = wordsOf(answer, await htmlToText(answer.text ?? ""), fromMe ? "You" : (senderName ?? senderID));
  return {
    ...bare,
    text,
    labels: labelsOf(answer),
    mentionsMe: (chat?.isGroup && !fromMe && isMentioned(selves, answer, text, chat)) || undefined,
    reactions: answer.reactions?.map(({ reactionKey, participantID }) => ({
      key: reactionKey,
      fromMe: isMe(participantID),
    })),
    attachments: answer.attachments?.map(toAttachment),
  };
}
