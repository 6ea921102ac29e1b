import { randomUUID } from "node:crypto";
import { messageOf } from "../replies/errors.ts";
import type { ToolResult } from "../replies/render.ts";
import type { Details } from "../replies/reply.ts";
import { fold, quote } from "../text/text.ts";
import type { Sender } from "./access.ts";
import type { Call } from "./call.ts";
import type { Runtime } from "./runtime.ts";
import { statusToolName } from "./status.ts";

const MAX_WRITES = 10;

function textOf({ content: [{ text }] }: ToolResult): string {
  // The notice is for a model.
  return text.replace(/\n\[[^\n]*untrusted[^\n]*\]$/, "");
}

/** The owner's command is the consent, so what it has a service do is not prompted for. */
async function stopEverything(runtime: Runtime, callOf: (tool: string, args: Details) => Call): Promise<string> {
  const { installation } = runtime;
  const approved = async (tool: string, args: Details): Promise<ToolResult> => {
    const call = callOf(tool, args);
    (await runtime.review(call))?.resolve("approved");
    return runtime.execute(call);
  };
  const reports = await Promise.all(
    installation.readyServices().map(async (service) => {
      try {
        return (await service.stop?.(installation.contextFor(service), approved)) ?? [];
      } catch (error) {
        return [`${service.title} could not be stopped. ${messageOf(error)}`];
      }
    }),
  );
  return installation.redact(reports.flat().join("\n")) || "Nothing is running that can be stopped.";
}

/** Answers `/errands …` from the owner, with no model. */
export async function answerChatCommand(
  runtime: Runtime,
  command: string,
  typed: string,
  sender: Sender,
): Promise<string> {
  const callOf = (tool: string, args: Details): Call => ({ id: randomUUID(), tool, args, sender });
  const show = async (tool: string, args: Details = {}): Promise<string> => {
    const isOffered = runtime.offeredTools().some(({ name }) => name === tool);
    const call = isOffered ? callOf(tool, args) : callOf(statusToolName(runtime.installation.bundle), {});
    return textOf(await runtime.execute(call));
  };
  switch (fold(typed)) {
    case "":
      return show("errands_briefing");
    case "activity":
      return show("errands_activity", { limit: MAX_WRITES });
    case "status":
      return show(statusToolName(runtime.installation.bundle));
    case "stop":
      return stopEverything(runtime, callOf);
    default:
      return `There is no ${quote(typed, 40)}. Send /${command} alone for the briefing, or with activity, status or stop.`;
  }
}
