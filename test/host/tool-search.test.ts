import { expect, test } from "vitest";
import { testEveryTool } from "./every-tool.ts";
import { PHRASINGS } from "./phrasings.ts";

const onStage = testEveryTool("Tool Search");

test("the host's search has the right tool in its first three for 90% of everyday phrasings", async () => {
  const steps = PHRASINGS.map(([query]) => ({ tool: "tool_search", args: { query, limit: 3 } }));
  const { replies } = await onStage().gateway.ask({ request: "Find my tools.", steps, inOneStep: true });
  const missed = PHRASINGS.filter(
    ([, ...tools], index) => !JSON.parse(replies[index].raw).some(({ name }) => tools.includes(name)),
  );
  expect(missed.length, missed.join("\n")).toBeLessThanOrEqual(PHRASINGS.length / 10);
  expect(missed.filter((phrasing) => PHRASINGS.indexOf(phrasing) < 4)).toEqual([]);
});

test("a message takes three requests: a search, the send, and the answer", async () => {
  const { gateway } = onStage();
  const before = gateway.model.requests;
  const steps = [
    { tool: "tool_search", args: { query: "text someone" } },
    { tool: "beeper_send_message", args: { to: "Launch team", message: "I'm late" } },
  ];
  const { reply } = await gateway.ask({ request: "Text the team that I'm late.", steps });
  expect([reply.details.status, gateway.model.requests - before]).toEqual(["completed", 3]);
});
