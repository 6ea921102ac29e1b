// npm run eval [-- words]: a real model tries the everyday requests in a real gateway, against stand-ins.
import { messageOf } from "../plugins/core/index.ts";
import type { Gateway } from "../test/host/gateway.ts";
import { startStage } from "../test/host/stage.ts";
import { createHarness } from "../test/support/harness.ts";
import { type Kit, loadScenarios, type Scenario } from "../test/support/kit.ts";
import { type Model, MODEL_HELP, modelFromEnvironment, prefersCodeMode, useModel } from "./model.ts";

/** One request from a person who approves every prompt and answers no question. */
async function converse(
  gateway: Gateway,
  { request, prompts: due }: Scenario,
): Promise<{ answer: string; cost: string }> {
  const { prompts, sessionKey } = await gateway.ask({ request, steps: [] });
  const { messages } = await gateway.request("chat.history", { sessionKey });
  const own = messages.filter(({ role, usage }) => role === "assistant" && usage);
  const tokens = own.reduce((sum: number, { usage }) => sum + usage.totalTokens, 0);
  const answer = (own.at(-1)?.content ?? []).map(({ text = "" }) => text).join("");
  return { answer, cost: `requests ${own.length}, prompts ${prompts.length} (script ${due}), tokens ${tokens}` };
}

/** Each scenario has a gateway of its own, since it needs fresh stand-ins and an empty journal. */
async function attempt(model: Model, kit: Kit, scenario: Scenario): Promise<{ problem?: string; cost?: string }> {
  const kits = [kit, ...(kit.companions ?? [])];
  const { gateway, worlds, sections, stop } = await startStage(kits, (config) => useModel(config, model));
  const { stateDir: folder, workspace } = gateway.home;
  const errands = createHarness({ services: kits.map(({ service }) => service), config: sections, folder, workspace });
  let cost: string | undefined;
  try {
    const world = worlds.get(kit.service.id);
    await scenario.arrange?.(world, worlds, errands);
    const outcome = await converse(gateway, scenario);
    cost = outcome.cost;
    scenario.check({ world, worlds, answer: outcome.answer });
    return { cost };
  } catch (error) {
    return { problem: messageOf(error).split("\n")[0], cost };
  } finally {
    errands.close();
    await stop();
  }
}

const model = modelFromEnvironment();
if (!model) {
  console.error(MODEL_HELP);
  process.exit(2);
}

console.log(
  `${model.id} works ${prefersCodeMode(model.id) ? "in Code Mode" : "under Tool Search"}, as the host would have it.\n`,
);
const wanted = process.argv.slice(2).join(" ").toLowerCase();
const tally = { passed: 0, failed: 0 };
for (const { kit, scenarios } of await loadScenarios()) {
  for (const scenario of scenarios.filter(({ request }) => request.toLowerCase().includes(wanted))) {
    const { problem, cost } = await attempt(model, kit, scenario);
    const verdict = problem === undefined ? "passed" : "failed";
    tally[verdict] += 1;
    console.log([`${verdict} ${scenario.request}`, cost, problem].filter(Boolean).join("\n       "));
  }
}
console.log(`\n${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
