import { ErrandError, ifStateWorks, MINUTE, pollUntil, SECOND, withDeadline } from "../../core/index.ts";
import { interpret } from "../client/events.ts";
import { openResultStream } from "../client/requests.ts";
import { noSteps, type TaskRecord } from "../model.ts";
import type { CloudPhoneContext } from "../settings.ts";
import { loadTask, saveTask } from "../store/tasks.ts";
import { stepRecorder } from "./steps.ts";

const MIN_PAUSE_MS = 100;
const MAX_PAUSE_MS = 5 * SECOND;
const SAVE_EVERY_MS = MINUTE;
const GLANCE_MS = SECOND;
/** How often a listener looks whether another has been given the ending. */
export const STORE_CHECK_MS = SECOND;

export interface TaskObservation extends TaskRecord {
  /** The stream gave a step or closed in good order during this wait. */
  showedLife: boolean;
  /** Why the last connection failed. When it is not transient, waiting longer is of no use. */
  trouble: ErrandError | undefined;
}

function trySave(context: CloudPhoneContext, taskId: number, seen: TaskRecord): boolean {
  const save = (): true => {
    saveTask(context, taskId, seen);
    return true;
  };
  return context.store.ifFree(save) ?? false;
}

/** The service may never send an ending again, so a locked state file is waited for, past the deadline too. */
async function saveEnding(context: CloudPhoneContext, taskId: number, seen: TaskRecord): Promise<void> {
  const patient = { clock: context.clock, signal: new AbortController().signal };
  await pollUntil(patient, () => trySave(context, taskId, seen), { isDone: Boolean, everyMs: 50, forMs: SECOND });
}

/** Reads one connection until the task ends or the stream does. */
async function readConnection(context: CloudPhoneContext, taskId: number, seen: TaskObservation): Promise<void> {
  const record = stepRecorder(seen.steps);
  let savedCount = seen.steps.count;
  let saveAt = 0;
  const saveSteps = (): void => {
    if (seen.steps.count === savedCount) return;
    if (trySave(context, taskId, seen)) savedCount = seen.steps.count;
    saveAt = context.clock.elapsed() + SAVE_EVERY_MS;
  };
  try {
    for await (const raw of openResultStream(context, taskId)) {
      const event = interpret(raw);
      seen.trouble = undefined;
      if (!event) continue;
      seen.showedLife = true;
      if ("ending" in event) {
        seen.ending = event.ending;
        break;
      }
      for (const step of record(event.step)) context.progress(step);
      if (context.clock.elapsed() >= saveAt) saveSteps();
    }
    seen.showedLife = true;
    seen.trouble = undefined;
  } finally {
    if (seen.ending) await saveEnding(context, taskId, seen);
    else saveSteps();
  }
}

async function readUntilEnding(context: CloudPhoneContext, taskId: number, seen: TaskObservation): Promise<void> {
  const { clock, signal, timeLeft } = context;
  let pause = MIN_PAUSE_MS;
  do {
    const stepsBefore = seen.steps.count;
    try {
      await readConnection(context, taskId, seen);
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      if (signal.aborted) return;
      seen.trouble = error;
      if (!error.facts.transient) return;
    }
    if (seen.ending) return;
    pause = seen.steps.count > stepsBefore ? MIN_PAUSE_MS : Math.min(pause * 2, MAX_PAUSE_MS);
    const wait = Math.min(Math.max(seen.trouble?.facts.retryAfterMs ?? 0, pause), Math.ceil(timeLeft()));
    await clock.sleep(wait, signal).catch(() => undefined);
  } while (!signal.aborted && timeLeft() > 0);
}

/** Listens to a task for up to `waitMs`, through any number of connections. A lost stream never ends the task. */
export async function listenTo(context: CloudPhoneContext, taskId: number, waitMs: number): Promise<TaskObservation> {
  const stored = (): TaskRecord | undefined => ifStateWorks(() => loadTask(context, taskId));
  const { steps = noSteps(), ending } = stored() ?? {};
  const seen: TaskObservation = { steps, ending, showedLife: false, trouble: undefined };
  if (ending) return seen;

  // A service that does not replay may give the ending to another listener alone.
  const heardElsewhere = new AbortController();
  const timer = setInterval(() => stored()?.ending && heardElsewhere.abort(), STORE_CHECK_MS);
  const signal = AbortSignal.any([context.signal, heardElsewhere.signal]);
  try {
    await readUntilEnding(withDeadline({ ...context, signal }, waitMs), taskId, seen);
  } finally {
    clearInterval(timer);
  }
  return { ...seen, ending: stored()?.ending ?? seen.ending };
}

/** Tasks that nobody waited for may long since have ended. */
export async function glanceAt(context: CloudPhoneContext, taskIds: number[]): Promise<void> {
  const quiet = { ...context, progress: () => undefined };
  await Promise.all(taskIds.map((taskId) => listenTo(quiet, taskId, GLANCE_MS)));
}
