import { countTokens } from "gpt-tokenizer";
import { loadScenarios } from "../../test/support/kit.ts";
import { playScenario } from "../../test/support/scenario.ts";
import { type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";
import { replyTokens } from "../tokens.ts";

/** What each everyday request takes with a scripted model: its calls, their arguments and replies, and the prompts. */
export async function measure(): Promise<Figure[]> {
  const costs = [];
  for (const { kit, scenarios } of await loadScenarios()) {
    for (const scenario of scenarios) {
      const play = async (world, errands, worlds) => {
        await scenario.arrange?.(world, worlds, errands);
        const results = await playScenario(scenario, errands);
        scenario.check({ world, worlds, answer: results.at(-1)?.text ?? "" });
        return results;
      };
      const results = await withWorld(kit, play, {}, { skipsWaits: true });
      const tokens = results.reduce((sum, each) => sum + countTokens(JSON.stringify(each.args)) + replyTokens(each), 0);
      costs.push({ scenario, tokens, calls: results.length, prompts: results.filter(({ prompt }) => prompt).length });
    }
  }
  const all = `${costs.length} everyday requests`;
  return [
    ...costs.map(({ scenario, tokens, calls, prompts }) => ({
      name: `${JSON.stringify(scenario.request)} (calls ${calls}, prompts ${prompts})`,
      unit: "tokens",
      value: tokens,
      atMost: { value: 2000 },
    })),
    {
      name: `${all}: the median`,
      unit: "tokens",
      value: median(costs.map(({ tokens }) => tokens)),
      atMost: { value: 500 },
    },
    {
      name: `${all}: the most calls`,
      unit: "calls",
      value: Math.max(...costs.map(({ calls }) => calls)),
      atMost: { value: 3 },
    },
    {
      name: `${all}: the most prompts`,
      unit: "prompts",
      value: Math.max(...costs.map(({ prompts }) => prompts)),
      atMost: { value: 1 },
    },
  ];
}
