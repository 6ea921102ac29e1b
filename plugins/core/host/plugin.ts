import type { AnyAgentTool, OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import { findConflict } from "../doctor/neighbours.ts";
import { Installation } from "../runtime/installation.ts";
import { ownTools } from "../runtime/own-tools.ts";
import { Runtime } from "../runtime/runtime.ts";
import type { Bundle } from "../settings/settings.ts";
import { systemClock } from "../time/clock.ts";
import { registerBridgeHooks } from "./bridges.ts";
import { registerChatCommand, registerReporter } from "./chat-features.ts";
import { commandDescriptor, registerCommands } from "./commands.ts";
import { registerApprovalHook, registerRunHooks } from "./hooks.ts";
import { SavedConfig } from "./saved-config.ts";
import { Sessions } from "./sessions.ts";
import { hostTool } from "./tools.ts";

export interface Plugin {
  id: string;
  name: string;
  description: string;
  register(api: OpenClawPluginApi): void;
}

function startRuntime(bundle: Bundle, api: OpenClawPluginApi): Runtime {
  const host = { hostConfig: api.config, stateDir: api.runtime.state.resolveStateDir(), env: process.env };
  const saved = new SavedConfig(host.stateDir, host.env);
  const installation = new Installation(bundle, {
    ...host,
    pluginConfig: api.pluginConfig,
    clock: systemClock,
    conflict: findConflict(bundle, host),
    savedConfig: () => saved.current(),
  });
  return new Runtime(installation, (message) => api.logger.warn(message));
}

/** The plugin that OpenClaw loads. Registering opens neither the state file nor a connection. */
export function createPlugin(bundle: Bundle): Plugin {
  function register(api: OpenClawPluginApi): void {
    let started: Runtime | undefined;
    const runtime = (): Runtime => (started ??= startRuntime(bundle, api));

    api.registerCli(({ program }) => registerCommands(program, bundle, runtime), {
      descriptors: [commandDescriptor(bundle)],
    });
    if (api.registrationMode === "cli-metadata") return;

    const conflict = bundle.standalone && runtime().installation.host.conflict;
    if (conflict) api.logger.warn(conflict);
    const [status, ...groups] = ownTools(bundle);
    const tools = conflict ? [] : [...groups, ...bundle.services.flatMap((service) => service.tools)];
    const names: [string, ...string[]] = [status.name, ...tools.map(({ name }) => name)];
    const sessions = new Sessions(bundle.id);
    const offerTools = (caller: OpenClawPluginToolContext): AnyAgentTool[] => {
      sessions.remember(caller);
      const offered = runtime().offeredTools();
      return offered.map((tool) => hostTool(api, runtime(), tool, caller, sessions));
    };
    api.registerTool(offerTools, { names });
    registerApprovalHook(api, names, runtime, sessions);
    registerBridgeHooks(api, names, runtime, sessions);
    registerRunHooks(api, runtime);
    if (conflict) return;
    registerChatCommand(api, bundle, runtime);
    registerReporter(api, bundle, runtime);
  }

  return { id: bundle.id, name: bundle.name, description: bundle.description, register };
}
