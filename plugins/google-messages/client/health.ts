import { formatDuration, MINUTE } from "../../core/index.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import { commandLine } from "./location.ts";
import type { Archive, SyncEvidence } from "./source.ts";

const FRESH_MS = 15 * MINUTE;

type Times = "process_heartbeat" | "protocol_evidence" | "data_evidence" | "phone_response" | "snapshot_verified";

export type ConnectionRecord = Record<Times | "contacts_snapshot_empty" | "conversations_snapshot_empty", number> &
  Record<"transport" | "phone" | "archive_state" | "invalidation", string>;

export interface ArchiveHealth {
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

function healthFrom(
  { isPaired, lastSyncAt, verdict, invalidation }: SyncEvidence,
  context: GoogleMessagesContext,
): ArchiveHealth {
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

export async function checkHealth({ source, context }: Archive): Promise<ArchiveHealth> {
  return healthFrom(await source.evidence(), context);
}

export async function staleWarning(archive: Archive): Promise<string | undefined> {
  const { state, text } = await checkHealth(archive);
  return state === "unpaired" || state === "stale" ? text : undefined;
}
