import { lockLine } from "../format.ts";
import { glanceAt } from "../reads/listen.ts";
import type { CloudPhoneContext } from "../settings.ts";
import { heldLocks } from "../store/locks.ts";

/** `/errands stop`. The service has no way to cancel a task, so this only names what goes on. */
export async function stop(context: CloudPhoneContext): Promise<string[]> {
  const taskIds = heldLocks(context).flatMap(({ taskId }) => taskId ?? []);
  await glanceAt(context, taskIds);
  return heldLocks(context).map(
    (lock) => `A phone task cannot be stopped, and may still be acting. ${lockLine(lock, context.clock.now())}.`,
  );
}
