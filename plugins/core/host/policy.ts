import type { OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import type { Call } from "../runtime/call.ts";
import { settingAgainst } from "../settings/tool-policy.ts";

/** A job or a sub-agent may have been given a list of tools of its own, which no config holds. */
const SESSION_WITH_OWN_LIST = /:(cron|subagent|acp|hook):/;

/** Tells for each step of a group whether the host might have refused it alone. */
export function hostRefusalFor(
  api: OpenClawPluginApi,
  caller: OpenClawPluginToolContext,
  { tool: group, isAgentTurn, hasSender }: { tool: string; isAgentTurn: boolean; hasSender: boolean },
): Call["hostRefusal"] {
  const { agentId, sessionKey, messageChannel: channel, sandboxed } = caller;
  return (step) => {
    const advice = `Call ${step} by itself, if it is offered.`;
    const session =
      sessionKey === undefined ? undefined : api.runtime.agent.session.getSessionEntry({ agentId, sessionKey });
    const inherits = [session?.inheritedToolAllow, session?.inheritedToolDeny].some((list) => list?.length);
    if (!hasSender || inherits || SESSION_WITH_OWN_LIST.test(sessionKey ?? "")) {
      return `OpenClaw does not tell Errands which tools a scheduled job or a sub-agent may use. ${advice}`;
    }
    const scope = { agentId, channel, isSandboxed: sandboxed !== false, isAgentTurn };
    const setting = [api.config, caller.getRuntimeConfig?.()]
      .map((config) => settingAgainst(config, scope, { step, group, pluginId: api.id }))
      .find(Boolean);
    return setting && `OpenClaw's ${setting} does not allow ${step} everywhere that it allows ${group}. ${advice}`;
  };
}
