// The host judges its tool policy by the name of the tool that was called, so the steps of a group would escape it. It
// tells a plugin the outcome only with access to the conversation. But it did let the group's tool through, so a step is
// allowed too unless some list treats the two differently.
import { isRecord, listAt } from "../json/values.ts";
import { covers } from "../text/patterns.ts";

/** Where a call comes from, as far as that rules a list out. */
export interface PolicyScope {
  agentId: string | undefined;
  channel: string | undefined;
  isSandboxed: boolean;
  isAgentTurn: boolean;
}

/** Whether one of a policy's lists names a tool, by itself, by a pattern or by its plugin. */
export function lists(policy: unknown, list: string, tool: string, pluginId: string): boolean {
  return listAt(policy, list).some(
    (entry) => [pluginId, "group:plugins"].includes(entry.trim().toLowerCase()) || covers(entry, tool),
  );
}

function isElsewhere(path: string[], { agentId, channel, isSandboxed, isAgentTurn }: PolicyScope): boolean {
  const [section, second, third] = path;
  if (section === "agents" && second === "entries" && third && agentId && third.toLowerCase() !== agentId.toLowerCase())
    return true;
  if (section === "channels" && second && second !== "defaults" && channel && second !== channel) return true;
  if (section === "gateway") return isAgentTurn;
  return section === "plugins" || path.includes("subagents") || (path.includes("sandbox") && !isSandboxed);
}

/** Every object that lies in a `tools` or `toolsBySender` block, with its path. */
function* policiesIn(value: unknown, scope: PolicyScope, path: string[] = []): Generator<[string[], unknown]> {
  if ((!isRecord(value) && !Array.isArray(value)) || isElsewhere(path, scope)) return;
  if (path.includes("tools") || path.includes("toolsBySender")) yield [path, value];
  for (const [key, inner] of Object.entries(value)) yield* policiesIn(inner, scope, [...path, key]);
}

/** The setting that may keep a caller from `step` though it lets them use `group`. */
export function settingAgainst(
  config: unknown,
  scope: PolicyScope,
  { step, group, pluginId }: { step: string; group: string; pluginId: string },
): string | undefined {
  for (const [path, policy] of policiesIn(config, scope)) {
    const denies = (tool: string): boolean => lists(policy, "deny", tool, pluginId);
    const allows = (tool: string): boolean =>
      ["allow", "alsoAllow"].some((list) => lists(policy, list, tool, pluginId));
    if (denies(step) && !denies(group)) return [...path, "deny"].join(".");
    if (allows(group) && !allows(step)) return path.join(".");
  }
  return undefined;
}
