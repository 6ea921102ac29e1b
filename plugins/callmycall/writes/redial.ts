import {
  completed,
  ErrandError,
  failed,
  formatDuration,
  isRefusal,
  messageOf,
  MINUTE,
  type Plan,
  plural,
  type Reply,
  running,
  SECOND,
  unknownOutcome,
  type WriteContext,
} from "../../core/index.ts";
import { describeStatus, HOW_TO_CHECK_START } from "../format.ts";
import type { CallContext, Settings } from "../settings.ts";
import { checkCall, hasEnded, isRedialStopped } from "../store/calls.ts";
import { dial, type DialArguments, type Dialling, planCall } from "./dial.ts";

export const USUAL_ATTEMPTS = 3;
export const USUAL_INTERVAL_SECONDS = 120;
const POLL_MS = 2 * SECOND;
/** How often a pause looks whether the person has stopped the redial, perhaps from another copy of the plugin. */
const STOP_CHECK_MS = SECOND;
const LONGEST_RINGING_MS = 5 * MINUTE;
/** `canceled` is not among them: a call ends that way when somebody calls it off. */
const UNANSWERED = new Set(["busy", "no-answer", "failed"]);

export interface RedialArguments extends DialArguments {
  max_attempts?: number;
  interval_seconds?: number;
}

export interface Redial extends Dialling {
  maxAttempts: number;
  pauseMs: number;
}

interface Attempt {
  id: string;
  status: string;
  duration?: number;
}

type Outcome = "answered" | "unanswered" | "stopped" | "unclear";

export async function planRedial(args: RedialArguments, context: CallContext): Promise<Plan<Redial>> {
  const { max_attempts: maxAttempts = USUAL_ATTEMPTS, interval_seconds = USUAL_INTERVAL_SECONDS, ...call } = args;
  const pauseMs = interval_seconds * SECOND;
  const repetition = `Up to ${plural(maxAttempts, "attempt")}, with a pause of ${formatDuration(pauseMs)} between them.`;
  const plan = await planCall(call, context, repetition);
  return { ...plan, action: { ...plan.action, maxAttempts, pauseMs } };
}

function outcomeOf({ status, duration }: Attempt): Outcome | undefined {
  if (status === "in-progress") return "answered";
  if (status === "completed") return duration ? "answered" : "unclear";
  if (status === "canceled") return "stopped";
  return UNANSWERED.has(status) ? "unanswered" : undefined;
}

/** One approved run of attempts. It lives in this call alone, so nothing can resume it after a restart. */
class Run {
  readonly #redial: Redial;
  readonly #context: WriteContext<Settings>;
  readonly #attempts: Attempt[] = [];

  constructor(redial: Redial, context: WriteContext<Settings>) {
    this.#redial = redial;
    this.#context = context;
  }

  async perform(): Promise<Reply> {
    const { maxAttempts } = this.#redial;
    let started = await dial(this.#redial, this.#context, true);
    for (;;) {
      const attempt = { id: started.id, status: "queued" };
      this.#attempts.push(attempt);
      this.#reportProgress(attempt);
      try {
        const outcome = await this.#watch(attempt);
        if (outcome !== "unanswered" || this.#attempts.length >= maxAttempts) return this.#conclude(outcome, attempt);
        await this.#pause();
        if (this.#isStopped()) return this.#conclude("stopped", attempt);
      } catch (error) {
        return this.#breakOff(error, attempt);
      }
      try {
        started = await dial({ ...this.#redial, plan: undefined }, this.#context, true);
      } catch (error) {
        if (isRefusal(error)) return this.#breakOff(error, attempt);
        const doubt = "A further attempt may have been placed, so the redial stopped. Do not repeat it.";
        return this.#reply(unknownOutcome(`${doubt} ${messageOf(error)} ${HOW_TO_CHECK_START}`));
      }
    }
  }

  #isStopped(): boolean {
    return isRedialStopped(this.#context, this.#context.journalId, this.#redial.request.phone_number);
  }

  #reportProgress(attempt: Attempt): void {
    const count = `${this.#attempts.length} of ${this.#redial.maxAttempts}`;
    this.#context.progress(`Attempt ${count}: ${describeStatus(attempt)} (${attempt.id})`);
  }

  /** Keeps `attempt` up to date until it is answered or over. */
  async #watch(attempt: Attempt): Promise<Outcome> {
    const { clock, signal } = this.#context;
    const deadline = clock.now() + LONGEST_RINGING_MS;
    while (clock.now() < deadline) {
      await clock.sleep(POLL_MS, signal);
      const { status, duration } = await checkCall(this.#context, attempt.id);
      const hasChanged = status !== attempt.status;
      Object.assign(attempt, { status, duration });
      if (hasChanged) this.#reportProgress(attempt);
      const outcome = outcomeOf(attempt);
      if (outcome !== "answered" && this.#isStopped()) return "stopped";
      if (outcome) return outcome;
    }
    throw new ErrandError("still_ringing", `It was still not answered after ${formatDuration(LONGEST_RINGING_MS)}.`);
  }

  async #pause(): Promise<void> {
    const { clock, signal } = this.#context;
    const end = clock.now() + this.#redial.pauseMs;
    while (clock.now() < end && !this.#isStopped()) {
      await clock.sleep(Math.min(STOP_CHECK_MS, end - clock.now()), signal);
    }
  }

  #conclude(outcome: Outcome, last: Attempt): Reply {
    const text = {
      answered: "The call was answered, by a person or by voicemail. callmycall_get_result tells how it goes.",
      unanswered: `Nobody answered in ${plural(this.#attempts.length, "attempt")}. Ask the person before calling again.`,
      stopped: "The redial stopped: it was called off, or that number was called separately.",
      unclear: "The call completed with no time connected. It may have been picked up, so the redial stopped.",
    }[outcome];
    const isUnderWay = outcome === "answered" && !hasEnded(last);
    return this.#reply((isUnderWay ? running : completed)(text, { outcome }));
  }

  #breakOff(error: unknown, last: Attempt): Reply {
    const { aborted } = this.#context.signal;
    const text = `The redial stopped. ${aborted ? "It was cancelled." : messageOf(error)}`;
    const code = error instanceof ErrandError ? error.code : "redial_stopped";
    if (hasEnded(last)) return this.#reply(failed(code, text));
    const doubt = "The last call was not ended and may be answered, so do not repeat it. See callmycall_get_result.";
    return this.#reply(unknownOutcome(`${text} ${doubt}`));
  }

  #reply({ status, text, details }: Reply): Reply {
    const lines = this.#attempts.map((each, index) => `Attempt ${index + 1}: ${describeStatus(each)} · ${each.id}`);
    const handles = { call_id: this.#attempts.at(-1)?.id, attempts: this.#attempts.length };
    return { status, text: [text, ...lines].join("\n"), details: { ...details, ...handles } };
  }
}

export function performRedial(redial: Redial, context: WriteContext<Settings>): Promise<Reply> {
  return new Run(redial, context).perform();
}
