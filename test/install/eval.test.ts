import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../scripts/compile.ts";
import { cell, stream } from "../host/model.ts";
import { scenarios } from "../kungfu-finance/scenarios.ts";
import { serve } from "../stand-ins/server.ts";

const scenario = scenarios.find(({ prompts, steps }) => prompts === 1 && steps.length === 1)!;

const evaluate = (env: object) =>
  execa(process.execPath, [join(ROOT, "scripts/eval.ts"), scenario.request], {
    env: { ERRANDS_ONLY: "kungfu-finance", PATH: process.env.PATH, ...env },
    extendEnv: false,
    reject: false,
    all: true,
  });

test.for([
  [
    "anthropic/claude-opus-5",
    "exec",
    0,
    /in Code Mode[^]*requests 2, prompts 1 \(script 1\), tokens 14\n\n1 passed, 0 failed/,
  ],
  ["small", "tool_call", 1, /under Tool Search[^]*requests 1, prompts 0 [^]*0 passed, 1 failed/],
] as const)(
  "npm run eval gives %s the tool %s, and judges it by the stand-in, not by its word",
  async ([id, bridge, code, output]) => {
    const [{ tool, args }] = scenario.steps;
    const program = JSON.stringify(cell(`return await ${tool}(${JSON.stringify(args)});`).args);
    const call = { index: 0, id: "1", type: "function", function: { name: "exec", arguments: program } };
    const model = await serve({
      isWrite: () => false,
      handle({ json }) {
        const acts = bridge === "exec" && json.tools?.length > 0 && json.messages.every(({ role }) => role !== "tool");
        return acts ? stream({ tool_calls: [call] }, "tool_calls") : stream({ content: "Done." }, "stop");
      },
    });
    onTestFinished(model.stop);
    const { exitCode, all } = await evaluate({ ERRANDS_MODEL_URL: `${model.url}/v1/`, ERRANDS_MODEL: id });
    expect([all, exitCode]).toEqual([expect.stringMatching(output), code]);
    const { path, json } = model.requests.find((request) => request.json?.tools?.length)!;
    expect(path).toBe("/v1/chat/completions");
    expect(json.tools.map((each) => each.function.name)).toContain(bridge);
    expect(json.messages[0].content).toContain("<name>kungfu-finance</name>");
  },
);

test("it has no model of its own to fall back on", async () => {
  expect(await evaluate({})).toMatchObject({ exitCode: 2, all: expect.stringContaining("ERRANDS_MODEL_URL") });
});
