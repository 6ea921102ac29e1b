import { matchingPattern } from "../access.ts";
import { SECOND } from "../clock.ts";
import type { Context } from "../context.ts";
import { fingerprint, mapStrings } from "../json.ts";
import { blocked, type Details, type Reply } from "../reply.ts";
import { formatDuration } from "../text/text.ts";
import type { Plan, WriteTool } from "../tools/tool.ts";
import type { Intent, JournalEntry } from "./journal.ts";
import { type Prompt, showPrompt, type ShownPrompt } from "./prompt.ts";
import { settleByLooking } from "./settle.ts";

const SIBLING_WINDOW_MS = 2 * SECOND;

/** A planned write, and what it takes for it to go ahead. */
export interface Proposal {
  intent: Omit<Intent, "approvedBy" | "requestedBy">;
  prompt: ShownPrompt;
  /** The `autoApprove` pattern that stands in for a person. */
  rule: string | undefined;
  /** Why no rule can. */
  warning: string | undefined;
  /** Precedents that the prompt warned of, and that therefore no longer stand in the way. */
  warnedOf: number[];
  plannedAt: number;
}

export type Verdict = { proposal: Proposal } | { reply: Reply };

/** Another write from the same step of the model. It cannot be a retry, so it is waited for, not warned of. */
export function isSibling(entry: JournalEntry, proposal: Pick<Proposal, "intent" | "plannedAt">): boolean {
  const isDifferent = entry.fingerprint !== proposal.intent.fingerprint;
  return entry.status === "started" && isDifferent && entry.startedAt > proposal.plannedAt - SIBLING_WINDOW_MS;
}

const WARNINGS = {
  en: {
    started: (ago: string) => `A similar request from ${ago} ago is still under way. This could do it twice.`,
    unknown: (ago: string) => `A similar request from ${ago} ago may have gone through. This could do it twice.`,
    done: (ago: string) => `A request like this already went through ${ago} ago. This would do it again.`,
  },
  zh: {
    started: (ago: string) => `${ago} 前的同类请求仍在进行，可能会重复执行。`,
    unknown: (ago: string) => `${ago} 前的同类请求结果未知，可能会重复执行。`,
    done: (ago: string) => `${ago} 前已完成同样的请求，继续将再次执行。`,
  },
};

export function warnOf(
  precedents: JournalEntry[],
  now: number,
  language: Prompt["language"] = "en",
): string | undefined {
  const entry = precedents.find(({ status }) => status === "unknown") ?? precedents[0];
  if (!entry) return undefined;
  const state = entry.status === "started" || entry.status === "unknown" ? entry.status : "done";
  return WARNINGS[language][state](formatDuration(Math.max(now - entry.startedAt, SECOND)));
}

function intentOf(tool: WriteTool, plan: Plan, { service }: Context): Proposal["intent"] {
  const { prompt, target, action, essence = action, forgetWords } = plan;
  const lines = prompt.lines.filter((line) => !forgetWords || typeof line === "string");
  const { title, description } = showPrompt({ ...prompt, lines });
  const names = { service: service.id, tool: tool.name, kind: tool.kind ?? tool.name };
  return { ...names, target, action, fingerprint: fingerprint([essence]), summary: `${title}\n${description}` };
}

/** Plans a write, with no side effect at the service, and decides whether it takes a person. */
export async function propose(
  tool: WriteTool,
  args: Details,
  context: Context,
  autoApprove: string[],
): Promise<Verdict> {
  const plannedAt = context.clock.now();
  const typed = JSON.stringify(args);
  if (context.redact(typed) !== typed) {
    return { reply: blocked("key_in_text", "The request holds one of the configured keys, so nothing was done.") };
  }
  const planned = await tool.plan(args, context);
  if ("status" in planned) {
    // "It is already so" may be the doing of the last such write, whose reply was lost.
    const doubt = planned.status === "completed" && context.journal.inDoubt().find((entry) => entry.tool === tool.name);
    if (doubt) await settleByLooking(doubt, context);
    return { reply: planned };
  }

  const plan = mapStrings(planned, context.redact);
  const intent = intentOf(tool, plan, context);
  const doubtful = context.journal.precedents(intent).filter(({ status }) => status === "unknown");
  await Promise.all(doubtful.map((entry) => settleByLooking(entry, context)));

  const precedents = context.journal.precedents(intent).filter((entry) => !isSibling(entry, { intent, plannedAt }));
  const reasons = [warnOf(precedents, context.clock.now(), plan.prompt.language), plan.needsPerson];
  const warning = reasons.filter(Boolean).join(" ") || undefined;
  const rule = warning ? undefined : matchingPattern(autoApprove, tool.name);
  const prompt = showPrompt(plan.prompt, warning);
  return { proposal: { intent, prompt, rule, warning, warnedOf: precedents.map(({ id }) => id), plannedAt } };
}

/** The answer to a write that reached the tool with neither a grant nor a rule. */
export function refuseUnapproved({ warning }: Proposal): Reply {
  const why = warning ?? "An approval counts once, and only for the arguments that were shown.";
  return blocked("approval_required", `Nothing was done: a person must approve this at the host's prompt. ${why}`);
}
