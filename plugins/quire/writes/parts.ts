// A write that takes several commands, any of which may be refused or lose its answer.
import { failed, isRefusal, joinParts, listSome, messageOf, type Reply, unknownOutcome } from "../../core/index.ts";
import { taskName } from "../format/tasks.ts";

const MAX_NAMED_TASKS = 30;

type Named = { ref: string; name?: string };

/** One command. */
export interface Part {
  tasks: Named[];
  send(): Promise<unknown>;
  /** Looks at Quire, after the answer was lost. */
  isProven(): Promise<boolean>;
}

/** Where a write ended early. */
export interface Stop {
  cause: string;
  isInDoubt: boolean;
  done: Named[];
  stoppedAt: Named[];
  notSent: Named[];
}

/** Sends them in order, until one is refused or stays in doubt. Core reports the failure of a write's only command. */
export async function sendParts(parts: Part[]): Promise<Stop | undefined> {
  for (const [index, part] of parts.entries()) {
    try {
      await part.send();
    } catch (error) {
      const isInDoubt = !isRefusal(error);
      if (parts.length === 1 || (index === 0 && !isInDoubt)) throw error;
      if (isInDoubt && (await part.isProven().catch(() => false))) continue;
      const others = (some: Part[]): Named[] => {
        const all = new Map(some.flatMap(({ tasks }) => tasks).map((task) => [task.ref, task]));
        return [...all.values()].filter(({ ref }) => !part.tasks.some((task) => task.ref === ref));
      };
      const [done, notSent] = [others(parts.slice(0, index)), others(parts.slice(index + 1))];
      return { cause: messageOf(error), isInDoubt, done, stoppedAt: part.tasks, notSent };
    }
  }
  return undefined;
}

export function nameAll(tasks: Named[]): string {
  return listSome(tasks.map(taskName), MAX_NAMED_TASKS);
}

/** `sofar` is the reply for what is done. */
export function replyToStop({ cause, isInDoubt, done, stoppedAt, notSent }: Stop, sofar?: Reply): Reply {
  const line = (label: string, tasks: Named[]): string | false => tasks.length > 0 && `${label}: ${nameAll(tasks)}.`;
  const refs = (tasks: Named[]): string[] => tasks.map(({ ref }) => ref);
  const text = joinParts(
    [
      `It stopped part-way. ${cause}`,
      line("Done", done),
      line(isInDoubt ? "In doubt, so check in two minutes and do not repeat" : "Refused", stoppedAt),
      line("Not sent, so safe to ask for again", notSent),
      sofar?.text,
    ],
    "\n",
  );
  const details = {
    done: refs(done),
    not_sent: refs(isInDoubt ? notSent : [...stoppedAt, ...notSent]),
    ...(isInDoubt && { in_doubt: refs(stoppedAt) }),
    ...((!isInDoubt || done.length > 0) && { partial: true }),
  };
  const reply = isInDoubt ? unknownOutcome(text, details) : failed("stopped_part_way", cause, details);
  return { ...reply, text, inverse: sofar?.inverse };
}

/** Adds what a plan found that the reply must say too. */
export function withNotes(reply: Reply, { notes = [], isPartial }: { notes?: string[]; isPartial?: boolean }): Reply {
  const details = isPartial ? { ...reply.details, partial: true } : reply.details;
  return { ...reply, details, text: joinParts([reply.text, ...notes], "\n") };
}
