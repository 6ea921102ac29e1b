import { type Static, type TSchema, Type } from "@sinclair/typebox";
import { expectShape, parseJson, runCommand, SECOND, unless, unreadableAnswer, valueAt } from "../../core/index.ts";
import { type MessageFilter, type SearchHit, timeRange } from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import type { Chat, Participant } from "../model/people.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import { gmcliRefusal } from "./failures.ts";
import { storeFolder } from "./location.ts";
import { readParticipants, readReactions, toContact } from "./records.ts";
import type { Neighbours } from "./source.ts";

const SOURCE = "gmcli";
/** gmcli has no way to ask for all, and no maximum. */
const EVERYTHING = 1_000_000;
const LAST_RFC3339_MS = Date.UTC(9999, 11, 31);

/** The allow-list. `--read-only` alone would still let gmcli sync, pair, set an alias and download. */
type ReadVerb = "chats list" | "contacts search" | "messages list" | "messages search" | "messages context" | "doctor";

const text = Type.String();
const optionalText = Type.Optional(text);
const count = Type.Optional(Type.Integer());

const hitFields = { message_id: text, conversation_id: text, timestamp_ms: Type.Integer(), body: optionalText };

const MessageRecord = Type.Object({
  ...hitFields,
  sender_id: text,
  status: Type.Integer(),
  is_from_me: Type.Boolean(),
  media_id: optionalText,
  mime_type: optionalText,
  reactions_json: optionalText,
  reply_to_id: optionalText,
});

const ChatRecord = Type.Object({
  conversation_id: text,
  name: text,
  participants_json: text,
  is_group: Type.Boolean(),
  unread: Type.Boolean(),
  pinned: Type.Boolean(),
  last_message_time_ms: Type.Integer(),
});

const ContactRecord = Type.Object({
  participant_id: text,
  contact_id: text,
  name: text,
  alias: optionalText,
  e164: text,
  formatted_number: text,
  is_me: Type.Boolean(),
});

const DoctorReport = Type.Object({
  paired: Type.Boolean(),
  store_opens: Type.Boolean(),
  messages: count,
  conversations: count,
  contacts: count,
  last_sync_activity_time: optionalText,
  health_status: optionalText,
  health: Type.Optional(Type.Object({ process_heartbeat_ms: count, invalidation: optionalText })),
  issues: Type.Optional(Type.Array(text)),
});

export type DoctorReport = Static<typeof DoctorReport>;

interface GmcliCall {
  verb: ReadVerb;
  flags?: Record<string, string | number | undefined>;
  operand?: string;
}

async function ask(context: GoogleMessagesContext, { verb, flags = {}, operand }: GmcliCall): Promise<unknown> {
  const { command, timeoutMs } = context.settings;
  // Values are joined to their flags or follow `--`, so that none can be taken for a flag.
  const options = Object.entries(flags).flatMap(([name, value]) => (value === undefined ? [] : `--${name}=${value}`));
  const args = ["--json", "--read-only", `--store=${storeFolder(context)}`, ...verb.split(" "), ...options];
  if (operand !== undefined) args.push("--", operand);
  const { code, stdout, stderr } = await runCommand(context, { command, args, timeoutMs });
  const answer = parseJson(stdout);
  // A doctor with issues prints its report and then fails.
  if (code !== 0 && (verb !== "doctor" || answer === undefined))
    throw gmcliRefusal(stderr.trim().replace(/^gmcli: /, ""));
  if (answer === undefined) throw unreadableAnswer(SOURCE, "not JSON");
  // A fork that installs under the same name wraps its results.
  return valueAt(answer, "coverage") === undefined ? answer : valueAt(answer, "data");
}

async function list<Schema extends TSchema>(
  context: GoogleMessagesContext,
  schema: Schema,
  call: GmcliCall,
): Promise<Static<Schema>[]> {
  // The first release prints null for an empty list.
  const answer = await ask(context, call);
  return expectShape(Type.Array(schema), answer === null ? [] : answer, SOURCE);
}

function toHit(record: Pick<Static<typeof MessageRecord>, keyof typeof hitFields>): SearchHit {
  return {
    id: record.message_id,
    chatId: record.conversation_id,
    sentAt: record.timestamp_ms,
    body: record.body ?? "",
  };
}

function toMessage(record: Static<typeof MessageRecord>): Message {
  return {
    ...toHit(record),
    senderId: record.sender_id,
    status: record.status,
    fromMe: record.is_from_me,
    hasMedia: Boolean(record.media_id),
    mimeType: record.mime_type ?? "",
    reactions: readReactions(record.reactions_json),
    replyTo: record.reply_to_id ?? "",
  };
}

export async function listChats(context: GoogleMessagesContext): Promise<Chat[]> {
  const records = await list(context, ChatRecord, { verb: "chats list", flags: { limit: EVERYTHING } });
  return records.map((record) => ({
    id: record.conversation_id,
    name: record.name,
    isGroup: record.is_group,
    unread: record.unread,
    pinned: record.pinned,
    lastAt: record.last_message_time_ms,
    participants: readParticipants(record.participants_json),
  }));
}

export async function listContacts(context: GoogleMessagesContext): Promise<Participant[]> {
  const records = await list(context, ContactRecord, { verb: "contacts search", flags: { limit: EVERYTHING } });
  return records.map(toContact);
}

/** A whole second that gmcli can read, or nothing for an open end. */
function timeFlag(ms: number, round: (seconds: number) => number): string | undefined {
  if (ms <= 0 || ms >= LAST_RFC3339_MS) return undefined;
  return new Date(round(ms / SECOND) * SECOND).toISOString().replace(".000", "");
}

/** Narrowed only by chat and, to the second, by time. */
export async function listMessages(
  context: GoogleMessagesContext,
  filter: MessageFilter,
  limit: number,
): Promise<Message[]> {
  const [from, to] = timeRange(filter);
  const [since, until] = [timeFlag(from, Math.floor), timeFlag(to, Math.ceil)];
  const flags = { conv: filter.chatId, since, until, order: filter.order === "oldest" ? "asc" : "desc", limit };
  return (await list(context, MessageRecord, { verb: "messages list", flags })).map(toMessage);
}

/** The newest matches in the whole archive, with no sender or status. */
export async function searchMessages(
  context: GoogleMessagesContext,
  expression: string,
  limit: number,
): Promise<SearchHit[]> {
  const call: GmcliCall = { verb: "messages search", flags: { limit }, operand: expression };
  return (await list(context, Type.Object(hitFields), call)).map(toHit);
}

export async function messageContext(
  context: GoogleMessagesContext,
  messageId: string,
  neighbours: Neighbours,
): Promise<Message[]> {
  const call: GmcliCall = { verb: "messages context", flags: { ...neighbours }, operand: messageId };
  const records = await list(context, MessageRecord, call).catch(unless("not_found"));
  return records?.map(toMessage) ?? [];
}

export async function doctorReport(context: GoogleMessagesContext): Promise<DoctorReport> {
  const report = expectShape(DoctorReport, await ask(context, { verb: "doctor" }), SOURCE);
  if (!report.store_opens) throw gmcliRefusal(report.issues?.join("; ") ?? "");
  return report;
}
