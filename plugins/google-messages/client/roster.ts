import type { DatabaseSync } from "node:sqlite";
import type { Chat, Participant, Roster } from "../model/people.ts";
import { type ContactRecord, readParticipants, toContact } from "./records.ts";

// Storing a message does not advance its chat's own time, so the messages are asked too.
const CHATS = `
  SELECT c.conversation_id, c.name, a.alias, c.is_group, c.unread, c.pinned, max(c.last_message_ts,
    coalesce((SELECT max(timestamp_ms) FROM messages WHERE conversation_id = c.conversation_id), 0))
  FROM conversations c LEFT JOIN aliases a ON a.target_type = 'conversation' AND a.target_id = c.conversation_id`;

const CONTACTS = `
  SELECT c.participant_id, c.contact_id, c.name, a.alias, c.e164, c.formatted_number, c.is_me
  FROM contacts c LEFT JOIN aliases a ON a.target_type = 'contact' AND a.target_id = c.participant_id`;

const MEMBERS = "SELECT conversation_id, participants_json FROM conversations";

/** All that the two above return, as one text: far quicker to get than their rows. */
const SIGNATURE = `
  SELECT (SELECT json_group_array(json_array(participant_id, contact_id, name, alias, e164, formatted_number, is_me))
    FROM (${CONTACTS})) || (SELECT coalesce(group_concat(conversation_id || participants_json), '') FROM (${MEMBERS})) AS text`;

export const ROSTER_QUERIES = [CHATS, SIGNATURE];

type ChatRow = [
  id: string,
  name: string,
  alias: string | null,
  isGroup: number,
  unread: number,
  pinned: number,
  lastAt: number,
];

interface KnownParticipants {
  signature: string;
  byChat: Map<string, Participant[]>;
  all: Participant[];
}

/** Kept from call to call, since texts arrive far more often than people change. */
let known: KnownParticipants | undefined;

/** The rows of a query, each as a list of its columns. */
function tuples<Row>(database: DatabaseSync, sql: string): Iterable<Row> {
  const statement = database.prepare(sql);
  statement.setReturnArrays(true);
  return statement.iterate() as Iterable<unknown> as Iterable<Row>;
}

function participantsIn(database: DatabaseSync): KnownParticipants {
  const signature = String(database.prepare(SIGNATURE).get()?.text);
  if (known?.signature === signature) return known;
  const contacts = Array.from(
    database.prepare(CONTACTS).iterate() as Iterable<unknown> as Iterable<ContactRecord>,
    toContact,
  );
  const byChat = new Map(
    Array.from(tuples<[string, string]>(database, MEMBERS), ([id, json]) => [id, readParticipants(json)]),
  );
  return (known = { signature, byChat, all: [contacts, ...byChat.values()].flat() });
}

export function readRoster(database: DatabaseSync): Roster {
  const { byChat, all } = participantsIn(database);
  const toChat = ([id, name, alias, isGroup, unread, pinned, lastAt]: ChatRow): Chat => ({
    id,
    name,
    alias: alias ?? undefined,
    isGroup: isGroup === 1,
    unread: unread === 1,
    pinned: pinned === 1,
    lastAt,
    participants: byChat.get(id) ?? [],
  });
  return { participants: all, chats: Array.from(tuples<ChatRow>(database, CHATS), toChat) };
}
