import { EarlyReply } from "../replies/errors.ts";
import { needsInput, type Reply } from "../replies/reply.ts";

type Answers<Readings> = { -readonly [Index in keyof Readings]: Awaited<Readings[Index]> };

/** Asks for one argument: `throw gap(…)`. */
export function gap(argument: string, reason: string, prompt: string): EarlyReply {
  return new EarlyReply(needsInput({ prompt, missing: [argument], reason }));
}

/** The words of an argument, or a question if it has none. It rejects instead of throwing, so it can join `together`. */
export async function required(argument: string, value: string | undefined, meaning: string): Promise<string> {
  if (value === undefined || !/[\p{L}\p{N}]/u.test(value)) {
    throw gap(argument, "missing_arguments", `${argument} is missing: ${meaning}.`);
  }
  return value.trim();
}

function isQuestion(error: unknown): error is EarlyReply {
  return error instanceof EarlyReply && error.reply.status === "needs_input";
}

/** Several questions as one. `options` and the like are those of the first question that has them. */
function mergeQuestions(all: Reply[]): Reply {
  const questions = [...new Map(all.map((reply) => [reply.text, reply])).values()];
  const reasons = new Set(questions.map(({ details }) => details.reason as string | undefined));
  const merged = needsInput({
    ...Object.fromEntries(questions.toReversed().flatMap(({ details }) => Object.entries(details))),
    prompt: questions.map(({ details }) => String(details.prompt)).join("\n"),
    missing: [...new Set(questions.flatMap(({ details }) => details.missing as string[]))],
    reason: reasons.size === 1 ? [...reasons][0] : "several_gaps",
  });
  return { ...merged, text: questions.map(({ text }) => text).join("\n") };
}

/** Like `Promise.all`, but every gap is asked about in one reply. A refusal or a failure comes before any question. */
export async function together<Readings extends readonly unknown[] | []>(
  readings: Readings,
): Promise<Answers<Readings>> {
  const settled = await Promise.allSettled<unknown>(readings);
  const errors = settled.flatMap((result): unknown[] => (result.status === "rejected" ? [result.reason] : []));
  if (errors.length === 0) return Promise.all(readings);
  if (!errors.every(isQuestion)) throw errors.find((error) => !isQuestion(error));
  throw new EarlyReply(mergeQuestions(errors.map(({ reply }) => reply)));
}
