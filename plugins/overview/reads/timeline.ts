import { fold, type FoundMessage, isSameNumber, MINUTE, SECOND } from "../../core/index.ts";

const TEXT_NETWORKS = /sms|mms|rcs|google ?messages|gmessages/i;
/** A bridge stamps a text with its own time of receipt. */
export const BRIDGE_DELAY_MS = 2 * MINUTE;
const SAME_STAMP_MS = 2 * SECOND;

export interface Sighting extends FoundMessage {
  service: string;
}

/** One message, and each service that holds it. */
export type Entry = [Sighting, ...Sighting[]];

function isSameText(a: Sighting, b: Sighting): boolean {
  const apart = Math.abs(a.sentAt - b.sentAt);
  const isAlike = a.fromMe === b.fromMe && apart <= BRIDGE_DELAY_MS && fold(a.text) === fold(b.text);
  if (!isAlike || !TEXT_NETWORKS.test(a.network) || !TEXT_NETWORKS.test(b.network)) return false;
  if (!a.fromMe && a.senderNumber && b.senderNumber) return isSameNumber(a.senderNumber, b.senderNumber);
  // One text sent to two people at once has the same stamp too, so an outgoing one must be in the same chat.
  return fold(a.chatName) === fold(b.chatName) || (!a.fromMe && apart <= SAME_STAMP_MS);
}

/** Newest first, with a text that two services hold as one entry. A text that was sent twice stays two. */
export function mergeTimeline(sightings: Sighting[]): Entry[] {
  const entries: Entry[] = [];
  for (const sighting of sightings.toSorted((a, b) => b.sentAt - a.sentAt)) {
    const twin = entries.find(
      (entry) => entry.every(({ service }) => service !== sighting.service) && isSameText(entry[0], sighting),
    );
    if (twin) twin.push(sighting);
    else entries.push([sighting]);
  }
  return entries;
}
