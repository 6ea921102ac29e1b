import { oneLine } from "../../core/index.ts";
import type { TaskSteps } from "../model.ts";

const MAX_STEP_LENGTH = 300;
/** Enough of a task's opening to tell a replay from new steps that happen to read the same. */
const MAX_OPENING_STEPS = 64;
const MAX_LATEST_STEPS = 60;

/**
 * Records the steps of one connection, and returns those that are new. The service may or may not replay a task
 * from its start, so steps that match the opening are held back until it is clear which.
 */
export function stepRecorder(steps: TaskSteps): (text: string) => string[] {
  const known = steps.count;
  let replayed = 0;
  let mayBeReplay = true;

  return (text) => {
    const step = oneLine(text.slice(0, 4 * MAX_STEP_LENGTH), MAX_STEP_LENGTH);
    if (mayBeReplay && replayed < known && (replayed >= MAX_OPENING_STEPS || steps.opening[replayed] === step)) {
      replayed += 1;
      return [];
    }
    const heldBack = mayBeReplay && replayed < known ? steps.opening.slice(0, replayed) : [];
    mayBeReplay = false;
    const fresh = [...heldBack, step];
    steps.count += fresh.length;
    steps.opening.push(...fresh.slice(0, MAX_OPENING_STEPS - steps.opening.length));
    steps.latest.push(...fresh);
    steps.latest.splice(0, steps.latest.length - MAX_LATEST_STEPS);
    return fresh;
  };
}
