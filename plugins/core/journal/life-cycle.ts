// The states of a write, and every way from one to another.
import type { Reply } from "../replies/reply.ts";

/** It is known how the write ended. `partial`: some of it took effect. `failed`: provably none did. */
export type Ending = "completed" | "partial" | "failed";

/**
 * - `started`: its intent is on disk, and its call has not returned.
 * - `running`: the service took it, and what it set going, such as a phone call, has not been seen to end.
 * - `unknown`: it may have taken effect.
 */
export type WriteState = "started" | "running" | "unknown" | Ending;

/** Who says that a write is now in another state. */
export type Witness = "call" | "service" | "looking" | "person";

const ENDINGS = ["completed", "partial", "failed"] as const;

const TRANSITIONS: Record<Witness, { from: readonly WriteState[]; to: readonly WriteState[] }> = {
  /** The call that made the write, as it returns. */
  call: { from: ["started"], to: ["running", "unknown", ...ENDINGS] },
  /** What the write set going has ended or got stuck, or a later call has carried it on. */
  service: { from: ["running", "unknown", ...ENDINGS], to: ["unknown", ...ENDINGS] },
  /** Errands found proof at the service. */
  looking: { from: ["unknown"], to: ENDINGS },
  person: { from: ["unknown"], to: ENDINGS },
};

export function mayMove(from: WriteState, to: WriteState, witness: Witness): boolean {
  return TRANSITIONS[witness].from.includes(from) && TRANSITIONS[witness].to.includes(to);
}

/** Nobody can yet say whether the write took effect. */
export function isUnresolved(state: WriteState): boolean {
  return state === "started" || state === "unknown";
}

/** Some or all of the write is known to have happened. */
export function hasTakenEffect(state: WriteState): boolean {
  return state !== "failed" && !isUnresolved(state);
}

/** The state that a write's own reply leaves it in. `mayHaveActed`: one of its requests was not refused. */
export function stateAfter({ status, recordAs }: Reply, mayHaveActed: boolean): WriteState {
  if (recordAs) return recordAs;
  if (status === "completed" || status === "running") return "completed";
  if (status === "unknown") return "unknown";
  return mayHaveActed ? "partial" : "failed";
}

/** The ending that a look at the service proves. */
export function endingSeen({ status, details }: Reply): Ending {
  if (status === "completed") return "completed";
  return details.partial === true ? "partial" : "failed";
}
