import { stripVTControlCharacters } from "node:util";
import type { AnyAgentTool, OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import type { Runtime } from "../runtime/runtime.ts";
import { oneLine } from "../text/text.ts";
import { normaliseArguments } from "../input/arguments.ts";
import type { Tool } from "../service/tool.ts";
import { chatOf, posterFor } from "./chats.ts";
import { callersOf } from "./hooks.ts";

/** One of our tools as the host runs it for one caller. */
export function hostTool(
  api: OpenClawPluginApi,
  runtime: Runtime,
  tool: Tool,
  caller: OpenClawPluginToolContext,
): AnyAgentTool {
  const { sessionKey: session, messageChannel: channel, requesterSenderId: senderId, senderIsOwner } = caller;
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
        session,
        sender: callersOf(runtime).recall({ session, callId: id, channel, senderId, senderIsOwner }),
        chat: chatOf(caller),
        post: posterFor(api, caller),
        workspaceDir: caller.workspaceDir,
        assertCurrent: caller.assertInvocationCurrent,
        progress(step) {
          const text = oneLine(stripVTControlCharacters(step), 300);
          onUpdate?.({ content: [{ type: "text", text }], details: { status: "running" } });
        },
      }),
  };
}
