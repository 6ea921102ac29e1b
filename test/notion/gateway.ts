import { expect, test } from "vitest";
import type { OnStage } from "../host/stage.ts";
import type { NotionWorld } from "../stand-ins/notion/index.ts";
import { addRow, kit } from "./kit.ts";

export function gatewayTests(stage: OnStage<NotionWorld>) {
  test("linked rows go in under one prompt, and their ids come back", async () => {
    const { gateway, world } = stage();
    const { prompts, reply } = await gateway.ask(kit.errands[0]);
    const [[sand], [prime]] = [world.titled("Sand the hull"), world.titled("Prime the hull")];
    expect(prompts).toMatchObject([{ description: expect.stringContaining("Prime the hull") }]);
    expect(reply.text).toContain(sand.id);
    expect(prime.values.After).toEqual([sand.id]);
  });

  test("a denied batch changes nothing", async () => {
    const { gateway, world } = stage();
    const operations = [{ action: "page.archive", page_id: world.home.id }];
    const steps = [{ tool: "notion_batch", args: { operations } }];
    const { prompts } = await gateway.ask({ request: "Bin the boat page.", steps }, "deny");
    expect(prompts).toMatchObject([
      {
        severity: "critical",
        description: expect.stringMatching(/^⚠ Not all.*\nTrash the page "Boat", with all inside$/),
      },
    ]);
    expect(world.home.trashed).toBe(false);
  });

  test("a batch given as JSON text stops, is resumed, and is read back by a direct invocation", async () => {
    const { gateway, world } = stage();
    world.server.inject({ on: "write", skip: 1, times: 1, answer: { status: 400, json: { message: "Conflict." } } });
    const page = { action: "page.create", parent: world.home.id, title: "Log", markdown: "Costs $5 &amp; $10" };
    const stopped = await gateway.call("notion_batch", { operations: JSON.stringify([addRow(world, "Launch"), page]) });
    const { run_id } = stopped.reply.details;
    expect((await gateway.call("notion_resume_batch", { run_id })).reply.text).toContain("2 of 2 operations done");
    const { details } = await gateway.invoke("notion_batch_status", { run_id, format: "json" });
    expect(world.space.outline(details.items[1].data.id)).toEqual(["paragraph: Costs $5 & $10"]);
    expect(world.titled("Launch")).toHaveLength(1);
  });

  test("rows are exported, changed by a condition, added up, and put back by an import", async () => {
    const { gateway, world } = stage();
    const database_id = world.tasks.id;
    const where = [{ property: "Due", is: "before", value: "today" }];
    const steps = [
      { tool: "notion_export_database", args: { database_id, file: "tasks.csv", where } },
      {
        tool: "notion_batch",
        args: { operations: [{ action: "database.update-rows", database_id, where, properties: { Hours: 8 } }] },
      },
      { tool: "notion_query_database", args: { database_id, where, sum: "Hours", group_by: "Area" } },
      {
        tool: "notion_batch",
        args: { operations: [{ action: "database.import", database_id, file: "tasks.csv", key: "Name" }] },
      },
      { tool: "notion_get_page", args: { page_id: world.home.id, markdown: true } },
    ];
    const { replies, prompts } = await gateway.ask({
      request: "Try eight hours for the overdue jobs, then undo it.",
      steps,
    });
    expect(replies.map(({ text }) => text)).toEqual(
      ["Saved 1 row", "1 updated", 'Sum of "Hours": 8', "1 updated", "All about the refit."].map((part) =>
        expect.stringContaining(part),
      ),
    );
    expect(prompts.map(({ description }) => description)).toEqual([
      expect.stringContaining("(empty) → 8"),
      expect.stringContaining("8 → (empty)"),
    ]);
    expect(world.haulOut.values.Hours).toBeNull();
  });

  test("a rewrite and a new view take one prompt, and so does taking both back", async () => {
    const { gateway, world } = stage();
    const page = world.space.add(world.home.id, "child_page", "Handbook");
    for (const day of ["Monday", "Friday"]) world.space.add(page.id, "paragraph", `Open on ${day}.`);
    const batches = [
      {
        action: "page.update",
        page_id: page.id,
        replaceContent: true,
        markdown: "Open on Monday.\n\nOpen on Saturday.",
      },
      { action: "view.create", database_id: world.tasks.id, title: "Board", type: "board" },
    ].map((operation) => ({ tool: "notion_batch", args: { operations: [operation] } }));
    const steps = [
      { tool: "errands_do", args: { steps: batches } },
      { tool: "notion_search", args: { query: "saturday", inside: page.id } },
      { tool: "notion_get_database", args: { database_id: world.tasks.id, views: true } },
      { tool: "errands_undo", args: {} },
    ];
    const { prompts, replies } = await gateway.ask({
      request: "We open on Saturday, and I want a board. No, take that back.",
      steps,
    });
    expect(prompts.map(({ description }) => description)).toEqual([
      expect.stringMatching(/Will read: “Open on Saturday.”[^]*Create a view/),
      expect.stringMatching(/Delete the view "Board"[^]*Will read: “Open on Friday.”/),
    ]);
    expect([replies[1].text, replies[2].text]).toEqual([
      expect.stringContaining("Open on Saturday."),
      expect.stringContaining("board view"),
    ]);
    expect([world.space.outline(page.id)[1], world.space.views.size]).toEqual(["paragraph: Open on Friday.", 0]);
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
