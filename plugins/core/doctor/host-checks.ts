import { listAt, recordsAt, valueAt } from "../json/values.ts";
import type { Installation } from "../runtime/installation.ts";
import { ownToolName } from "../runtime/status.ts";
import { configPath } from "../settings/settings.ts";
import { lists } from "../settings/tool-policy.ts";
import { covers } from "../text/patterns.ts";
import { plural } from "../text/text.ts";
import { exceptionIn, isExcepted } from "../writes/auto-approve.ts";
import { checkCallers } from "./caller-checks.ts";
import type { Finding } from "./finding.ts";
import { checkModes } from "./mode-checks.ts";
import { installedPlugins } from "./neighbours.ts";
import { checkPrompts } from "./prompt-checks.ts";

/** What one `tools` block hides, and how to undo it. */
function hiddenBy(path: string, policy: unknown, tools: string[], pluginId: string): Finding[] {
  const isOn = (list: string, tool: string): boolean => lists(policy, list, tool, pluginId);
  const rules = [
    {
      cause: `${path}.profile "minimal"`,
      fix: `Add "${pluginId}" to ${path}.alsoAllow, or choose another profile.`,
      hides: (tool: string) => valueAt(policy, "profile") === "minimal" && !isOn("alsoAllow", tool),
    },
    {
      cause: `${path}.allow`,
      fix: `Add "${pluginId}" to it.`,
      hides: (tool: string) => listAt(policy, "allow").length > 0 && !isOn("allow", tool),
    },
    { cause: `${path}.deny`, fix: "Remove the entry that covers them.", hides: (tool: string) => isOn("deny", tool) },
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

function rivals({ host, bundle }: Installation): Finding[] {
  if (bundle.standalone) return [];
  const installed = installedPlugins(host);
  return bundle.services
    .filter(({ id }) => installed.has(id))
    .map((service) => {
      const ownName = ownToolName({ id: service.id, standalone: true }, "status");
      const isOurs = listAt(installed.get(service.id), "contracts", "tools").includes(ownName);
      const which = isOurs ? `The separate ${service.title} package` : `The vendor's ${service.title} plugin`;
      const message =
        `${which} is installed beside Errands, and uses the same tool names. Copy its settings to ` +
        `${configPath(bundle)}.${service.section}, then run "openclaw plugins uninstall ${service.id}".`;
      return { code: "duplicate_plugin", level: "warning", message };
    });
}

function idleRules({ bundle, general }: Installation): Finding[] {
  const writes = bundle.services
    .flatMap(({ tools }) => tools)
    .filter((tool) => tool.effect === "write" || "writeInstead" in tool);
  return general.autoApprove
    .filter((pattern) => !isExcepted([pattern], ownToolName(bundle, "do")))
    .filter((pattern) => !writes.some(({ name }) => covers(exceptionIn(pattern) ?? pattern, name)))
    .map((pattern) => {
      const message = `"${pattern}" in ${configPath(bundle)}.autoApprove covers no write tool. Check its spelling.`;
      return { code: "idle_rule", level: "warning", message };
    });
}

export function checkHost(installation: Installation, offeredTools: string[]): Finding[] {
  const { host, general } = installation;
  return [
    ...toolPolicies(installation, offeredTools),
    ...rivals(installation),
    ...checkModes(installation, offeredTools),
    ...checkPrompts(host.hostConfig).filter(({ code }) => !general.readOnly || code === "no_owner"),
    ...checkCallers(installation),
    ...idleRules(installation),
  ];
}
