import { countTokens } from "gpt-tokenizer";
import { SENTENCE_AND_UNDO } from "../../test/groups/errands.ts";
import { MODES, startStage } from "../../test/host/stage.ts";
import { AGENTS, tokensAdded } from "../../test/host/tokens.ts";
import { loadKits } from "../../test/support/kit.ts";
import type { Figure } from "../figure.ts";

/** What the real host sends a model, with every service set up. */
async function measureIn(mode: keyof typeof MODES): Promise<Figure[]> {
  const { gateway, stop } = await startStage(await loadKits({ all: true }), (config) => {
    Object.assign(config, { tools: MODES[mode], agents: { entries: AGENTS } });
  });
  try {
    const added = await tokensAdded(gateway);
    const [errand] = SENTENCE_AND_UNDO;
    // A model looks up the tools that it is not offered by name.
    const names = ["errands_do", "beeper_send_message", "quire_create_task", "beeper_archive_chat"];
    const lookUps = {
      "Code Mode": [
        {
          tool: "exec",
          args: {
            title: "Look up",
            code: `return await Promise.all([${names.join()}].map((tool) => tool.describe()));`,
          },
        },
      ],
      "Tool Search": names.map((id) => ({ tool: "tool_describe", args: { id } })),
      "direct calls": [],
    }[mode];
    const sent: number[] = [];
    const { model } = gateway;
    model.onRequest = () => void sent.push(countTokens(model.prompt));
    const { replies, reply } = await gateway.ask({ ...errand, steps: [...lookUps, ...errand.steps] });
    const isLookedUp = replies.slice(0, -1).every(({ raw }) => /chatID|steps|project/.test(raw));
    if (!isLookedUp || !reply.raw.includes("steps are done")) throw new Error(replies.map(({ raw }) => raw).join("\n"));
    const total = sent.reduce((sum, tokens) => sum + tokens, 0);
    const baseline = { name: `${sent.length} requests of the host alone`, value: sent.length * (sent[0] - added) };
    return [
      {
        name: `${mode}: added to each request`,
        unit: "tokens",
        value: added,
        atMost: { value: mode === "direct calls" ? 20_000 : 3500 },
      },
      { name: `${mode}: a whole errand of three writes`, unit: "tokens", value: total, baseline, atMost: { ratio: 2 } },
    ];
  } finally {
    await stop();
  }
}

export async function measure(): Promise<Figure[]> {
  return (await Array.fromAsync(Object.keys(MODES) as (keyof typeof MODES)[], measureIn)).flat();
}
