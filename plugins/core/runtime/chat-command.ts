import { randomUUID } from "node:crypto";
import type { ToolResult } from "../replies/render.ts";
import type { Details } from "../replies/reply.ts";
import { ifStateWorks } from "../state/store.ts";
import { fold, joinParts, plural, quote } from "../text/text.ts";
import type { Sender } from "./access.ts";
import type { Call } from "./call.ts";
import type { Runtime } from "./runtime.ts";
import { ownToolName } from "./status.ts";
import { stopEverything } from "./stop-command.ts";
import { undoInChat } from "./undo-command.ts";

const MAX_WRITES = 10;

function textOf({ content: [{ text }] }: ToolResult): string {
  // The notice is for a model.
  return text.replace(/\n\[[^\n]*untrusted[^\n]*\]$/, "");
}

function clearGuards({ installation: { journal } }: Runtime): string {
  const count = journal.dropped().length;
  journal.liftGuards();
  const doubts = journal.inDoubt().length;
  return joinParts(
    [
      `The guards against repeats are lifted${count > 0 ? `, and ${plural(count, "dropped write")} taken off the list` : ""}. Nothing was sent.`,
      doubts > 0 && `Still guarded until you say whether it happened: ${plural(doubts, "write")} in doubt.`,
    ],
    " ",
  );
}

/** Answers `/errands …` from the owner, with no model. */
export async function answerChatCommand(
  runtime: Runtime,
  command: string,
  typed: string,
  sender: Sender,
): Promise<string> {
  const callOf = (tool: string, args: Details): Call => ({ id: randomUUID(), tool, args, sender });
  const answer = async (call: Call): Promise<string> => textOf(await runtime.execute(call));
  const status = ownToolName(runtime.installation.bundle, "status");
  const show = (tool: string, args: Details = {}): Promise<string> =>
    answer(runtime.offeredTools().some(({ name }) => name === tool) ? callOf(tool, args) : callOf(status, {}));
  // Someone who wants it to stop types anything after the word.
  if (/^\P{L}*stop/u.test(fold(typed))) return stopEverything(runtime, callOf);
  const [word = "", ...rest] = fold(typed).split(" ");
  switch (word) {
    case "":
      return show("errands_briefing");
    case "activity":
      return show("errands_activity", { limit: MAX_WRITES });
    case "status":
      return show(status);
    case "undo":
      return undoInChat(runtime, { name: command, callOf, answer }, rest.join(" "));
    case "clear":
      return (
        ifStateWorks(() => clearGuards(runtime)) ?? "Nothing was cleared, because the state file cannot be written."
      );
    default:
      return `There is no ${quote(typed, 40)}. Send /${command} alone for the briefing, or with activity, undo, status, clear or stop.`;
  }
}
