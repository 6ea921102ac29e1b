import { createBreather, ErrandError, formatDuration } from "../../core/index.ts";
import type { GoogleMessagesContext } from "../settings.ts";

/** `node:sqlite` is synchronous, so long reads go a row at a time and hand the event loop back between slices. */
export interface Pace {
  /** A pause, when one is due. It rejects once the call is cancelled or out of time. */
  breathe(): Promise<void> | undefined;
  map<Item, Result>(items: Iterable<Item>, convert: (item: Item) => Result): Promise<Result[]>;
}

export function createPace(context: GoogleMessagesContext): Pace {
  const { clock, settings, settingsPath } = context;
  const deadline = clock.elapsed() + settings.timeoutMs;
  const checkTime = (): void => {
    if (clock.elapsed() <= deadline) return;
    const limit = `${formatDuration(settings.timeoutMs)} (${settingsPath}.timeoutMs)`;
    throw new ErrandError("timeout", `Reading the archive took over ${limit}. Narrow it by chat or dates.`);
  };
  const breather = createBreather(context);
  const breathe = (): Promise<void> | undefined => breather()?.then(checkTime);
  return {
    breathe,
    async map(items, convert) {
      const results = [];
      for (const item of items) {
        results.push(convert(item));
        const pause = breathe();
        if (pause) await pause;
      }
      return results;
    },
  };
}
