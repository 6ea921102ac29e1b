import { stripVTControlCharacters } from "node:util";
import type { AnyAgentTool, OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import { SECOND, systemClock } from "../clock.ts";
import { Installation } from "../installation.ts";
import { PLAN_DEADLINE_MS, Runtime } from "../runtime.ts";
import type { Bundle } from "../settings.ts";
import { statusToolName } from "../status.ts";
import { oneLine } from "../text/text.ts";
import { normaliseArguments } from "../tools/arguments.ts";
import type { Tool } from "../tools/tool.ts";
import { commandDescriptor, registerCommands } from "./commands.ts";
import { findConflict } from "./neighbours.ts";
import { senderOf } from "./sender.ts";

export interface Plugin {
  id: string;
  name: string;
  description: string;
  register(api: OpenClawPluginApi): void;
}

/** By session. Tools are told their workspace and the hook is not, and a sandboxed session's is not its agent's. */
type Workspaces = Map<string | undefined, string | undefined>;

const SESSIONS_REMEMBERED = 1000;

function rememberWorkspace(workspaces: Workspaces, { sessionKey, workspaceDir }: OpenClawPluginToolContext): void {
  workspaces.delete(sessionKey);
  workspaces.set(sessionKey, workspaceDir);
  if (workspaces.size > SESSIONS_REMEMBERED) workspaces.delete(workspaces.keys().next().value);
}

function hostTool(runtime: Runtime, tool: Tool, caller: OpenClawPluginToolContext): AnyAgentTool {
  return {
    name: tool.name,
    label: tool.name.replaceAll("_", " "),
    description: tool.description,
    parameters: tool.parameters,
    ...(tool.untrusted && { resultContentSource: "network" }),
    // The host validates before the tool runs, and would reject the blanks and spellings that we accept.
    // A direct call goes through the first of these, a call through Tool Search only through the second.
    prepareArguments: (args) => normaliseArguments(tool, args),
    prepareBeforeToolCallParams: (args) => normaliseArguments(tool, args),
    execute: (id, args, signal, onUpdate) =>
      runtime.execute({
        id,
        tool: tool.name,
        args,
        signal,
        sender: senderOf({
          isOwner: caller.senderIsOwner,
          channel: caller.messageChannel,
          id: caller.requesterSenderId,
          session: caller.sessionKey,
          isAgentTurn: caller.activeModel !== undefined,
        }),
        deliver: caller.delivery?.send,
        session: caller.sessionKey,
        workspaceDir: caller.workspaceDir,
        assertCurrent: caller.assertInvocationCurrent,
        progress(step) {
          const text = oneLine(stripVTControlCharacters(step), 300);
          onUpdate?.({ content: [{ type: "text", text }], details: { status: "running" } });
        },
      }),
  };
}

function registerApprovalHook(
  api: OpenClawPluginApi,
  writeTools: string[],
  runtime: () => Runtime,
  workspaces: Workspaces,
): void {
  const [first, ...rest] = writeTools;
  if (!first) return;
  api.on(
    "before_tool_call",
    async ({ toolName, toolCallId, params }, { agentId, sessionKey, abortSignal, requester, ...call }) => {
      const request = await runtime().review({
        id: toolCallId ?? call.toolCallId ?? "",
        tool: toolName,
        args: params,
        signal: abortSignal,
        sender: senderOf({
          isOwner: requester?.senderIsOwner,
          channel: requester?.channel,
          id: requester?.senderId,
          session: sessionKey,
          isAgentTurn: requester !== undefined,
        }),
        session: sessionKey,
        workspaceDir:
          workspaces.get(sessionKey) ?? (agentId && api.runtime.agent?.resolveAgentWorkspaceDir(api.config, agentId)),
      });
      if (!request) return undefined;
      const { resolve, ...prompt } = request;
      return {
        requireApproval: {
          ...prompt,
          allowedDecisions: ["allow-once", "deny"],
          timeoutMs: runtime().installation.general.approvalTimeoutMs,
          onResolution: (decision) => resolve(decision === "allow-once"),
        },
      };
    },
    { matcher: [first, ...rest], timeoutMs: PLAN_DEADLINE_MS + 10 * SECOND },
  );
}

function startRuntime(bundle: Bundle, api: OpenClawPluginApi): Runtime {
  const host = { hostConfig: api.config, stateDir: api.runtime.state.resolveStateDir(), env: process.env };
  const conflict = findConflict(bundle, host);
  const installation = new Installation(bundle, {
    ...host,
    pluginConfig: api.pluginConfig,
    clock: systemClock,
    conflict,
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
    const tools = conflict ? [] : bundle.services.flatMap((service) => service.tools);
    const workspaces: Workspaces = new Map();
    const offerTools = (caller: OpenClawPluginToolContext): AnyAgentTool[] => {
      rememberWorkspace(workspaces, caller);
      const offered = runtime().offeredTools();
      return offered.map((tool) => hostTool(runtime(), tool, caller));
    };
    api.registerTool(offerTools, { names: [statusToolName(bundle), ...tools.map(({ name }) => name)] });
    const writeTools = tools.filter(({ effect }) => effect === "write").map(({ name }) => name);
    registerApprovalHook(api, writeTools, runtime, workspaces);
  }

  return { id: bundle.id, name: bundle.name, description: bundle.description, register };
}
