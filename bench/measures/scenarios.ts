import { countTokens } from "gpt-tokenizer";
import type { CallResult } from "../../test/support/harness.ts";
import { loadScenarios } from "../../test/support/kit.ts";
import { playScenario } from "../../test/support/scenario.ts";
import { type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";
import { replyTokens } from "../tokens.ts";

const MODES = [
  { mode: "in Code Mode", reader: "code", tokensOf: ({ details }: CallResult) => countTokens(JSON.stringify(details)) },
  { mode: "under Tool Search", reader: "search", tokensOf: replyTokens },
] as const;

/** What each everyday request takes with a scripted model: its calls, their arguments and replies, and the prompts. */
async function measureIn({ mode, reader, tokensOf }: (typeof MODES)[number]): Promise<Figure[]> {
  const costs: { tokens: number; calls: number; prompts: number }[] = [];
  for (const { kit, scenarios } of await loadScenarios()) {
    for (const scenario of scenarios) {
      const play = async (world, errands, worlds) => {
        await scenario.arrange?.(world, worlds, errands);
        const results = await playScenario(scenario, errands, reader);
        scenario.check({ world, worlds, answer: results.at(-1)?.text ?? "" });
        return results;
      };
      const results = await withWorld(kit, play, {}, { skipsWaits: true });
      const tokens = results.reduce(
        (sum, { args, received }) => sum + countTokens(JSON.stringify(args)) + tokensOf(received),
        0,
      );
      costs.push({ tokens, calls: results.length, prompts: results.filter(({ prompt }) => prompt).length });
    }
  }
  const all = `${costs.length} everyday requests ${mode}`;
  const most = (unit: "tokens" | "calls" | "prompts", limit: number): Figure => {
    return {
      name: `${all}: the most ${unit}`,
      unit,
      value: Math.max(...costs.map((cost) => cost[unit])),
      atMost: { value: limit },
    };
  };
  return [
    {
      name: `${all}: the median`,
      unit: "tokens",
      value: median(costs.map(({ tokens }) => tokens)),
      atMost: { value: 500 },
    },
    most("tokens", 2000),
    most("calls", 3),
    most("prompts", 1),
  ];
}

export async function measure(): Promise<Figure[]> {
  return (await Array.fromAsync(MODES, measureIn)).flat();
}
