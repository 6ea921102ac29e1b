import { fold, isSameNumber, MINUTE, SECOND } from "../../core/index.ts";
import type { HeldMessage } from "../model.ts";

const TEXT_NETWORKS = /sms|mms|rcs|google ?messages|gmessages/i;
/** A bridge stamps a text with its own time of receipt. */
export const BRIDGE_DELAY_MS = 2 * MINUTE;
const SAME_STAMP_MS = 2 * SECOND;

export function carriesTexts({ network }: { network: string }): boolean {
  return TEXT_NETWORKS.test(network);
}

/** For two texts with the same words. */
function isSameText(a: HeldMessage, b: HeldMessage): boolean {
  const apart = Math.abs(a.sentAt - b.sentAt);
  if (a.fromMe !== b.fromMe || apart > BRIDGE_DELAY_MS) return false;
  if (!a.fromMe && a.senderNumber && b.senderNumber) return isSameNumber(a.senderNumber, b.senderNumber);
  // One text sent to two people at once has the same stamp too, so an outgoing one must be in the same chat.
  return fold(a.chatName) === fold(b.chatName) || (!a.fromMe && apart <= SAME_STAMP_MS);
}

/** Newest first, with a text that two services hold as one entry. A text that was sent twice stays two. */
export function mergeTimeline<Message extends HeldMessage>(messages: Message[]): [Message, ...Message[]][] {
  const entries: [Message, ...Message[]][] = [];
  const byWords = new Map<string, typeof entries>();
  for (const message of messages.toSorted((a, b) => b.sentAt - a.sentAt)) {
    const words = carriesTexts(message) ? fold(message.text) : undefined;
    const alike = (words !== undefined && byWords.get(words)) || [];
    const near = alike.filter(([{ sentAt }]) => sentAt - message.sentAt <= BRIDGE_DELAY_MS);
    const twin = near.find(
      (entry) => entry.every(({ service }) => service !== message.service) && isSameText(entry[0], message),
    );
    if (twin) {
      twin.push(message);
      continue;
    }
    const entry: [Message] = [message];
    entries.push(entry);
    if (words !== undefined) byWords.set(words, [...near, entry]);
  }
  return entries;
}
