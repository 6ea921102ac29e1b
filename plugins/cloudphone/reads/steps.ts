import { oneLine } from "../../core/index.ts";

const LONGEST_STEP = 300;
/** Enough of a task's opening to tell a replay from new steps that happen to read the same. */
const OPENING_STEPS = 64;
const LATEST_STEPS = 60;

/** What is remembered of a task's steps. Its size does not grow with their number. */
export interface Steps {
  count: number;
  opening: string[];
  latest: string[];
}

export function noSteps(): Steps {
  return { count: 0, opening: [], latest: [] };
}

/**
 * Records the steps of one connection, and returns those that are new. The service may or may not replay a task
 * from its start, so steps that match the opening are held back until it is clear which.
 */
export function stepRecorder(steps: Steps): (text: string) => string[] {
  const known = steps.count;
  let replayed = 0;
  let mayBeReplay = true;

  return (text) => {
    const step = oneLine(text.slice(0, 4 * LONGEST_STEP), LONGEST_STEP);
    if (mayBeReplay && replayed < known && (replayed >= OPENING_STEPS || steps.opening[replayed] === step)) {
      replayed += 1;
      return [];
    }
    const heldBack = mayBeReplay && replayed < known ? steps.opening.slice(0, replayed) : [];
    mayBeReplay = false;
    const fresh = [...heldBack, step];
    steps.count += fresh.length;
    steps.opening.push(...fresh.slice(0, OPENING_STEPS - steps.opening.length));
    steps.latest.push(...fresh);
    steps.latest.splice(0, steps.latest.length - LATEST_STEPS);
    return fresh;
  };
}
