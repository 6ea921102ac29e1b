import type { Identity } from "../journal/repeats.ts";
import type { Reply } from "../replies/reply.ts";
import type { Group } from "../service/tool.ts";
import { joinParts } from "../text/text.ts";
import type { Proposal } from "./consent.ts";
import { nameSteps } from "./step-names.ts";
import type { GroupStep } from "./write.ts";

export type ReviewedStep = {
  /** Absent when the call is itself the write. */
  step?: GroupStep;
} & (
  | {
      proposal: Proposal;
      /** For a step that refers to an earlier one, whose digests must be made again with the real ids. */
      identity?: Identity;
    }
  | {
      /** Planning found nothing to do. */
      idle: Reply;
      /** It was planned on what an earlier step creates, and so has already taken that step into account. */
      refers: boolean;
    }
);

/** All that it takes to carry out a call. It is stored while the prompt is open. */
export interface Reviewed extends Omit<Group, "steps"> {
  steps: ReviewedStep[];
  /** See `References.token`. */
  token?: string;
}

/** How a review ended: with writes to make, or with the answer. */
export type Verdict = Reviewed | { reply: Reply };

export function proposalsIn({ steps }: Reviewed): Proposal[] {
  return steps.flatMap((each) => ("proposal" in each ? each.proposal : []));
}

export function warningOf(reviewed: Reviewed): string | undefined {
  const warned = reviewed.steps.flatMap((each, index) =>
    "proposal" in each && each.proposal.warning ? { number: index + 1, warning: each.proposal.warning } : [],
  );
  if (reviewed.steps.length === 1) return warned[0]?.warning;
  const lines = [...Map.groupBy(warned, ({ warning }) => warning)].map(
    ([warning, steps]) => `${nameSteps(steps.map(({ number }) => number))}: ${warning}`,
  );
  return joinParts(lines, " ") || undefined;
}

export function isUndo({ steps }: Reviewed): boolean {
  return steps.some(({ step }) => step?.undoes !== undefined);
}
