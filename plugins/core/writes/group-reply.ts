// What the model is told of a group: how each step ended, and how to go on without repeating any.
import { describeIntent } from "../journal/format.ts";
import { hasTakenEffect, type WriteState } from "../journal/life-cycle.ts";
import { listAt, valueAt } from "../json/values.ts";
import { sentencesIn } from "../replies/readers.ts";
import { TEXT_BUDGET } from "../replies/render.ts";
import {
  blocked,
  completed,
  type Details,
  failed,
  hasSucceeded,
  needsInput,
  type Reply,
  running,
  unknownOutcome,
} from "../replies/reply.ts";
import { clip, joinParts } from "../text/text.ts";
import { fairShare } from "./prompt.ts";
import { nameSteps } from "./step-names.ts";
import { isUndo, type Reviewed } from "./verdict.ts";

const ADVICE_BUDGET = 1500;

export const STEP_FIELDS = ["step", "tool", "status", "journal_id", "result"];

/** How a step ended. It has a state if it was journalled. */
export interface Outcome {
  reply: Reply;
  journalId?: number;
  state?: WriteState;
}

const ENDINGS = {
  done: "Done",
  unchanged: "No change",
  partial: "PARTLY DONE",
  unknown: "OUTCOME UNKNOWN",
  failed: "NOT DONE",
  not_sent: "Not sent",
};

/** An undo that leaves a value as it is has done its part. Any other write that did only some of its work has not. */
export function endingOf(outcome: Outcome | undefined, isUndoing: boolean): keyof typeof ENDINGS {
  if (!outcome) return "not_sent";
  const { reply, state } = outcome;
  if (state === undefined) return hasSucceeded(reply) ? "unchanged" : "failed";
  if (state === "unknown" || state === "failed" || state === "partial") return state;
  return hasSucceeded(reply) && (isUndoing || reply.details.partial !== true) ? "done" : "partial";
}

/** The lines, with the longest cut until all of them fit. */
function fitted(lines: string[]): string[] {
  const share = fairShare(
    lines.map(({ length }) => length),
    TEXT_BUDGET - ADVICE_BUDGET,
  );
  const kept = lines.map((line) => clip(line, share).replaceAll("\n", "\n "));
  return share === Infinity ? kept : [...kept, "Lines that end in … were cut to fit."];
}

function withoutSentences({ details }: Reply): Details | undefined {
  const sentences = sentencesIn(details);
  const kept = Object.entries(details).filter(
    ([name, value]) => !["ok", "error"].includes(name) && !sentences.includes(value as string),
  );
  const code = valueAt(details, "error", "code");
  return kept.length > 0 || code
    ? { ...Object.fromEntries(kept), ...(code !== undefined && { error: { code } }) }
    : undefined;
}

/** For steps that could not all be planned. `reply` is null for one that could, and undefined for one that awaits another. */
export function replyToGaps(steps: { tool: string; reply: Reply | null | undefined }[]): Reply {
  const gaps = steps.flatMap(({ tool, reply }, index) => (reply ? { step: index + 1, tool, reply } : []));
  const waiting = steps.flatMap(({ reply }, index) => (reply === undefined ? index + 1 : []));
  const lines = [...Map.groupBy(gaps, ({ reply }) => reply.text)].map(
    ([text, same]) => `${nameSteps(same.map(({ step }) => step))}: ${text}`,
  );
  const text = joinParts(
    [
      "No step was made. Settle these, then send all the steps again.",
      ...fitted(lines),
      waiting.length > 0 && `${nameSteps(waiting)} can be checked only after that.`,
    ],
    "\n",
  );
  const rows = gaps.map(({ step, tool, reply }) => ({
    step,
    tool,
    status: reply.status,
    result: withoutSentences(reply),
  }));
  const refusal = gaps.find(({ reply }) => reply.status !== "needs_input")?.reply;
  if (refusal?.status === "blocked") return blocked(String(refusal.details.reason), text, { steps: rows });
  if (refusal) return failed(listAt(refusal.details, "error", "code")[0] ?? refusal.status, text, { steps: rows });
  const missing = gaps.flatMap(({ step, reply }) =>
    listAt(reply.details, "missing").map((name) => `step ${step}: ${name}`),
  );
  return needsInput({ prompt: text, missing, steps: rows });
}

function howToGoOn({ steps }: Reviewed, endings: (keyof typeof ENDINGS)[], stop: number): string {
  const left = endings.flatMap((ending, index) => (ending === "failed" || ending === "not_sent" ? index + 1 : []));
  const hasReferences = left.some((number) => valueAt(steps[number - 1], "identity"));
  return joinParts(
    [
      endings.includes("done") && "Never send a step that is done again.",
      endings[stop] === "unknown" && `Do not repeat step ${stop + 1}: have the person check it first.`,
      endings[stop] === "partial" && `For step ${stop + 1}, ask only for what it left undone.`,
      left.length > 0 && `To go on, make a new call with only ${nameSteps(left).toLowerCase()}.`,
      hasReferences && "In place of a $step that is done, give the id that it reported.",
    ],
    " ",
  );
}

/** `outcomes` ends with the step that stopped the group, if one did. */
export function replyToGroup(reviewed: Reviewed, outcomes: Outcome[], groupId?: number): Reply {
  const { steps, notes = [] } = reviewed;
  const endings = steps.map((_, index) => endingOf(outcomes[index], isUndo(reviewed)));
  const lines = steps.map((each, index) => {
    const text =
      outcomes[index]?.reply.text ?? ("proposal" in each ? describeIntent(each.proposal.intent, 120) : each.step?.tool);
    return steps.length > 1 ? `${index + 1}. ${ENDINGS[endings[index] ?? "not_sent"]}: ${text}` : String(text);
  });
  const rows = steps.map(({ step }, index) => {
    const outcome = outcomes[index];
    return {
      step: index + 1,
      tool: step?.undoes?.tool ?? step?.tool,
      status: endings[index],
      journal_id: outcome?.journalId,
      result: outcome && withoutSentences(outcome.reply),
    };
  });
  const last = outcomes.at(-1);
  const hasActed = outcomes.some(({ state }) => state && hasTakenEffect(state));
  const details = { steps: rows, group_id: groupId };
  const body = fitted([...lines, ...notes]);

  const stop = endings.findIndex((ending) => ending !== "done" && ending !== "unchanged");
  if (stop !== -1 && last) {
    const heading = steps.length > 1 && `Stopped at step ${stop + 1} of ${steps.length}.`;
    const advice = steps.length > 1 && (reviewed.howToGoOn ?? howToGoOn(reviewed, endings, stop));
    const text = joinParts([heading, ...body, advice], "\n");
    const partial = hasActed || undefined;
    if (endings[stop] === "unknown") return unknownOutcome(text, { ...details, partial, journal_id: last.journalId });
    if (last.reply.status === "running" && stop === steps.length - 1) return running(text, { ...details, partial });
    if (last.reply.status === "blocked" && !hasActed) return blocked(String(last.reply.details.reason), text, details);
    return failed(listAt(last.reply.details, "error", "code")[0] ?? "stopped", text, { ...details, partial });
  }
  if (!hasActed) {
    const text = joinParts([isUndo(reviewed) ? "Nothing was undone." : "Nothing needed doing.", ...body], "\n");
    return isUndo(reviewed) ? failed("nothing_undone", text, details) : completed(text, details);
  }
  const remains =
    isUndo(reviewed) &&
    (notes.length > 0 || endings.includes("unchanged") || outcomes.some(({ reply }) => reply.details.partial));
  const verdict = isUndo(reviewed) ? `Undone${remains ? " in part" : ""}` : `All ${steps.length} steps are done`;
  const heading = (steps.length > 1 || isUndo(reviewed)) && `${verdict}${groupId ? ` (group #${groupId})` : ""}.`;
  const reply = completed(joinParts([heading, ...body], "\n"), { ...details, partial: remains || undefined });
  return { ...reply, status: last?.reply.status ?? reply.status, picture: last?.reply.picture };
}
