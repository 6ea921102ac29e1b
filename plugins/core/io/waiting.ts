import type { Context } from "../service/context.ts";
import { timeoutSignal } from "./clock.ts";

export interface Polling<Seen> {
  isDone: (seen: Seen) => boolean;
  /** The pause between two looks, or a function of how many there have been. */
  everyMs: number | ((looks: number) => number);
  /** The last look is made when this time is up. */
  forMs: number;
}

/** Looks at once, and again until something holds or the time is up. Resolves to what it last saw. */
export async function pollUntil<Seen>(
  { clock, signal }: Pick<Context, "clock" | "signal">,
  look: () => Promise<Seen> | Seen,
  { isDone, everyMs, forMs }: Polling<Seen>,
): Promise<Seen> {
  const deadline = clock.elapsed() + forMs;
  for (let looks = 1; ; looks += 1) {
    const seen = await look();
    const left = deadline - clock.elapsed();
    if (isDone(seen) || left <= 0) return seen;
    await clock.sleep(Math.ceil(Math.min(typeof everyMs === "number" ? everyMs : everyMs(looks), left)), signal);
  }
}

/** The same context, with a signal that also fires after `ms`, and no more time left than that. */
export function withDeadline<Scoped extends Pick<Context, "signal" | "clock" | "timeLeft">>(
  context: Scoped,
  ms: number,
): Scoped {
  const { clock, signal, timeLeft } = context;
  const deadline = clock.elapsed() + ms;
  return {
    ...context,
    signal: AbortSignal.any([signal, timeoutSignal(ms)]),
    timeLeft: () => Math.min(timeLeft(), Math.max(deadline - clock.elapsed(), 0)),
  };
}
