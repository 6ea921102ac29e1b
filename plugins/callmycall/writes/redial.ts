import {
  completed,
  ErrandError,
  failed,
  formatClock,
  formatDuration,
  hasCode,
  isRefusal,
  joinParts,
  messageOf,
  MINUTE,
  type Plan,
  plural,
  pollUntil,
  type Reply,
  running,
  SECOND,
  unknownOutcome,
  type WriteContext,
} from "../../core/index.ts";
import { describeStatus, explainEnding, HOW_TO_CHECK_START, WILL_REPORT } from "../format.ts";
import { type CallState, hasDropped, hasEnded } from "../model.ts";
import { checkCall, timeToWait, withinTurn } from "../reads/status.ts";
import type { CallMyCallContext, Settings } from "../settings.ts";
import { isRedialStopped } from "../store/calls.ts";
import { dial, type DialArguments, type Dialling, planCall } from "./dial.ts";

export const DEFAULT_ATTEMPTS = 3;
export const DEFAULT_INTERVAL_SECONDS = 120;
const POLL_MS = 2 * SECOND;
/** How often a pause looks whether the person has stopped the redial, perhaps from another copy of the plugin. */
const STOP_CHECK_MS = SECOND;
const MAX_RINGING_MS = 5 * MINUTE;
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

interface RedialAttempt extends CallState {
  id: string;
  /** `reportBack` will tell the chat how it ended, unless this tool does. */
  isFollowed: boolean;
}

type RedialOutcome = "answered" | "unanswered" | "stopped" | "unclear" | "out_of_time";

export async function planRedial(args: RedialArguments, context: CallMyCallContext): Promise<Plan<Redial>> {
  const { max_attempts: maxAttempts = DEFAULT_ATTEMPTS, interval_seconds = DEFAULT_INTERVAL_SECONDS, ...call } = args;
  const pauseMs = interval_seconds * SECOND;
  const plan = await planCall(call, context, {
    line: `Up to ${plural(maxAttempts, "attempt")}, with a pause of ${formatDuration(pauseMs)} between them.`,
    delaysMs: Array.from({ length: maxAttempts - 1 }, (_, index) => (index + 1) * (pauseMs + MAX_RINGING_MS)),
  });
  return { ...plan, action: { ...plan.action, maxAttempts, pauseMs } };
}

function outcomeOf(call: CallState): RedialOutcome | undefined {
  const { status, duration } = call;
  if (status === "in-progress" || hasDropped(call)) return "answered";
  if (status === "completed") return duration ? "answered" : "unclear";
  if (status === "canceled") return "stopped";
  return UNANSWERED.has(status) ? "unanswered" : undefined;
}

/** One approved series of attempts. It lives in this call alone, so nothing can resume it after a restart. */
class Redialler {
  readonly #redial: Redial;
  readonly #context: WriteContext<Settings>;
  readonly #attempts: RedialAttempt[] = [];

  constructor(redial: Redial, context: WriteContext<Settings>) {
    this.#redial = redial;
    this.#context = context;
  }

  async perform(): Promise<Reply> {
    const { following } = this.#context;
    let attempt = await this.#dial();
    for (;;) {
      const last = attempt;
      try {
        const outcome = await following.during(last.id, () => this.#seeThrough(last));
        if (outcome) return this.#conclude(outcome, last);
      } catch (error) {
        return this.#breakOff(error, last);
      }
      following.finish(last.id);
      try {
        attempt = await this.#dial();
      } catch (error) {
        if (hasCode(error, "redial_stopped")) return this.#conclude("stopped", last);
        if (isRefusal(error)) return this.#breakOff(error, last);
        const doubt = "A further attempt may have been placed, so the redial stopped. Do not repeat it.";
        return this.#reply(unknownOutcome(`${doubt} ${messageOf(error)} ${HOW_TO_CHECK_START}`));
      }
    }
  }

  async #dial(): Promise<RedialAttempt> {
    const plan = this.#attempts.length === 0 ? this.#redial.plan : undefined;
    const { id, isFollowed } = await dial({ ...this.#redial, plan }, this.#context, true);
    const attempt = { id, isFollowed, status: "queued" };
    this.#attempts.push(attempt);
    this.#reportProgress(attempt);
    return attempt;
  }

  /** Waits out an attempt and the pause after it. Resolves to nothing when the next is due. */
  async #seeThrough(attempt: RedialAttempt): Promise<RedialOutcome | undefined> {
    const { maxAttempts, pauseMs } = this.#redial;
    const outcome = await this.#watch(attempt);
    if (outcome !== "unanswered" || this.#attempts.length >= maxAttempts) return outcome;
    // A start that the host cut short would be left in doubt.
    if (timeToWait(this.#context) < pauseMs + this.#context.settings.timeoutMs) return "out_of_time";
    this.#reportProgress(attempt, `Next in ${formatDuration(pauseMs)}.`);
    const pause = { isDone: Boolean, everyMs: STOP_CHECK_MS, forMs: pauseMs };
    return (await pollUntil(this.#context, () => this.#isStopped(), pause)) ? "stopped" : undefined;
  }

  /** Keeps `attempt` up to date until it is answered or over. */
  async #watch(attempt: RedialAttempt): Promise<RedialOutcome> {
    const context = withinTurn(this.#context);
    const look = async (): Promise<RedialOutcome | undefined> => {
      const { status, duration, wasConnected } = await checkCall(context, attempt.id);
      const hasChanged = status !== attempt.status;
      Object.assign(attempt, { status, duration, wasConnected });
      if (hasChanged) this.#reportProgress(attempt);
      const outcome = outcomeOf(attempt);
      return outcome !== "answered" && this.#isStopped() ? "stopped" : outcome;
    };
    await context.clock.sleep(Math.min(POLL_MS, timeToWait(context)), context.signal);
    const forMs = Math.min(MAX_RINGING_MS, timeToWait(context));
    const outcome = await pollUntil(context, look, { isDone: Boolean, everyMs: POLL_MS, forMs });
    if (outcome || forMs < MAX_RINGING_MS) return outcome ?? "out_of_time";
    throw new ErrandError("still_ringing", `It was still not answered after ${formatDuration(MAX_RINGING_MS)}.`);
  }

  #isStopped(): boolean {
    const context = this.#context;
    return context.isStopped() || isRedialStopped(context, context.journalId, this.#redial.request.phone_number);
  }

  #reportProgress(attempt: RedialAttempt, next?: string): void {
    const count = `${this.#attempts.length} of ${this.#redial.maxAttempts}`;
    this.#context.progress(joinParts([`Attempt ${count}: ${describeStatus(attempt)} (${attempt.id})`, next], ". "));
  }

  #howToGoOn(last: RedialAttempt): string {
    const { clock, timeZone } = this.#context;
    const left = this.#redial.maxAttempts - this.#attempts.length;
    const due = formatClock(clock.now() + this.#redial.pauseMs, timeZone);
    const text = [
      "This turn has no time for more, so the redial stopped.",
      !hasEnded(last) && "The last attempt was still ringing when last seen: wait with callmycall_get_result.",
      left > 0 && `To go on, call again with max_attempts ${left}, from ${due}. The person approves that afresh.`,
    ];
    return joinParts(text, " ");
  }

  #conclude(outcome: RedialOutcome, last: RedialAttempt): Reply {
    const text = {
      answered: joinParts(
        [
          "The call was answered, by a person or by voicemail.",
          !hasEnded(last) && "It had not ended when last seen.",
          hasDropped(last) && explainEnding(last),
          "callmycall_get_result tells how it goes.",
        ],
        " ",
      ),
      unanswered: `Nobody answered in ${plural(this.#attempts.length, "attempt")}. Ask the person before calling again.`,
      stopped: "The redial stopped: it was called off, or that number was called separately.",
      unclear: "The call completed with no time connected. It may have been picked up, so the redial stopped.",
      out_of_time: this.#howToGoOn(last),
    }[outcome];
    if (outcome === "stopped" || hasEnded(last)) return this.#reply(completed(text, { outcome }));
    const reply = this.#reply(running(joinParts([text, last.isFollowed && WILL_REPORT], " "), { outcome }));
    return { ...reply, recordAs: "running" };
  }

  #breakOff(error: unknown, last: RedialAttempt): Reply {
    const { aborted } = this.#context.signal;
    const text = `The redial stopped. ${aborted ? "It was cancelled." : messageOf(error)}`;
    const code = error instanceof ErrandError ? error.code : "redial_stopped";
    if (hasEnded(last)) return this.#reply(failed(code, text));
    const doubt = "The last call was not ended and may be answered, so do not repeat it. See callmycall_get_result.";
    return this.#reply(unknownOutcome(`${text} ${doubt}`));
  }

  #reply({ status, text, details }: Reply): Reply {
    const { following, signal } = this.#context;
    const last = this.#attempts.at(-1);
    if (last && hasEnded(last) && !signal.aborted) following.finish(last.id);
    const lines = this.#attempts.map((each, index) => `Attempt ${index + 1}: ${describeStatus(each)} · ${each.id}`);
    const handles = { call_id: last?.id, attempts: this.#attempts.length };
    return { status, text: [text, ...lines].join("\n"), details: { ...details, ...handles } };
  }
}

export function performRedial(redial: Redial, context: WriteContext<Settings>): Promise<Reply> {
  return new Redialler(redial, context).perform();
}
