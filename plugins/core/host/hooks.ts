import type { OpenClawPluginApi } from "openclaw/plugin-sdk/plugin-entry";
import { SECOND } from "../basics/units.ts";
import { forwardedTo } from "../doctor/channels.ts";
import { valueAt } from "../json/values.ts";
import type { Sender } from "../runtime/access.ts";
import type { Call } from "../runtime/call.ts";
import type { Runtime } from "../runtime/runtime.ts";
import { promptMarkup } from "../text/markdown.ts";
import { type ApprovalRequest } from "../writes/gate.ts";
import type { Answer } from "../writes/grants.ts";
import { linesInFull, showPrompt, type ShownPrompt } from "../writes/prompt.ts";
import { PLAN_DEADLINE_MS } from "../writes/review.ts";
import { Callers, namedSender, type Origin } from "./callers.ts";
import { approverChats, postTo, sendInFull } from "./chats.ts";
import { hostRefusalFor } from "./policy.ts";
import { placeOf, type Sessions } from "./sessions.ts";

const SPAWN_TOOL = "sessions_spawn";
const UNANSWERED =
  "Nothing was done: the approval prompt timed out with no answer. Tell the person, and do not try again unless they ask.";
const TURN_ENDED =
  "The agent's turn ended before you answered, so OpenClaw withdrew that prompt. It was not your denial, and nothing was done. Ask again if you still want it.";

/** Nothing but the one decision that the prompt offers for it is an approval. */
export function answerOf(decision: string): Answer {
  if (decision === "allow-once") return "approved";
  return decision === "deny" ? "denied" : "unanswered";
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
  const markup = promptMarkup(chat?.channel, forwardedTo(api.config).length > 0);
  const display = { markup, mask: (text: string) => redactSensitiveText(text, { mode: "tools" }) };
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
      const caller = sessions.callerIn(sessionKey);
      const turn = runId === undefined ? undefined : sessions.turnIn(sessionKey, runId);
      const isDirect = runId === undefined && context.requester === undefined;
      // The host names no caller to the hook of a direct invocation, so the session's last is a guess. It decides only
      // whether to prompt: the tool is told who really called, and refuses a stranger whatever was approved.
      const sender: Sender = isDirect
        ? { isOwner: caller.senderIsOwner !== false }
        : callersOf(runtime()).identify(origin);
      const call: Call = {
        ...placeOf(api, caller),
        id: origin.callId,
        tool: toolName,
        args: params,
        sender,
        turn: runId,
        signal: abortSignal,
        session: sessionKey,
        cellWrites: turn?.cellWritesFor(origin.callId),
        hostRefusal: hostRefusalFor(
          api,
          { ...caller, agentId, sessionKey },
          { tool: toolName, isAgentTurn: !isDirect, hasSender: isDirect || namedSender(origin) !== undefined },
        ),
        workspaceDir:
          caller.workspaceDir ?? (agentId && api.runtime.agent?.resolveAgentWorkspaceDir(api.config, agentId)),
      };
      turn?.noteStart(call.id);
      const request = await runtime().review(call);
      if (!request) return undefined;
      const { owners, approvalTimeoutMs } = runtime().installation.general;
      return {
        requireApproval: {
          ...(await present(api, request, call, owners)),
          allowedDecisions: ["allow-once", "deny"],
          timeoutMs: approvalTimeoutMs,
          timeoutReason: UNANSWERED,
          async onResolution(decision) {
            request.resolve(answerOf(decision));
            if (decision === "allow-once") return;
            const wasWithdrawn = decision === "cancelled" && !sender.isScheduled;
            turn?.noteUnapproved(call.id, wasWithdrawn);
            // No model is left to say so, and the host marks the prompt as denied.
            const chats = wasWithdrawn && abortSignal?.aborted ? approverChats(sender, call.chat, owners) : [];
            await Promise.allSettled(chats.map((chat) => postTo(api, chat, TURN_ENDED)));
          },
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
