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

test("the doctor's count of the tools is the host's", async () => {
  const { gateway } = onStage();
  await gateway.call("errands_status");
  const { findings } = JSON.parse((await gateway.home.openclaw("errands", "doctor", "--json")).stdout);
  expect(findings.find(({ code }) => code === "too_many_tools").message).toContain(
    `about ${gateway.model.offered.length} tools`,
  );
});
