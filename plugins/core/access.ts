import { blocked, type Reply } from "./reply.ts";

/** Who asked, as far as the host can tell. */
export interface Sender {
  isOwner?: boolean;
  channel?: string;
  id?: string;
}

export function senderLabel({ channel, id }: Sender): string | undefined {
  return id ? `${channel ?? "unknown"}:${id}` : undefined;
}

/**
 * Refuses anyone who is known not to be the owner: the host said so, or it named a sender without vouching for
 * them. A scheduled run has neither an owner flag nor a sender, and is the owner's own automation.
 */
export function refuseSender(sender: Sender, allowSenders: string[], configPath: string): Reply | undefined {
  const label = senderLabel(sender);
  if (sender.isOwner ?? label === undefined) return undefined;
  if (allowSenders.some((allowed) => isSameSender(allowed, sender))) return undefined;
  const fix = label
    ? `The owner can add "${label}" to ${configPath}.allowSenders, or to commands.ownerAllowFrom if that is the owner.`
    : `This caller has no owner rights, and no sender id that ${configPath}.allowSenders could list.`;
  return blocked("sender_not_allowed", `Only the owner may use Errands, so nothing was done. ${fix}`);
}

/** Channel names ignore letter case. Ids do not, since some channels tell people apart by it. */
function isSameSender(allowed: string, { channel, id }: Sender): boolean {
  const colon = allowed.indexOf(":");
  const allowedChannel = allowed.slice(0, colon).trim().toLowerCase();
  return allowedChannel === channel?.toLowerCase() && allowed.slice(colon + 1).trim() === id;
}

/** The first of `patterns` (`quire_*`, `*`, a whole name) that covers the tool. */
export function matchingPattern(patterns: string[], tool: string): string | undefined {
  return patterns.find((pattern) => {
    const parts = pattern.trim().toLowerCase().split(/\*+/);
    return new RegExp(`^${parts.map((part) => part.replaceAll(/\W/g, "\\$&")).join(".*")}$`).test(tool);
  });
}
