import { matchingPattern } from "../access.ts";
import { installedPlugins, listAt } from "../host/neighbours.ts";
import type { Installation } from "../installation.ts";
import { isRecord, valueAt } from "../json.ts";
import { configPath } from "../settings.ts";
import { statusToolName } from "../status.ts";
import { plural } from "../text/text.ts";

/** Something outside the services that makes a healthy plugin look dead. */
export interface Finding {
  code: string;
  /** An `error` fails the check; a `warning` may be what the person wants. */
  level: "error" | "warning";
  message: string;
}

function recordsAt(config: unknown, ...path: string[]): [string, unknown][] {
  const found = valueAt(config, ...path);
  return isRecord(found) ? Object.entries(found) : [];
}

/** What one `tools` block hides, and how to undo it. */
function hiddenBy(path: string, policy: unknown, tools: string[], pluginId: string): Finding[] {
  const covers = (list: string, tool: string): boolean => {
    const entries = listAt(policy, list);
    const coversPlugin = entries.some((entry) => [pluginId, "group:plugins"].includes(entry.trim().toLowerCase()));
    return coversPlugin || matchingPattern(entries, tool) !== undefined;
  };
  const rules = [
    {
      cause: `${path}.profile "minimal"`,
      fix: `Add "${pluginId}" to ${path}.alsoAllow, or choose another profile.`,
      hides: (tool: string) => valueAt(policy, "profile") === "minimal" && !covers("alsoAllow", tool),
    },
    {
      cause: `${path}.allow`,
      fix: `Add "${pluginId}" to it.`,
      hides: (tool: string) => listAt(policy, "allow").length > 0 && !covers("allow", tool),
    },
    { cause: `${path}.deny`, fix: "Remove the entry that covers them.", hides: (tool: string) => covers("deny", tool) },
  ];
  return rules.flatMap(({ cause, fix, hides }) => {
    const hidden = tools.filter(hides);
    if (hidden.length === 0) return [];
    const isAll = hidden.length === tools.length;
    const what = isAll ? "every tool" : `${plural(hidden.length, "tool")}, such as ${hidden[0]}`;
    const level = isAll && path === "tools" ? "error" : "warning";
    return { code: "tools_hidden", level, message: `${cause} hides ${what}. ${fix}` };
  });
}

function toolPolicies({ host, bundle }: Installation, tools: string[]): Finding[] {
  const { hostConfig } = host;
  const findings = [
    ...hiddenBy("tools", valueAt(hostConfig, "tools"), tools, bundle.id),
    ...recordsAt(hostConfig, "tools", "byProvider").flatMap(([provider, policy]) =>
      hiddenBy(`tools.byProvider.${provider}`, policy, tools, bundle.id),
    ),
    ...recordsAt(hostConfig, "agents", "entries").flatMap(([agent, entry]) =>
      hiddenBy(`agents.entries.${agent}.tools`, valueAt(entry, "tools"), tools, bundle.id),
    ),
  ];
  const isSandboxed = (valueAt(hostConfig, "agents", "defaults", "sandbox", "mode") ?? "off") !== "off";
  const sandbox = ["allow", "alsoAllow"].flatMap((list) => listAt(hostConfig, "tools", "sandbox", "tools", list));
  if (isSandboxed && !sandbox.some((entry) => [bundle.id, "group:plugins", "*"].includes(entry))) {
    const message = `Sandboxed sessions see no plugin tools. Add "${bundle.id}" to tools.sandbox.tools.alsoAllow.`;
    findings.push({ code: "tools_hidden", level: "warning", message });
  }
  return findings;
}

function people({ host: { hostConfig }, general }: Installation): Finding[] {
  const findings: Finding[] = [];
  if (listAt(hostConfig, "commands", "ownerAllowFrom").length === 0 && general.allowSenders.length === 0) {
    const message =
      "No owner is configured, so Errands refuses everyone who writes through a chat channel (the Control UI and " +
      'the terminal work). Add yourself to commands.ownerAllowFrom, as "telegram:12345" for example.';
    findings.push({ code: "no_owner", level: "warning", message });
  }
  const isUnattended = general.readOnly || general.autoApprove.includes("*");
  if (!isUnattended && valueAt(hostConfig, "approvals", "plugin", "enabled") !== true) {
    const message =
      "No approval route is configured. A prompt reaches only the chat that asked or an open Control UI, so writes " +
      'from scheduled jobs and "openclaw agent" are refused. Set approvals.plugin to forward prompts to a chat.';
    findings.push({ code: "no_approval_route", level: "warning", message });
  }
  return findings;
}

function rivals({ host, bundle }: Installation): Finding[] {
  if (bundle.standalone) return [];
  const installed = installedPlugins(host);
  return bundle.services
    .filter(({ id }) => installed.has(id))
    .map((service) => {
      const ownName = statusToolName({ id: service.id, standalone: true });
      const isOurs = listAt(installed.get(service.id), "contracts", "tools").includes(ownName);
      const which = isOurs ? `The separate ${service.title} package` : `The vendor's ${service.title} plugin`;
      const message =
        `${which} is installed beside Errands, and uses the same tool names. Copy its settings to ` +
        `${configPath(bundle)}.${service.section}, then run "openclaw plugins uninstall ${service.id}".`;
      return { code: "duplicate_plugin", level: "warning", message };
    });
}

function idleRules({ bundle, general }: Installation): Finding[] {
  const writes = bundle.services.flatMap(({ tools }) => tools).filter(({ effect }) => effect === "write");
  return general.autoApprove
    .filter((pattern) => !writes.some(({ name }) => matchingPattern([pattern], name)))
    .map((pattern) => {
      const message = `"${pattern}" in ${configPath(bundle)}.autoApprove covers no write tool. Check its spelling.`;
      return { code: "idle_rule", level: "warning", message };
    });
}

export function checkHost(installation: Installation, offeredTools: string[]): Finding[] {
  return [
    ...toolPolicies(installation, offeredTools),
    ...rivals(installation),
    ...people(installation),
    ...idleRules(installation),
  ];
}
