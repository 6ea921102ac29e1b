import { type Clock, timeoutSignal } from "./clock.ts";

/** What a call has to wait with. */
export interface Timing {
  readonly signal: AbortSignal;
  readonly clock: Clock;
  /** Milliseconds until a long tool must return, since the host cuts one in an agent turn. Otherwise infinite. */
  readonly timeLeft: () => number;
}

export interface Polling<Seen> {
  isDone: (seen: Seen) => boolean;
  /** The pause between two looks, or a function of how many there have been. */
  everyMs: number | ((looks: number) => number);
  /** The last look is made when this time is up. */
  forMs: number;
}

/** Looks at once, and again until something holds or the time is up. Resolves to what it last saw. */
export async function pollUntil<Seen>(
  { clock, signal }: Pick<Timing, "clock" | "signal">,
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
export function withDeadline<Scoped extends Timing>(context: Scoped, ms: number): Scoped {
  const { clock, signal, timeLeft } = context;
  const deadline = clock.elapsed() + ms;
  return {
    ...context,
    signal: AbortSignal.any([signal, timeoutSignal(ms)]),
    timeLeft: () => Math.min(timeLeft(), Math.max(deadline - clock.elapsed(), 0)),
  };
}
