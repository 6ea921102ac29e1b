import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../scripts/compile.ts";
import { scenarios } from "../kungfu-finance/scenarios.ts";
import { serve } from "../stand-ins/server.ts";

const scenario = scenarios.find(({ prompts, steps }) => prompts === 1 && steps.length === 1)!;

const evaluate = (env: object) =>
  execa(process.execPath, [join(ROOT, "scripts/eval.ts"), scenario.request], {
    env: { ERRANDS_ONLY: "kungfu-finance", ...env },
    extendEnv: false,
    reject: false,
    all: true,
  });

test.for([
  [true, 0, /calls 1 \(script 1\), prompts 1 \(script 1\), tokens 14\n\n1 passed, 0 failed/],
  [false, 1, /calls 0 [^]*0 passed, 1 failed/],
] as const)(
  "npm run eval judges a model by the stand-in, not by its word (it acts: %s)",
  async ([acts, code, output]) => {
    const [{ tool, args }] = scenario.steps;
    const call = { id: "1", type: "function", function: { name: tool, arguments: JSON.stringify(args) } };
    const model = await serve({
      isWrite: () => false,
      handle({ json }) {
        const message = acts && json.messages.length === 2 ? { tool_calls: [call] } : { content: "Done." };
        return { json: { choices: [{ message }], usage: { total_tokens: 7 } } };
      },
    });
    onTestFinished(model.stop);
    const { exitCode, all } = await evaluate({ ERRANDS_MODEL_URL: `${model.url}/v1/`, ERRANDS_MODEL: "m" });
    expect([all, exitCode]).toEqual([expect.stringMatching(output), code]);
    expect(model.requests[0].path).toBe("/v1/chat/completions");
    expect(model.requests[0].json.messages[0].content).toContain("name: kungfu-finance");
  },
);

test("it has no model of its own to fall back on", async () => {
  expect(await evaluate({})).toMatchObject({ exitCode: 2, all: expect.stringContaining("ERRANDS_MODEL_URL") });
});
