import { blocked, type Reply } from "../replies/reply.ts";

/** Who asked. A field is set only on the host's word, so a caller with none is nobody. */
export interface Sender {
  isOwner?: boolean;
  /** A scheduled job or a heartbeat, which only the owner can set up. */
  isScheduled?: boolean;
  channel?: string;
  id?: string;
}

export interface AllowedSenders {
  /** `commands.ownerAllowFrom`. */
  owners: string[];
  allowSenders: string[];
}

export function senderLabel({ channel, id }: Sender): string | undefined {
  return id ? `${channel ?? "unknown"}:${id}` : undefined;
}

/** The ids that a list of `channel:id` names on one channel. Channel names ignore letter case; ids do not. */
export function idsOn(channel: string | undefined, list: string[]): string[] {
  return list.flatMap((entry) => {
    const [, listedChannel = "", id = ""] = /^([^:]+):(.+)$/.exec(entry) ?? [];
    return id && listedChannel.trim().toLowerCase() === channel?.toLowerCase() ? id.trim() : [];
  });
}

export function isListed({ channel, id }: Sender, list: string[]): boolean {
  return id !== undefined && idsOn(channel, list).includes(id);
}

function isAllowed(sender: Sender, { owners, allowSenders }: AllowedSenders): boolean {
  if (sender.isOwner === true) return true;
  if (sender.isScheduled === true) return true;
  // A turn that the host resumes after a restart keeps the owner's id, and loses the flag.
  if (isListed(sender, owners)) return true;
  return isListed(sender, allowSenders);
}

export function refuseSender(sender: Sender, allowed: AllowedSenders, configPath: string): Reply | undefined {
  if (isAllowed(sender, allowed)) return undefined;
  const label = senderLabel(sender);
  const fix = label
    ? `The owner can add "${label}" to ${configPath}.allowSenders, or to commands.ownerAllowFrom if that is the owner.`
    : `This caller has no owner rights, and no sender id that ${configPath}.allowSenders could list.`;
  return blocked("sender_not_allowed", `Only the owner may use Errands, so nothing was done. ${fix}`);
}
