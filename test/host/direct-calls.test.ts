import { expect, test } from "vitest";
import { testEveryTool } from "./every-tool.ts";

const onStage = testEveryTool("direct calls");

test("rows that are asked for, and ids that the text lacks, reach the model too", async () => {
  const { gateway } = onStage();
  expect((await gateway.call("quire_list_my_tasks", { format: "json" })).reply.raw).toContain(
    '"url":"https://quire.io/w/',
  );
  const { raw } = (await gateway.call("beeper_send_message", { to: "Launch team", message: "Go" })).reply;
  expect(raw).toMatch(/"chatID":"!\w+:beeper.local"/);
});

test("the doctor's estimate of the tools is near the host's count", async () => {
  const { gateway } = onStage();
  await gateway.call("errands_status");
  const { findings } = JSON.parse((await gateway.home.openclaw("errands", "doctor", "--json")).stdout);
  const [, estimate] = /about (\d+) tools/.exec(findings.find(({ code }) => code === "too_many_tools").message)!;
  // The host's own tools vary with its other plugins.
  expect(Math.abs(Number(estimate) - gateway.model.offered.length)).toBeLessThanOrEqual(5);
});
