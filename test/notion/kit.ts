import { notion } from "../../plugins/notion/index.ts";
import { type NotionWorld, startNotion } from "../stand-ins/notion/index.ts";
import type { Harness } from "../support/harness.ts";
import type { Kit } from "../support/kit.ts";

const SANDING = "Sand the hull";

export const addRow = ({ tasks }: NotionWorld, title: string, properties?: object, ref?: string) => ({
  action: "database.add-row",
  database_id: tasks.id,
  title,
  properties,
  ref,
});

/** A run that added one row, and stopped when Notion refused the second. */
async function stoppedRun(world: NotionWorld, errands: Harness) {
  world.server.inject({ on: "write", skip: 1, times: 1, answer: { status: 409, json: { message: "Conflict." } } });
  const operations = [addRow(world, "Buy sandpaper"), addRow(world, SANDING)];
  return { run_id: (await errands.call("notion_batch", { operations })).details.run_id };
}

const sandings = (world: NotionWorld) => world.titled(SANDING).length;

export const kit: Kit<NotionWorld> = {
  service: notion,
  start: startNotion,
  errands: [
    {
      request: "Add the painting jobs to my Tasks in Notion: sand, prime and paint, each after the one before.",
      steps: [
        { tool: "notion_search", args: { query: "Tasks", format: "json" } },
        {
          tool: "notion_batch",
          args: ([found]) => {
            const row = { action: "database.add-row", database_id: found.items[0].id };
            const operations = [
              { ...row, ref: "sand", title: SANDING, properties: { Area: "Hull", Due: "in 3 days" } },
              { ...row, ref: "prime", title: "Prime the hull", properties: { Area: "Hull", After: "$ref:sand" } },
              { ...row, title: "Paint the hull", properties: { Area: "Hull", After: "$ref:prime" } },
            ];
            return { operations };
          },
        },
      ],
    },
  ],
  reads: {
    notion_search: { args: () => ({ query: "Tasks" }) },
    notion_get_page: { args: ({ home }) => ({ page_id: home.id }) },
    notion_get_database: { args: ({ tasks }) => ({ database_id: tasks.container }) },
    notion_query_database: { args: ({ tasks }) => ({ database_id: tasks.id }) },
    notion_batch_status: { offline: true, args: stoppedRun },
  },
  writes: {
    notion_batch: { args: (world) => ({ operations: [addRow(world, SANDING)] }), effects: sandings },
    notion_resume_batch: { args: stoppedRun, effects: sandings },
  },
};
