import { stripVTControlCharacters } from "node:util";
import type { AnyAgentTool, OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import { MINUTE } from "../basics/units.ts";
import { listedParameters, normaliseArguments } from "../input/arguments.ts";
import { valueAt } from "../json/values.ts";
import { outputSchemaOf } from "../replies/fields.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { AnyTool } from "../service/tool.ts";
import { oneLine } from "../text/text.ts";
import { namedSender } from "./callers.ts";
import { posterFor } from "./chats.ts";
import { callersOf } from "./hooks.ts";
import { hostRefusalFor } from "./policy.ts";
import { placeOf, type Sessions } from "./sessions.ts";

/** The host aborts a tool in an agent turn after about 15 minutes, whatever progress it shows. */
const MAX_TURN_MS = 14 * MINUTE;

/** One of our tools as the host runs it for one caller. */
export function hostTool(
  api: OpenClawPluginApi,
  runtime: Runtime,
  tool: AnyTool,
  caller: OpenClawPluginToolContext,
  sessions: Sessions,
): AnyAgentTool {
  const { sessionKey: session, messageChannel: channel, requesterSenderId: senderId, senderIsOwner } = caller;
  return {
    name: tool.name,
    label: tool.name.replaceAll("_", " "),
    description: tool.description,
    parameters: listedParameters(tool),
    // The host fails a finished call whose result does not match, and a write that went through must never look failed.
    ...(tool.effect === "read" &&
      tool.result && { outputSchema: outputSchemaOf(tool.result, tool.feedsWrites === true) }),
    ...(tool.showsPicture && { catalogMode: "direct-only" }),
    ...(tool.untrusted && { resultContentSource: "network" }),
    // The host validates before the tool runs, and would reject the blanks and spellings that we accept.
    // A direct call goes through the first of these, a call through Tool Search only through the second.
    prepareArguments: (args) => normaliseArguments(tool, args),
    prepareBeforeToolCallParams: (args) => normaliseArguments(tool, args),
    async execute(id, args, signal, onUpdate) {
      const turn = sessions.turnIn(session);
      const origin = { session, callId: id, channel, senderId, senderIsOwner };
      const reader = turn.readerOf(id, onUpdate !== undefined);
      const result = await runtime.execute({
        ...placeOf(api, caller),
        id,
        tool: tool.name,
        args,
        signal,
        reader,
        cellWrites: turn.cellWritesFor(id),
        sender: callersOf(runtime).recall(origin),
        hostRefusal: hostRefusalFor(api, caller, {
          tool: tool.name,
          isAgentTurn: onUpdate !== undefined,
          hasSender: namedSender(origin) !== undefined,
        }),
        // Only an agent turn takes updates. Time at the prompt may count towards the host's limit.
        timeLimitMs:
          onUpdate &&
          MAX_TURN_MS - (["write", "group"].includes(tool.effect) ? runtime.installation.general.approvalTimeoutMs : 0),
        post: posterFor(api, caller),
        assertCurrent: caller.assertInvocationCurrent,
        progress(step) {
          const text = oneLine(stripVTControlCharacters(step), 300);
          const progress = { text, visibility: "channel", privacy: "public" } as const;
          onUpdate?.({ content: [{ type: "text", text }], details: { status: "running" }, progress });
        },
      });
      turn.noteReply(id, tool, valueAt(args, "cursor"), result);
      return result;
    },
  };
}
