import type { Reader } from "../../plugins/core/replies/readers.ts";
import type { CallResult, Harness } from "./harness.ts";
import type { Scenario } from "./kit.ts";

/** Makes a scenario's scripted calls, and approves each prompt. `received` is the reply as that reader gets it. */
export async function playScenario({ steps }: Scenario, errands: Harness, reader?: Reader) {
  const results: (CallResult & { args: unknown; received: CallResult })[] = [];
  for (const { tool, args: given } of steps) {
    const args = typeof given === "function" ? given(results) : given;
    const received = await errands.call(tool, args, { reader });
    // The script takes its ids from a read's text, where code is given rows.
    const isRead = errands.runtime.offeredTools().some(({ name, effect }) => name === tool && effect === "read");
    results.push({ ...(reader === "code" && isRead ? await errands.call(tool, args) : received), args, received });
  }
  return results;
}
