import type { CallResult, Harness } from "./harness.ts";
import type { Scenario } from "./kit.ts";

/** Makes a scenario's scripted calls, and approves each prompt. */
export async function playScenario({ steps }: Scenario, errands: Harness) {
  const results: (CallResult & { args: unknown })[] = [];
  for (const step of steps) {
    const args = typeof step.args === "function" ? step.args(results) : step.args;
    results.push({ ...(await errands.call(step.tool, args)), args });
  }
  return results;
}
