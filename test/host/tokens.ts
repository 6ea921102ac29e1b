import { countTokens } from "gpt-tokenizer";
import { bundle } from "../../plugins/index.ts";
import type { Gateway } from "./gateway.ts";

/** Agents that differ only in whether they have Errands. */
export const AGENTS = { main: { default: true }, bare: { tools: { deny: ["errands"] } } };

/** What Errands adds to each request that the host sends a model: to its instructions, and to its tools. */
export async function tokensAdded(gateway: Gateway) {
  const requestOf = async (agent: string): Promise<string> => {
    await gateway.ask({ request: `Say hello, ${agent}.`, steps: [] }, "deny", { agent });
    const { messages, tools } = JSON.parse(gateway.model.prompt);
    return messages[0].content + JSON.stringify(tools);
  };
  const skills = bundle.services.map(({ skill }) => skill).join("|");
  const bare = (await requestOf("bare")).replaceAll(new RegExp(`<skill>\\s*<name>(${skills})<[^]*?</skill>`, "g"), "");
  return countTokens(await requestOf("main")) - countTokens(bare);
}
