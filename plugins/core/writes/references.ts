// A step names what an earlier one creates as `$step1`. It is planned with stand-ins for the ids, which are filled in
// when they exist. So what is performed is the very action that was approved.
import { randomUUID } from "node:crypto";
import { recognise } from "../journal/repeats.ts";
import { mapStrings } from "../json/values.ts";
import { ErrandError, invalidInput } from "../replies/errors.ts";
import type { Reply } from "../replies/reply.ts";
import type { GroupView } from "../service/context.ts";
import { fold } from "../text/text.ts";
import type { Proposal } from "./consent.ts";
import type { PlannedWrite } from "./plan.ts";

const REFERENCE = /\$step ?(\d+)/;

/** The view of a write that stands alone. */
export const ALONE: GroupView = { earlier: async () => [], made: async () => undefined, pending: () => "" };

/** Ends the planning of a step that rests on one that has a gap. */
export class AwaitsStep extends Error {}

function standIn(token: string, step: number, name: string): string {
  return `${token}/${step}/${name}/`;
}

/** The references between the steps of one group, while they are planned. */
export class References {
  /** In every stand-in, and in nothing that anyone could type. */
  readonly token: string = randomUUID();
  readonly #plans: Promise<PlannedWrite | Reply | undefined>[];
  readonly #used = new Set<number>();

  constructor(plans: Promise<PlannedWrite | Reply | undefined>[]) {
    this.#plans = plans;
  }

  viewFor(index: number, service: string): GroupView {
    return {
      pending: (name) => standIn(this.token, index, name),
      earlier: async () => {
        const plans = await Promise.all(this.#plans.slice(0, index));
        return plans.flatMap((planned) =>
          planned && "intent" in planned && planned.intent.service === service ? planned.intent : [],
        );
      },
      made: async <Thing>(typed: string, noun: string) => {
        const [reference, number] = REFERENCE.exec(fold(typed)) ?? [];
        if (reference !== fold(typed)) return undefined;
        this.#used.add(index);
        return (await this.#creationOf(Number(number) - 1, index, noun)) as Thing;
      },
    };
  }

  isUsedBy(index: number): boolean {
    return this.#used.has(index);
  }

  /** A reference that no tool took up would be sent as text. */
  assertUnderstood(index: number, args: unknown): void {
    const [reference] = REFERENCE.exec(fold(JSON.stringify(args))) ?? [];
    if (!reference || this.isUsedBy(index)) return;
    throw invalidInput(`${reference} cannot stand there. Make this call afterwards, by itself, with the real value.`);
  }

  async #creationOf(maker: number, index: number, noun: string): Promise<unknown> {
    if (maker < 0 || maker >= index)
      throw invalidInput(`$step${maker + 1} is not an earlier step. Steps count from 1.`);
    const planned = await this.#plans[maker];
    if (!planned || ("status" in planned && planned.status !== "completed")) throw new AwaitsStep();
    if ("plan" in planned && planned.plan.creates?.noun === noun) return planned.plan.creates.thing;
    throw invalidInput(`Step ${maker + 1} creates no single ${noun}, so $step${maker + 1} names nothing here.`);
  }
}

/** A proposal with the ids that the replies of earlier steps gave, and with the digests that those make. */
export function withRealIds(
  proposal: Proposal,
  identity: PlannedWrite["identity"],
  token: string,
  replies: Reply[],
): Proposal {
  const realId = (_standIn: string, step: string, name: string): string => {
    const id = replies[Number(step)]?.created?.[name];
    if (id !== undefined) return id;
    throw new ErrandError("no_id", `Nothing was done: step ${Number(step) + 1} gave no id for what it made.`);
  };
  const standIns = new RegExp(`${token}/(\\d+)/(\\w+)/`, "g");
  const fill = <Value>(value: Value): Value => mapStrings(value, (text) => text.replaceAll(standIns, realId));
  return {
    ...proposal,
    intent: { ...proposal.intent, ...recognise(fill(identity)), action: fill(proposal.intent.action) },
  };
}
