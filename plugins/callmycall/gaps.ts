import { EarlyReply, needsInput } from "../core/index.ts";

type Answers<Readings> = { -readonly [Index in keyof Readings]: Awaited<Readings[Index]> };

/** Asks for one argument: `throw gap(…)`. */
export function gap(argument: string, reason: string, prompt: string): EarlyReply {
  return new EarlyReply(needsInput({ prompt, missing: [argument], reason }));
}

export async function required(argument: string, value: string | undefined, meaning: string): Promise<string> {
  if (value === undefined || !/[\p{L}\p{N}]/u.test(value)) {
    throw gap(argument, "missing_arguments", `${argument} is missing: ${meaning}.`);
  }
  return value.trim();
}

function isQuestion(error: unknown): error is EarlyReply {
  return error instanceof EarlyReply && error.reply.status === "needs_input";
}

/** Like `Promise.all`, but every gap is asked about in one reply. A refusal or a failure comes before any question. */
export async function together<Readings extends readonly unknown[] | []>(
  readings: Readings,
): Promise<Answers<Readings>> {
  const settled = await Promise.allSettled<unknown>(readings);
  const errors = settled.flatMap((result): unknown[] => (result.status === "rejected" ? [result.reason] : []));
  if (errors.length === 0) return Promise.all(readings);
  if (!errors.every(isQuestion)) throw errors.find((error) => !isQuestion(error));

  const reasons = new Set(errors.map(({ reply }) => String(reply.details.reason)));
  throw new EarlyReply(
    needsInput({
      prompt: errors.map(({ reply }) => reply.text).join("\n"),
      missing: errors.flatMap(({ reply }) => reply.details.missing as string[]),
      reason: reasons.size === 1 ? [...reasons][0] : "several_gaps",
    }),
  );
}
