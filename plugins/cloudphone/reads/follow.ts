import { ErrandError, ifStateWorks, MINUTE, SECOND, withDeadline } from "../../core/index.ts";
import { interpret } from "../client/events.ts";
import { openResultStream } from "../client/requests.ts";
import type { PhoneContext } from "../settings.ts";
import { loadTask, saveTask, type TaskRecord } from "../store.ts";
import { noSteps, stepRecorder } from "./steps.ts";

const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 5 * SECOND;
const SAVE_INTERVAL_MS = MINUTE;

export interface Observation extends TaskRecord {
  /** The stream gave a step or closed in good order during this wait. */
  showedLife: boolean;
  /** Why the last connection failed. When it is not transient, waiting longer is of no use. */
  trouble: ErrandError | undefined;
}

/** Reads one connection until the task ends or the stream does. */
async function listen(context: PhoneContext, taskId: number, seen: Observation): Promise<void> {
  const record = stepRecorder(seen.steps);
  let saveAt = 0;
  let isUnsaved = false;
  const save = (): void => {
    ifStateWorks(() => saveTask(context, taskId, seen));
    saveAt = context.clock.now() + SAVE_INTERVAL_MS;
    isUnsaved = false;
  };
  try {
    for await (const raw of openResultStream(context, taskId)) {
      const event = interpret(raw);
      seen.trouble = undefined;
      if (!event) continue;
      seen.showedLife = true;
      if ("ending" in event) {
        seen.ending = event.ending;
        return save();
      }
      for (const step of record(event.step)) {
        context.progress(step);
        isUnsaved = true;
      }
      if (isUnsaved && context.clock.now() >= saveAt) save();
    }
    seen.showedLife = true;
    seen.trouble = undefined;
  } finally {
    if (isUnsaved) save();
  }
}

/** Follows a task for up to `waitMs`, through any number of connections. A lost stream never ends the task. */
export async function followTask(outer: PhoneContext, taskId: number, waitMs: number): Promise<Observation> {
  const context = withDeadline(outer, waitMs);
  const stored = (): TaskRecord | undefined => ifStateWorks(() => loadTask(context, taskId));
  const known = stored() ?? { steps: noSteps(), ending: undefined };
  const seen: Observation = { ...known, showedLife: false, trouble: undefined };
  if (known.ending) return seen;

  let pause = SHORTEST_PAUSE_MS;
  while (!context.signal.aborted) {
    const stepsBefore = seen.steps.count;
    try {
      await listen(context, taskId, seen);
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      if (context.signal.aborted) break;
      seen.trouble = error;
      if (!error.facts.transient) break;
    }
    if (seen.ending && seen.ending.outcome !== "unconfirmed") return seen;
    // Without replay, another listener may have been given the result.
    seen.ending = stored()?.ending ?? seen.ending;
    if (seen.ending) break;
    pause = seen.steps.count > stepsBefore ? SHORTEST_PAUSE_MS : Math.min(pause * 2, LONGEST_PAUSE_MS);
    const wait = Math.min(Math.max(seen.trouble?.facts.retryAfterMs ?? 0, pause), waitMs);
    await context.clock.sleep(wait, context.signal).catch(() => undefined);
  }
  return { ...seen, ending: seen.ending ?? stored()?.ending };
}
