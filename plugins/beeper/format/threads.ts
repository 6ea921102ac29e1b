import { type Details, formatTime, joinParts, quote } from "../../core/index.ts";
import type { Thread } from "../model.ts";
import { isoTime } from "./chats.ts";

const MAX_INDENT = 4;

export const THREAD_FIELDS = [
  "threadID",
  "topic",
  "status",
  "parentID",
  "mergedInto",
  "messageID",
  "senderName",
  "isSender",
  "timestamp",
  "lastActivity",
] as const;

export function threadName({ id, topic }: Pick<Thread, "id" | "topic">): string {
  return `#${id} ${quote(topic)}`;
}

/** The time beside the author is when they wrote. */
export function threadLine({ id, status, topic, origin, lastAt }: Thread, timeZone: string, depth = 0): string {
  const indent = depth === 0 ? "" : `${"  ".repeat(Math.min(depth, MAX_INDENT) - 1)}└ `;
  const state = status === "awaiting_response" ? "unanswered" : status;
  return joinParts([
    `${indent}#${id} ${state} ${quote(topic)}`,
    origin && (origin.fromMe ? "me" : quote(origin.senderName ?? origin.senderID, 80)),
    origin && formatTime(origin.sentAt, timeZone),
    lastAt !== origin?.sentAt && `last active ${formatTime(lastAt, timeZone)}`,
  ]);
}

export function threadItem({ id, topic, status, parent, mergedInto, origin, lastAt }: Thread): Details {
  const links = { parentID: parent?.id, mergedInto: mergedInto?.id, messageID: origin?.id };
  const author = origin && { senderName: origin.senderName ?? origin.senderID, isSender: origin.fromMe };
  return {
    threadID: id,
    topic,
    status,
    ...links,
    ...author,
    timestamp: isoTime(origin?.sentAt),
    lastActivity: isoTime(lastAt),
  };
}
