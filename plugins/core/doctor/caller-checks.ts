import { listAt, recordsAt, valueAt } from "../json/values.ts";
import { idsOn } from "../runtime/access.ts";
import type { Installation } from "../runtime/installation.ts";
import { exceptionIn } from "../writes/auto-approve.ts";
import type { Finding } from "./finding.ts";

/** The channels on which someone who is not the owner can write to the agent privately. */
function channelsWithGuests(hostConfig: unknown, owners: string[]): string[] {
  const admitsGuests = (channel: string, settings: unknown): boolean => {
    const policy = valueAt(settings, "dmPolicy");
    if (valueAt(settings, "enabled") === false || policy === "disabled") return false;
    const listed = [valueAt(settings, "allowFrom")].flat().filter((id) => ["string", "number"].includes(typeof id));
    const ids = listed.map((id) => String(id).replace(`${channel}:`, ""));
    // Those who were let in by pairing are not in the config.
    return policy === "open" || policy === "pairing" || ids.some((id) => !idsOn(channel, owners).includes(id));
  };
  return recordsAt(hostConfig, "channels").flatMap(([channel, settings]) => {
    const accounts = recordsAt(settings, "accounts").map(([, account]) => account);
    return [settings, ...accounts].some((each) => admitsGuests(channel, each)) ? channel : [];
  });
}

/** The settings of heartbeats that are on. The host runs one unless it is told not to. */
function heartbeatSettings(hostConfig: unknown): string[] {
  const own = recordsAt(hostConfig, "agents", "entries")
    .filter(([, entry]) => valueAt(entry, "heartbeat", "every") !== undefined)
    .map(([agent]) => ["agents", "entries", agent, "heartbeat", "every"]);
  return [["agents", "defaults", "heartbeat", "every"], ...own]
    .filter((path) => !/^0+[a-z]*$/.test(listAt(hostConfig, ...path).join()))
    .map((path) => path.join("."));
}

/** Who can read what Errands said, and who could make it write unasked. */
export function checkCallers({ host: { hostConfig }, general }: Installation): Finding[] {
  const { owners, autoApprove, readOnly } = general;
  const findings: Finding[] = [];
  const warn = (code: string, message: string): number => findings.push({ code, level: "warning", message });

  const shared = channelsWithGuests(hostConfig, owners);
  if (shared.length > 0 && (valueAt(hostConfig, "session", "dmScope") ?? "main") === "main") {
    warn(
      "shared_session",
      `Others can write to the agent on ${shared.join(", ")}, and all private chats share one session. Their turns ` +
        'can read what Errands has told you. Set session.dmScope to "per-channel-peer".',
    );
  }

  if (readOnly || autoApprove.every((rule) => exceptionIn(rule) !== undefined)) return findings;
  if (valueAt(hostConfig, "hooks", "enabled") === true) {
    warn(
      "webhooks_unattended",
      "A webhook's turn looks like a scheduled job, so whoever writes its text can have the tools in autoApprove run. " +
        "Set hooks.enabled to false, or empty autoApprove.",
    );
  }
  const heartbeats = heartbeatSettings(hostConfig);
  if (heartbeats.length > 0) {
    warn(
      "heartbeats_unattended",
      "A heartbeat runs as the owner and reads what others left in the session, so their words can have the tools in " +
        `autoApprove run. Set ${heartbeats.join(" and ")} to "0m", or empty autoApprove.`,
    );
  }
  return findings;
}
