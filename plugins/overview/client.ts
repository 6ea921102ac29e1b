import {
  type Context,
  type Details,
  failed,
  formatDuration,
  oneLine,
  type Reply,
  replyForError,
  type Service,
  throwIfAborted,
  withDeadline,
} from "../core/index.ts";
import type { OverviewContext } from "./settings.ts";

export interface Canvass<Answer> {
  answers: { service: Service; answer: Answer }[];
  /** The services that were slow or broken, or that need a question answered first. */
  gaps: { service: Service; reply: Reply }[];
}

/** Rejects when the signal fires, so that even a service that ignores its deadline cannot hold up the others. */
function untilAborted<Answer>(work: Promise<Answer>, signal: AbortSignal): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new Error("No answer in time"));
    signal.addEventListener("abort", stop);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/** Asks every service side by side, each under its own deadline. `ask` gives nothing for one that has no answer. */
export async function canvass<Answer>(
  context: OverviewContext,
  ask: (peer: Context) => Promise<Answer> | undefined,
): Promise<Canvass<Answer>> {
  const { timeoutMs } = context.settings;
  const outcomes = await Promise.all(
    context.peers().map(async (unbounded) => {
      const peer = withDeadline(unbounded, timeoutMs);
      const { service, signal } = peer;
      try {
        const work = ask(peer);
        return work && { service, answer: await untilAborted(work, signal) };
      } catch (error) {
        const late = failed("deadline", `It gave no answer within ${formatDuration(timeoutMs)}.`);
        return { service, reply: signal.aborted ? late : replyForError(error) };
      }
    }),
  );
  throwIfAborted(context.signal);
  const result: Canvass<Answer> = { answers: [], gaps: [] };
  for (const outcome of outcomes) {
    if (outcome?.reply) result.gaps.push(outcome);
    else if (outcome) result.answers.push(outcome);
  }
  return result;
}

export function gapLines({ gaps }: Canvass<unknown>): string[] {
  return gaps.map(({ service, reply }) => `${service.title} is not included. ${oneLine(reply.text, 240)}`);
}

export function gapDetails({ gaps }: Canvass<unknown>): Details {
  return gaps.length > 0 ? { partial: true, unavailable: gaps.map(({ service }) => service.id) } : {};
}

/** The failure to report when not one service answered, since silence must not read as "nothing there". */
export function totalFailure(result: Canvass<unknown>): Reply | undefined {
  if (result.answers.length > 0) return undefined;
  const reasons = gapLines(result).join(" ") || "None of them is set up: errands_status says what each needs.";
  return failed("no_service", `No service answered. ${reasons}`, gapDetails(result));
}
