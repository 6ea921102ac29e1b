import { type Breathe, createBreather, ErrandError, formatDuration } from "../../core/index.ts";
import type { GoogleMessagesContext } from "../settings.ts";

/** `node:sqlite` is synchronous, so a long read awaits this between slices. It rejects once the call is out of time. */
export function createPace(context: GoogleMessagesContext): Breathe {
  const { clock, settings, settingsPath } = context;
  const deadline = clock.elapsed() + settings.timeoutMs;
  const breathe = createBreather(context);
  return async () => {
    await breathe();
    if (clock.elapsed() <= deadline) return;
    const limit = `${formatDuration(settings.timeoutMs)} (${settingsPath}.timeoutMs)`;
    throw new ErrandError("timeout", `Reading the archive took over ${limit}. Narrow it by chat or dates.`);
  };
}
