import { MINUTE } from "../../core/index.ts";
import { describeEnding } from "../format.ts";
import { listenTo, STORE_CHECK_MS } from "../reads/listen.ts";
import type { CloudPhoneContext } from "../settings.ts";
import { loadTask } from "../store/tasks.ts";

/** As long as the service keeps a stream open: an ending that comes between two looks may be lost. */
const LISTEN_MS = 5 * MINUTE;
const MAX_QUOTE_LENGTH = 300;

/** The message for the chat that asked, once the task that `taskName` named has ended or gone silent. */
export async function follow(subject: string, context: CloudPhoneContext): Promise<string | undefined> {
  const taskId = Number(subject.split(" ").at(-1));
  const { ending, trouble } = await listenTo(context, taskId, LISTEN_MS);
  const { deviceName, lockedUntil = 0 } = loadTask(context, taskId) ?? {};
  const title = `Phone ${subject}${deviceName ? ` on ${deviceName}` : ""}`;
  if (ending) {
    // A tool that is waiting for the same task tells the outcome itself, and needs a moment to notice it.
    await context.clock.sleep(2 * STORE_CHECK_MS, context.signal);
    return `${title} has ended. ${describeEnding(ending, MAX_QUOTE_LENGTH)}`;
  }
  if (lockedUntil < context.clock.now()) {
    return `${title} has gone silent, so how it ended is not known. Ask for a screenshot before repeating it.`;
  }
  if (trouble) throw trouble;
  return undefined;
}
