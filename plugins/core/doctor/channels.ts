// The chat channels as `openclaw.json` has them. The host offers no way to ask how they treat a prompt.
import { isRecord, recordsAt, valueAt } from "../json/values.ts";

interface ChannelFacts {
  title: string;
  /** A person's id there, once prefixes are removed. */
  id: RegExp;
  /** Whether it sends prompts by itself, under `execApprovals`, and if so whether it does by default. */
  sendsPrompts?: "by default" | "when enabled";
  /** The setting whose people may answer a prompt. */
  approvers: "execApprovals.approvers" | "allowFrom";
}

const CHANNELS: Record<string, ChannelFacts> = {
  telegram: { title: "Telegram", id: /^\d+$/, sendsPrompts: "by default", approvers: "execApprovals.approvers" },
  discord: { title: "Discord", id: /^\d+$/, sendsPrompts: "when enabled", approvers: "execApprovals.approvers" },
  slack: { title: "Slack", id: /^[UW][A-Z\d]+$/, sendsPrompts: "when enabled", approvers: "allowFrom" },
  signal: { title: "Signal", id: /^(\+\d+|uuid:[\w-]+)$/, approvers: "allowFrom" },
  whatsapp: { title: "WhatsApp", id: /^\+\d+$/, approvers: "allowFrom" },
  imessage: { title: "iMessage", id: /^(\+\d+|[^@\s:]+@[^@\s]+)$/, approvers: "allowFrom" },
};
/** Keys of `channels` that are not channels. */
const SHARED_SETTINGS = ["defaults", "modelByChannel"];

export function factsOf(channel: string): ChannelFacts {
  return CHANNELS[channel] ?? { title: channel, id: /^[^*]+$/, approvers: "allowFrom" };
}

/** A list of ids, which may be written as numbers. */
export function entriesAt(config: unknown, ...path: string[]): string[] {
  return [valueAt(config, ...path)]
    .flat()
    .flatMap((entry) => (typeof entry === "string" || typeof entry === "number" ? String(entry).trim() : []));
}

/** A person's id without the prefixes and punctuation that it may be written with. */
export function bareId(channel: string, entry: string): string {
  const id = entry
    .replace(new RegExp(`^((${RegExp.escape(channel)}|tg|user):)+`, "i"), "")
    .replace(/^<@!?(.*)>$/, "$1");
  if (channel === "slack") return id.toUpperCase();
  const isNumber = factsOf(channel).id.test("+1") && /^\+?[\d\s()-]+$/.test(id) && channel in CHANNELS;
  return isNumber ? `+${id.replaceAll(/\D/g, "")}` : id;
}

/** The host ignores an owner who is written as `slack:user:U1`. */
export const IGNORED_OWNER = /^(\w+):user:/i;

function channelOf(owner: string): string | undefined {
  const prefix = /^([\w-]+):/.exec(owner)?.[1]?.toLowerCase();
  return prefix === "user" || prefix === "uuid" ? undefined : prefix;
}

/** An entry that names no channel counts on every one. */
export function ownersOn(config: unknown, channel: string): string[] {
  return entriesAt(config, "commands", "ownerAllowFrom")
    .filter((owner) => !IGNORED_OWNER.test(owner) && (channelOf(owner) ?? channel) === channel)
    .map((owner) => bareId(channel, owner))
    .filter((id) => factsOf(channel).id.test(id));
}

/** One account of a channel that is switched on. */
export interface Account extends ChannelFacts {
  channel: string;
  /** Undefined for the channel's default account. */
  accountId: string | undefined;
  owners: string[];
  /** Where one of its settings is: an account's own replaces the channel's whole. */
  pathOf(setting: string): string[];
}

/** The accounts of every channel that is configured, or that an owner is named on. */
export function accountsIn(config: unknown): Account[] {
  const configured = recordsAt(config, "channels").flatMap(([channel]) =>
    SHARED_SETTINGS.includes(channel) ? [] : channel,
  );
  const named = entriesAt(config, "commands", "ownerAllowFrom").flatMap((owner) => channelOf(owner) ?? []);
  return [...new Set([...configured, ...named])].flatMap((channel) => {
    const base = ["channels", channel];
    const ids = recordsAt(config, ...base, "accounts").map(([id]) => id);
    const isOn = (...path: string[]): boolean => valueAt(config, ...base, ...path, "enabled") !== false;
    return (ids.length > 0 ? ids : ["default"])
      .filter((id) => isOn() && isOn("accounts", id))
      .map((id) => ({
        ...factsOf(channel),
        channel,
        accountId: id === "default" ? undefined : id,
        owners: ownersOn(config, channel),
        pathOf(setting) {
          const own = [...base, "accounts", id, setting];
          return valueAt(config, ...own) === undefined ? [...base, setting] : own;
        },
      }));
  });
}

/** `approvals.plugin`, by which the host copies every prompt to chats. */
export const FORWARDING = ["approvals", "plugin"];

export interface Target {
  channel: string;
  to: string;
  accountId?: string;
}

/** Whether prompts are copied to the chat that asked (`session`), or to a list of chats (`targets`). */
export function forwardsTo(config: unknown, mode: "session" | "targets"): boolean {
  const chosen = valueAt(config, ...FORWARDING, "mode") ?? "session";
  return valueAt(config, ...FORWARDING, "enabled") === true && (chosen === mode || chosen === "both");
}

/** The listed chats that get every prompt. */
export function forwardedTo(config: unknown): Target[] {
  const listed = forwardsTo(config, "targets") ? [valueAt(config, ...FORWARDING, "targets")].flat() : [];
  return listed.filter(
    (target): target is Target =>
      isRecord(target) && typeof target.channel === "string" && typeof target.to === "string",
  );
}
