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

/** After its deadline, a service has this long to answer with what it has read so far. */
const GRACE_MS = 300;
const MAX_REASON_LENGTH = 240;

/** A service that was slow or broken. */
export interface Absence {
  service: Service;
  reason: string;
}

export interface PeerAnswers<Answer> {
  answers: { service: Service; answer: Answer }[];
  absent: Absence[];
}

/** Rejects when the signal fires, so that even a service that ignores its deadline cannot hold up the others. */
function untilAborted<Answer>(work: Promise<Answer>, signal: AbortSignal): Promise<Answer> {
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(new Error("No answer in time"));
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    void work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

/**
 * Asks every service side by side, each under its own deadline. `ask` gives nothing for one that has no answer. Those
 * that were `absent` earlier in the call stay so, and are not waited for again.
 */
export async function askPeers<Answer>(
  context: OverviewContext,
  ask: (peer: Context) => Promise<Answer> | undefined,
  absent: Absence[] = [],
): Promise<PeerAnswers<Answer>> {
  const timeoutMs = Math.min(context.settings.timeoutMs, context.timeLeft() - GRACE_MS);
  const peers = context.peers().filter((peer) => !absent.some(({ service }) => service.id === peer.service.id));
  const outcomes = await Promise.all(
    peers.map(async (unbounded) => {
      const peer = withDeadline(unbounded, timeoutMs);
      const { service } = peer;
      try {
        const work = ask(peer);
        return (
          work && { service, answer: await untilAborted(work, withDeadline(context, timeoutMs + GRACE_MS).signal) }
        );
      } catch (error) {
        const late = `It gave no answer within ${formatDuration(Math.max(timeoutMs, 0))}.`;
        return { service, reason: peer.signal.aborted ? late : replyForError(error).text };
      }
    }),
  );
  throwIfAborted(context.signal);
  const result: PeerAnswers<Answer> = { answers: [], absent: [...absent] };
  for (const outcome of outcomes) {
    if (outcome?.reason !== undefined) result.absent.push(outcome);
    else if (outcome) result.answers.push(outcome);
  }
  return result;
}

export function absenceLines(absent: Absence[], consequence = "is not included"): string[] {
  return absent.map(({ service, reason }) => `${service.title} ${consequence}. ${oneLine(reason, MAX_REASON_LENGTH)}`);
}

export function absenceDetails(absent: Absence[]): Details {
  return absent.length > 0 ? { partial: true, unavailable: absent.map(({ service }) => service.id) } : {};
}

/** The failure to report when not one service answered, since silence must not read as "nothing there". */
export function noAnswer(absent: Absence[]): Reply {
  const reasons = absenceLines(absent).join(" ") || "None of them is set up: errands_status says what each needs.";
  return failed("no_service", `No service answered. ${reasons}`, absenceDetails(absent));
}
