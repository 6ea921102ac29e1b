// How the host gives a model its tools, where that is not the default and Errands suffers by it.
import { isRecord, listAt, valueAt } from "../json/values.ts";
import type { Installation } from "../runtime/installation.ts";
import type { Finding } from "./finding.ts";

const OPENAI_TOOL_LIMIT = 128;
const HOSTS_OWN_TOOLS = 49;

function searchMode(setting: unknown): "off" | "code" | "tools" {
  if (setting === undefined) return "tools";
  const { enabled, ...rest } = isRecord(setting) ? setting : { enabled: setting };
  if (!(enabled ?? Object.keys(rest).length > 0)) return "off";
  return (valueAt(rest, "mode") ?? "code") === "code" ? "code" : "tools";
}

/** The host runs OpenAI's models in the Codex harness unless it is told otherwise. */
function codexModel(hostConfig: unknown): string | undefined {
  const defaults = valueAt(hostConfig, "agents", "defaults");
  const [model = ""] = [...listAt(defaults, "model"), ...listAt(defaults, "model", "primary")];
  const [provider = ""] = model.split("/");
  const [runtime = "auto"] = [
    ...listAt(defaults, "models", model, "agentRuntime", "id"),
    ...listAt(hostConfig, "models", "providers", provider, "agentRuntime", "id"),
  ];
  return runtime === "codex" || (runtime === "auto" && provider === "openai") ? model : undefined;
}

export function checkModes({ host: { hostConfig }, general }: Installation, tools: string[]): Finding[] {
  const findings: Finding[] = [];
  const warn = (code: string, message: string): number => findings.push({ code, level: "warning", message });
  const codeMode = valueAt(hostConfig, "tools", "codeMode");
  const isAlwaysCode = codeMode === true || valueAt(codeMode, "enabled") === true;
  const search = isAlwaysCode ? undefined : searchMode(valueAt(hostConfig, "tools", "toolSearch"));

  const count = tools.length + HOSTS_OWN_TOOLS;
  if (search === "off" && count > OPENAI_TOOL_LIMIT) {
    warn(
      "too_many_tools",
      `With tools.toolSearch off, a model that is not in Code Mode is sent about ${count} tools, and OpenAI's interface ` +
        `refuses more than ${OPENAI_TOOL_LIMIT}. Remove tools.toolSearch, or disable the services that you do not use.`,
    );
  }
  if (search === "code" && !general.readOnly) {
    warn(
      "prompt_cut_short",
      "As tools.toolSearch is set, a model that is not in Code Mode has its prompts cancelled after 10 seconds. " +
        'Remove that setting, or set it to {mode: "tools"}.',
    );
  }
  const model = codexModel(hostConfig);
  if (model) {
    warn(
      "codex_time_limit",
      `${model} runs in the Codex harness, which cuts a tool call at 90 seconds. A slow approval, a redial or a long ` +
        `batch is then stopped. To lift that, set agents.defaults.models["${model}"].agentRuntime.id to "openclaw".`,
    );
  }
  return findings;
}
