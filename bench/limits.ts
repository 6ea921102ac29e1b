import type { Harness } from "../test/support/harness.ts";
import type { World } from "../test/support/kit.ts";

/** How to push one tool to its stated limits. */
export interface Load<State extends World = any> {
  /** What is at its limit, such as "300 tasks". */
  limit: string;
  /** Fills a fresh world, and gives the arguments. `share` is 1 at the limit and 0.1 at a tenth of it. */
  prepare(share: number, world: State, errands: Harness, worlds: Map<string, any>): unknown;
  /** Laid over the stand-in's settings, such as to lift a pace. */
  settings?: Record<string, unknown>;
}

/** A file in `limits/` exports one for each of a service's tools, as `loads`. */
export type Loads<State extends World = any> = Record<string, Load<State>>;
