import { formatDuration, formatTime, joinParts, MINUTE, oneLine, plural } from "../../core/index.ts";
import type { Archive } from "../client/archive.ts";
import { commandLine } from "../client/location.ts";
import type { SyncEvidence } from "../client/source.ts";
import type { ArchiveContext } from "../settings.ts";

const FRESH_MS = 15 * MINUTE;

type Times = "process_heartbeat" | "protocol_evidence" | "data_evidence" | "phone_response" | "snapshot_verified";

export type ConnectionRecord = Record<Times | "contacts_snapshot_empty" | "conversations_snapshot_empty", number> &
  Record<"transport" | "phone" | "archive_state" | "invalidation", string>;

export interface Health {
  /** `unverified`: a sync is running, with no recent proof that the phone answers it. */
  state: "unpaired" | "stale" | "unverified" | "current";
  /** The state in words, with the command that mends it. */
  text: string;
}

function isFresh(time: number, now: number): boolean {
  return time <= now && now - time <= FRESH_MS;
}

/** The verdict that `gmcli doctor` gives. */
export function judgeConnection(record: ConnectionRecord, now: number): "recently_verified" | "unknown" | "unhealthy" {
  const { invalidation, phone, transport, archive_state } = record;
  if (invalidation) return "unhealthy";
  if (record.contacts_snapshot_empty || record.conversations_snapshot_empty || archive_state === "unverified") {
    return "unknown";
  }
  if (phone === "unresponsive" || transport === "interrupted") return "unhealthy";
  const fresh = (name: Times): boolean => isFresh(record[name], now);
  const isLive = fresh("process_heartbeat") && fresh("protocol_evidence") && fresh("phone_response");
  const hasData = fresh("data_evidence") || fresh("snapshot_verified");
  return phone === "responding" && transport === "observed" && isLive && hasData ? "recently_verified" : "unknown";
}

function healthFrom({ isPaired, lastSyncAt, verdict, invalidation }: SyncEvidence, context: ArchiveContext): Health {
  const now = context.clock.now();
  if (!isPaired || invalidation === "auth_invalid") {
    const fix = `The person can run \`${commandLine(context, "auth")}\`.`;
    return { state: "unpaired", text: `The archive is unpaired, so no new text reaches it. ${fix}` };
  }
  if (verdict === "recently_verified") {
    const text = "The archive is up to date and the phone is answering, so a lack of new texts is only a quiet inbox.";
    return { state: "current", text };
  }
  // A running sync ticks whether or not the phone answers.
  if (verdict !== "unhealthy" && isFresh(lastSyncAt, now)) {
    const text = "A sync ran just now, with no proof that the phone answered: it may be only quiet, or offline.";
    return { state: "unverified", text };
  }
  const age = lastSyncAt > 0 ? `last sync ${formatDuration(Math.max(now - lastSyncAt, 0))} ago` : "never synced";
  const cause = verdict === "unhealthy" && !invalidation ? "the phone is not answering" : age;
  const fix = `The person can run \`${commandLine(context, "sync", "--follow")}\` with the phone online.`;
  return { state: "stale", text: `The archive is stale (${cause}), so newer texts may be missing. ${fix}` };
}

export async function checkHealth({ source, context }: Archive): Promise<Health> {
  return healthFrom(await source.evidence(), context);
}

export async function staleWarning(archive: Archive): Promise<string | undefined> {
  const { state, text } = await checkHealth(archive);
  return state === "unpaired" || state === "stale" ? text : undefined;
}

export function backfillAdvice(context: ArchiveContext, chatId: string): string {
  const command = commandLine(context, "history", "backfill", "--chat", oneLine(chatId));
  return `For older texts the person can run \`${command}\`.`;
}

async function describeSpan({ source, context }: Archive, chatId?: string): Promise<string | undefined> {
  const ends = [];
  for (const order of ["oldest", "newest"] as const) {
    const [message] = (await source.find({ chatId, order, limit: 1 })).messages;
    if (message) ends.push(formatTime(message.sentAt, context.timeZone));
  }
  return ends.length > 0 ? `from ${ends.join(" to ")}` : undefined;
}

/** What the archive holds: a first sync takes so little that no match does not prove that nothing was said. */
export async function describeCoverage(archive: Archive, chatId?: string): Promise<string> {
  const { messages, chats } = await archive.source.totals();
  const held = [`It holds ${plural(messages, "message")} in ${plural(chats, "chat")}`, await describeSpan(archive)];
  const whole = joinParts(held, ", ");
  if (chatId === undefined) return `${whole}; a chat's older history is there only if it was backfilled.`;
  const part = `of chat ${oneLine(chatId)}, ${(await describeSpan(archive, chatId)) ?? "nothing"}`;
  return `${whole}; ${part}. ${backfillAdvice(archive.context, chatId)}`;
}

/** Why an answer may be empty. */
export async function explainNothing(archive: Archive, chatId?: string): Promise<string> {
  return `${(await checkHealth(archive)).text} ${await describeCoverage(archive, chatId)}`;
}

/** What must be said beside an answer: why it may be empty, or that it may not be the latest. */
export async function stateNote(archive: Archive, found: number, chatId?: string): Promise<string | undefined> {
  return found > 0 ? staleWarning(archive) : explainNothing(archive, chatId);
}
