import type { Sender } from "../access.ts";

const MAIN_SESSION = /^agent:[^:]+:main(:heartbeat)?$/;

export interface Origin extends Sender {
  session: string | undefined;
  /** False for a direct invocation. */
  isAgentTurn: boolean;
}

/**
 * Who is behind a call. The host gives a scheduled job in a session of its own no owner flag, but marks heartbeats
 * and scheduled jobs in the main session "not the owner". Those name no sender, which a chat message always does.
 */
export function senderOf({ session = "", isAgentTurn, ...sender }: Origin): Sender {
  const isScheduled = isAgentTurn && !sender.id && sender.channel !== "webchat" && MAIN_SESSION.test(session);
  return isScheduled ? { channel: sender.channel } : sender;
}
