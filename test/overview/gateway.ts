import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import { kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<unknown>) {
  test("one briefing, one search and one look-up span the services", async () => {
    const { gateway } = stage();
    const briefing = (await gateway.call("errands_briefing")).reply;
    expect(briefing.details.partial).toBeUndefined();
    for (const title of ["Quire", "Google Messages", "Beeper", "CallMyCall", "Notion", "CloudPhone"]) {
      expect(briefing.text).toContain(title);
    }
    expect((await gateway.call("errands_briefing", { only: "automatic" })).reply.text).toContain(`"26266" (SMS`);
    expect((await gateway.ask(kit.errands[0])).reply.text.match(/Dinner at 7 on Friday/g)).toHaveLength(1);
    expect((await gateway.call("errands_find_person", { person: "Alice Nguyen" })).reply.text).toContain(
      "+12025550123",
    );
  });

  test("a write whose reply was lost is listed, and a person settles it", async () => {
    const { gateway, worlds } = stage();
    worlds.get("cloudphone").server.inject({ on: "write", times: 1, afterEffect: true, answer: "drop" });
    const { journal_id } = (await gateway.call("cloudphone_execute", { instruction: "Open the camera" })).reply.details;
    const { reply } = await gateway.call("errands_activity", { unknown_only: true });
    expect(reply.text).toMatch(/OUTCOME UNKNOWN · cloudphone_execute · approved by a person/);
    const { prompts } = await gateway.call("errands_settle_write", { journal_id, happened: true });
    expect(prompts).toMatchObject([{ description: expect.stringContaining("Open the camera") }]);
    expect((await gateway.home.openclaw("errands", "activity")).stdout).toContain("done (settled by a person)");
  });

  test("the doctor finds every service working", async () => {
    const { exitCode, stdout } = await stage().gateway.home.openclaw("errands", "doctor", "--json");
    expect(JSON.parse(stdout).services.map(({ state }) => state)).toEqual(Array(7).fill("ready"));
    expect(exitCode).toBe(0);
  });
}
