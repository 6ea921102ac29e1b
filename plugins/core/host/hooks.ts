import type { OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import { SECOND } from "../io/clock.ts";
import { valueAt } from "../json/values.ts";
import type { Call } from "../runtime/call.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { type ApprovalRequest, PLAN_DEADLINE_MS } from "../writes/gate.ts";
import { linesInFull, showPrompt, type ShownPrompt } from "../writes/prompt.ts";
import { Callers, type Origin } from "./callers.ts";
import { approverChats, chatOf, sendInFull } from "./chats.ts";

const SPAWN_TOOL = "sessions_spawn";
const MAX_SESSIONS = 1000;
const UNANSWERED =
  "Nothing was done: the approval prompt timed out with no answer. Tell the person, and do not try again unless they ask.";

/** The host's latest word on each session. It tells tools the workspace and the chat, and the hook neither. */
export class Sessions {
  readonly #latest = new Map<string | undefined, OpenClawPluginToolContext>();

  remember(caller: OpenClawPluginToolContext): void {
    this.#latest.delete(caller.sessionKey);
    this.#latest.set(caller.sessionKey, caller);
    if (this.#latest.size > MAX_SESSIONS) this.#latest.delete(this.#latest.keys().next().value);
  }

  get(sessionKey: string | undefined): OpenClawPluginToolContext {
    return this.#latest.get(sessionKey) ?? {};
  }
}

export function callersOf({ installation }: Runtime): Callers {
  return new Callers(installation.coreCache(`callers:${installation.bundle.id}`));
}

interface HookContext {
  sessionKey?: string;
  runId?: string;
  toolCallId?: string;
  requester?: { channel?: string; senderId?: string; senderIsOwner?: boolean };
}

function originOf({ sessionKey, runId, toolCallId = "", requester }: HookContext): Origin {
  const { channel, senderId, senderIsOwner } = requester ?? {};
  return { session: sessionKey, callId: toolCallId, runId, channel, senderId, senderIsOwner };
}

/** The prompt as the host is to show it. What it cannot hold goes to the approver's private chat first. */
async function present(
  api: OpenClawPluginApi,
  { prompt, warning }: ApprovalRequest,
  { sender, chat }: Call,
  owners: string[],
): Promise<ShownPrompt> {
  const { redactSensitiveText } = await import("openclaw/plugin-sdk/logging-core");
  const display = { isMarkdown: true, mask: (text: string) => redactSensitiveText(text, { mode: "tools" }) };
  const { isWhole } = showPrompt(prompt, warning, display);
  const wasSentInFull = !isWhole && (await sendInFull(api, approverChats(sender, chat, owners), linesInFull(prompt)));
  const { title, description, severity } = showPrompt(prompt, warning, { ...display, wasSentInFull });
  return { title, description, severity };
}

/** Runs before each of `tools`: notes who is calling, and has the host prompt for a write. */
export function registerApprovalHook(
  api: OpenClawPluginApi,
  tools: [string, ...string[]],
  runtime: () => Runtime,
  sessions: Sessions,
): void {
  api.on(
    "before_tool_call",
    async ({ toolName, toolCallId, params }, context) => {
      const { agentId, sessionKey, runId, abortSignal } = context;
      const origin = originOf({ ...context, toolCallId: toolCallId ?? context.toolCallId });
      const caller = sessions.get(sessionKey);
      const isDirect = runId === undefined && context.requester === undefined;
      // For a direct invocation only the tool is told of the caller, and it checks again before anything happens.
      const sender = isDirect ? { isOwner: caller.senderIsOwner !== false } : callersOf(runtime()).identify(origin);
      const call: Call = {
        id: origin.callId,
        tool: toolName,
        args: params,
        sender,
        turn: runId,
        signal: abortSignal,
        session: sessionKey,
        chat: chatOf(caller),
        workspaceDir:
          caller.workspaceDir ?? (agentId && api.runtime.agent?.resolveAgentWorkspaceDir(api.config, agentId)),
      };
      const request = await runtime().review(call);
      if (!request) return undefined;
      const { owners, approvalTimeoutMs } = runtime().installation.general;
      return {
        requireApproval: {
          ...(await present(api, request, call, owners)),
          allowedDecisions: ["allow-once", "deny"],
          timeoutMs: approvalTimeoutMs,
          timeoutReason: UNANSWERED,
          onResolution: (decision) => request.resolve(decision === "allow-once"),
        },
      };
    },
    { matcher: tools, timeoutMs: PLAN_DEADLINE_MS + 30 * SECOND },
  );
}

/** Notes each run that will have no sender. None of these hooks needs the host's conversation access. */
export function registerRunHooks(api: OpenClawPluginApi, runtime: () => Runtime): void {
  api.on("before_tool_call", (_event, context) => void callersOf(runtime()).noteCall(originOf(context)), {
    matcher: [SPAWN_TOOL],
  });
  api.on(
    "after_tool_call",
    ({ result }, context) => {
      const [runId, session] = ["runId", "childSessionKey"].map((field) => valueAt(result, "details", field));
      if (typeof runId !== "string" || typeof session !== "string") return;
      callersOf(runtime()).noteSubAgent(originOf(context), runId, session);
    },
    { matcher: [SPAWN_TOOL] },
  );
  api.on("heartbeat_prompt_contribution", (_event, { runId, sessionKey }) => {
    if (runId) callersOf(runtime()).noteHeartbeat(runId, sessionKey);
  });
  api.on("cron_changed", ({ action, job, sessionTarget = job?.sessionTarget }) => {
    if (!sessionTarget?.startsWith("session:") || (action !== "started" && action !== "finished")) return;
    callersOf(runtime()).noteJob(sessionTarget, action === "started");
  });
}
