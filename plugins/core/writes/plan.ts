import { noteDates } from "../dates/notes.ts";
import { refuseKeys } from "../io/secrets.ts";
import type { Intent } from "../journal/entry.ts";
import { type Identity, recognise } from "../journal/repeats.ts";
import type { Reply } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Plan, Prompt, PromptLine, WriteTool } from "../service/tool.ts";
import { joinParts } from "../text/text.ts";
import { createBreather } from "../time/breather.ts";
import { showPrompt } from "./prompt.ts";
import { settleByLooking } from "./settle.ts";
import type { Write } from "./write.ts";

const UNDO_IS_OFF = "Undo was turned off (the setting undoDays).";

/** A write that its tool has checked, and found something to do for. */
export interface PlannedWrite {
  write: Write;
  plan: Plan;
  identity: Identity;
  intent: Omit<Intent, "approvedBy" | "requestedBy">;
  plannedAt: number;
}

function* followedBy(lines: Iterable<PromptLine>, last: string): Generator<PromptLine> {
  yield* lines;
  yield last;
}

/** A date that was given in words is shown with its weekday, whether or not the service's own lines do. */
function withDateLine(prompt: Prompt, { datesRead }: Context): Prompt {
  const note = noteDates(datesRead, JSON.stringify(prompt.lines));
  if (!note) return prompt;
  const { lines, inFull } = prompt;
  return { ...prompt, lines: [...lines, note], inFull: inFull && (() => followedBy(inFull(), note)) };
}

export function withDateNote(reply: Reply, { datesRead }: Context): Reply {
  return { ...reply, text: joinParts([reply.text, noteDates(datesRead, reply.text)], "\n") };
}

/** "It is already so" may be the doing of the last such write, whose reply was lost. */
async function settleLastAttempt(tool: WriteTool, context: Context): Promise<void> {
  const doubt = context.journal.inDoubt().find((entry) => entry.tool === tool.name);
  if (doubt) await settleByLooking(doubt, context);
}

function summaryOf({ prompt, forgetWords }: Plan): string {
  const lines = prompt.lines.filter((line) => !forgetWords || typeof line === "string");
  const { title, description } = showPrompt({ ...prompt, lines });
  return `${title}\n${description}`;
}

/** Has the tool plan a write, with no side effect at the service. A reply is its answer in place of a plan. */
export async function planWrite(write: Write): Promise<PlannedWrite | Reply> {
  const { tool, args, context } = write;
  const plannedAt = context.clock.now();
  refuseKeys(context, JSON.stringify(args), "The request");
  const breathe = createBreather({});
  const planned = await tool.plan(args, context);
  if ("status" in planned) {
    if (planned.status === "completed") await settleLastAttempt(tool, context);
    return withDateNote(planned, context);
  }
  const plan = { ...planned, prompt: withDateLine(planned.prompt, context) };
  refuseKeys(context, JSON.stringify([plan.action, plan.prompt]), "What would be sent");

  await breathe();
  const { target, action, request = action, parts = [{ target, request }] } = plan;
  const identity = { target, parts, args: [tool.name, args] };
  const intent = {
    ...recognise(identity),
    service: context.service.id,
    tool: tool.name,
    kind: tool.kind ?? tool.name,
    action,
    summary: summaryOf(plan),
    irreversible: tool.irreversible || plan.irreversible || (context.undoWindowMs === 0 ? UNDO_IS_OFF : undefined),
  };
  return { write, plan, identity, intent, plannedAt };
}
