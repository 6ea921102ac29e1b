// What gmcli's tables and its JSON spell alike.
import { isRecord, parseJson } from "../../core/index.ts";
import type { Message, Reaction } from "../model/message.ts";
import type { Participant } from "../model/people.ts";

/** The phone gives 0 or a negative id to everyone who is not in the address book. */
const NO_CARD = /^(-\d+|0|)$/;

export interface ContactRecord {
  participant_id: string;
  contact_id: string;
  name: string;
  alias?: string | null;
  e164: string;
  formatted_number: string;
  is_me: boolean | number;
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}

/** A list that cannot be read costs a chat its members' names, or a text its reactions, and no more. */
function recordsIn(json: string | null | undefined): Record<string, unknown>[] {
  const list = json && parseJson(json);
  return Array.isArray(list) ? list.filter(isRecord) : [];
}

export function toContact(record: ContactRecord): Participant {
  return {
    id: record.participant_id,
    name: record.name,
    number: record.e164 || record.formatted_number,
    isMe: Boolean(record.is_me),
    alias: record.alias ?? undefined,
    card: NO_CARD.test(record.contact_id) ? undefined : record.contact_id,
  };
}

export function readParticipants(json: string): Participant[] {
  return recordsIn(json).map(({ id, name, e164, formatted_number, is_me }) => ({
    id: textOf(id),
    name: textOf(name),
    number: textOf(e164) || textOf(formatted_number),
    isMe: is_me === true,
  }));
}

export function readReactions(json: string | null | undefined): Reaction[] {
  return recordsIn(json).flatMap(({ emoji, participants }) => {
    return typeof emoji === "string" ? { emoji, by: Array.isArray(participants) ? participants.map(textOf) : [] } : [];
  });
}

/** gmcli takes the direction from the status, so a deleted text, or one of unknown status, is never "from me". */
export function hasLostDirection({ status }: Message): boolean {
  return status === 0 || status >= 300;
}

export function withDirection(message: Message, ownerIds: Set<string>): Message {
  return hasLostDirection(message) && ownerIds.has(message.senderId) ? { ...message, fromMe: true } : message;
}
