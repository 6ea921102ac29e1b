// `/errands undo` shows what it would do, and `/errands undo yes` does just that.
import { sharedByCopies } from "../basics/shared.ts";
import type { Details } from "../replies/reply.ts";
import { formatDuration, joinParts } from "../text/text.ts";
import type { ApprovalRequest } from "../writes/gate.ts";
import { linesInFull, showPrompt } from "../writes/prompt.ts";
import { senderLabel } from "./access.ts";
import type { Call } from "./call.ts";
import type { Runtime } from "./runtime.ts";
import { ownToolName } from "./status.ts";

const MAX_LINES = 60;

/** What each owner was last shown. */
const shown = sharedByCopies(
  "undosShown",
  () => new Map<string, { call: Call; request: ApprovalRequest; until: number }>(),
);

export interface ChatCommand {
  /** As it is typed, without the slash. */
  name: string;
  callOf: (tool: string, args: Details) => Call;
  answer: (call: Call) => Promise<string>;
}

export async function undoInChat(
  runtime: Runtime,
  { name, callOf, answer }: ChatCommand,
  words: string,
): Promise<string> {
  const { bundle, clock, general, coreStore, redact } = runtime.installation;
  const [, id] = /^#?(\d+)$/.exec(words) ?? [];
  const call = callOf(ownToolName(bundle, "undo"), id ? { journal_id: Number(id) } : {});
  const key = `${coreStore.path} ${name} ${senderLabel(call.sender)}`;
  const earlier = shown.get(key);
  shown.delete(key);

  const isYes = /^(y|yes|是)\P{L}*$/u.test(words);
  if (isYes && earlier && clock.now() < earlier.until) {
    earlier.request.resolve("approved");
    return answer(earlier.call);
  }
  earlier?.request.resolve("denied");
  if (isYes) return `No undo is waiting for your yes. Send /${name} undo to see what it would do.`;
  if (/^(n|no|否)\P{L}*$/u.test(words)) return "Nothing was undone.";
  if (words && !id) return `Send /${name} undo alone for the latest write, or with a number from /${name} activity.`;

  const request = await runtime.review(call);
  if (!request) return answer(call);
  shown.set(key, { call, request, until: clock.now() + general.approvalTimeoutMs });
  const whole = linesInFull(request.prompt)
    .take(MAX_LINES + 1)
    .toArray();
  const { title, description } = showPrompt(request.prompt);
  const lines = whole.length > MAX_LINES ? [title, description] : whole;
  const question = `Nothing is done yet. To do it, send /${name} undo yes within ${formatDuration(general.approvalTimeoutMs)}.`;
  return redact(joinParts([...lines, request.warning && `⚠ ${request.warning}`, question], "\n"));
}
