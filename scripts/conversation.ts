import { readFileSync } from "node:fs";
import { join } from "node:path";
import ky from "ky";
import { describeTime, parseJson } from "../plugins/core/index.ts";
import { listedParameters } from "../plugins/core/input/arguments.ts";
import type { Harness } from "../test/support/harness.ts";
import { ROOT } from "./compile.ts";
import type { Model } from "./model.ts";

const MAX_ROUNDS = 12;
const TIMEOUT_MS = 300_000;

interface Completion {
  choices: {
    message: { content?: string; tool_calls?: { id: string; function: { name: string; arguments: string } }[] };
  }[];
  usage?: { total_tokens?: number };
}

export interface Conversation {
  answer: string;
  calls: number;
  prompts: number;
  /** As the provider counts them, over all rounds. */
  tokens: number;
}

function instructions({ options, clock }: Harness): string {
  const playbooks = options.services.map(({ skill }) => readFileSync(join(ROOT, "skills", skill, "SKILL.md"), "utf8"));
  return [`You run errands for a person. It is ${describeTime(clock.now(), "UTC")} UTC.`, ...playbooks].join("\n\n");
}

/** One request from a person who approves every prompt and answers no question. */
export async function converse(model: Model, errands: Harness, request: string): Promise<Conversation> {
  const tools = errands.runtime.offeredTools().map((tool) => ({
    type: "function",
    function: { name: tool.name, description: tool.description, parameters: listedParameters(tool) },
  }));
  const messages: object[] = [
    { role: "system", content: instructions(errands) },
    { role: "user", content: request },
  ];
  const cost = { calls: 0, prompts: 0, tokens: 0 };
  for (let round = 0; round < MAX_ROUNDS; round += 1) {
    const { choices, usage } = await ky
      .post(`${model.baseUrl}/chat/completions`, {
        json: { model: model.id, messages, tools },
        headers: { authorization: `Bearer ${model.apiKey}` },
        timeout: TIMEOUT_MS,
      })
      .json<Completion>();
    const [{ message }] = choices;
    cost.tokens += usage?.total_tokens ?? 0;
    if (!message.tool_calls?.length) return { ...cost, answer: message.content ?? "" };
    messages.push(message);
    for (const { id, function: call } of message.tool_calls) {
      const { text, details, prompt } = await errands.call(
        call.name,
        parseJson(call.arguments || "{}") ?? call.arguments,
      );
      cost.calls += 1;
      cost.prompts += Number(prompt !== undefined);
      messages.push({ role: "tool", tool_call_id: id, content: JSON.stringify({ text, details }) });
    }
  }
  throw new Error(`The model was still calling tools after ${MAX_ROUNDS} rounds.`);
}
