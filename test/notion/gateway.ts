import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import type { NotionWorld } from "../stand-ins/notion/index.ts";
import { addRow, kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<NotionWorld>) {
  test("linked rows go in under one prompt, and their ids come back", async () => {
    const { gateway, world } = stage();
    const { prompts, reply } = await gateway.ask(kit.errands[0]);
    const [[sand], [prime]] = [world.titled("Sand the hull"), world.titled("Prime the hull")];
    expect(prompts).toMatchObject([{ description: expect.stringContaining('database.add-row ×3 in "Tasks"') }]);
    expect(reply.text).toContain(sand.id);
    expect(prime.values.After).toEqual([sand.id]);
  });

  test("a denied batch changes nothing", async () => {
    const { gateway, world } = stage();
    const operations = [{ action: "page.archive", page_id: world.home.id }];
    const steps = [{ tool: "notion_batch", args: { operations } }];
    const { prompts } = await gateway.ask({ request: "Bin the boat page.", steps }, "deny");
    expect(prompts).toMatchObject([{ severity: "critical", description: 'Trash pages ×1: "Boat"' }]);
    expect(world.home.trashed).toBe(false);
  });

  test("a batch given as JSON text stops, is resumed, and is read back by a direct invocation", async () => {
    const { gateway, world } = stage();
    world.server.inject({ on: "write", skip: 1, times: 1, answer: { status: 409, json: { message: "Conflict." } } });
    const page = { action: "page.create", parent: world.home.id, title: "Log", markdown: "Costs $5 &amp; $10" };
    const stopped = await gateway.call("notion_batch", { operations: JSON.stringify([addRow(world, "Launch"), page]) });
    const { run_id } = stopped.reply.details;
    expect((await gateway.call("notion_resume_batch", { run_id })).reply.text).toContain("2 of 2 operations done");
    const { details } = await gateway.invoke("notion_batch_status", { run_id, format: "json" });
    expect(world.space.outline(details.items[1].data.id)).toEqual(["paragraph: Costs $5 & $10"]);
    expect(world.titled("Launch")).toHaveLength(1);
  });

  test("the reads answer, with ids and cursors intact", async () => {
    const { gateway, world } = stage();
    const database_id = world.tasks.container;
    const steps = [
      { tool: "notion_get_page", args: { page_id: world.home.id } },
      { tool: "notion_get_database", args: { database_id } },
      { tool: "notion_query_database", args: { database_id, limit: 1 } },
      { tool: "notion_query_database", args: (earlier) => ({ database_id, limit: 1, cursor: earlier[2].cursor }) },
    ];
    const { replies } = await gateway.ask({ request: "What is on the boat page?", steps });
    expect(replies.map(({ text }) => text)).toEqual(
      [world.intro.id, '"Status" status', `cursor ${replies[2].details.cursor}`, "Order paint"].map((part) =>
        expect.stringContaining(part),
      ),
    );
  });
}
