import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { notion } from "../../plugins/notion/index.ts";
import { type NotionWorld, startNotion } from "../stand-ins/notion/index.ts";
import type { Node } from "../stand-ins/notion/workspace.ts";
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
  world.server.inject({ on: "write", skip: 1, times: 1, answer: { status: 400, json: { message: "Conflict." } } });
  const operations = [addRow(world, "Buy sandpaper"), addRow(world, SANDING)];
  return { run_id: (await errands.call("notion_batch", { operations })).details.run_id };
}

/** A run whose row is in Notion, though looking could not tell it from a colleague's. */
async function doubtfulRun(world: NotionWorld, errands: Harness) {
  const before = () => world.space.addRow(world.tasks.id, "Prime");
  world.server.inject({ on: "write", times: 1, afterEffect: true, before, answer: "drop" });
  const operations = [addRow(world, "Prime", {}, "prime"), addRow(world, "Paint", { After: "$ref:prime" })];
  const { run_id } = (await errands.call("notion_batch", { operations })).details;
  return { run_id, decision: "happened", created_ids: [world.titled("Prime")[0].id] };
}

/** An id is shown as a name. Spelled as in a link, it is not taken for words that were sent. */
const linkOnly = (id: string) => id.replaceAll("-", "");

function everyAction({ home, intro, tasks, haulOut, space }: NotionWorld, { workspace }: Harness) {
  for (const [name, text] of Object.entries({
    "log.md": "Launched",
    "jobs.csv": "Name,Hours\nVarnish,7\n",
    "hull.png": "PNG",
  })) {
    writeFileSync(join(workspace, name), text);
  }
  const [old, note] = [space.add(home.id, "child_page", "Drafts"), space.add(home.id, "paragraph", "Obsolete")];
  const database_id = tasks.id;
  return [
    { action: "page.create", ref: "log", parent: linkOnly(home.id), title: "Logbook", markdownFile: "log.md" },
    {
      action: "page.update",
      page_id: old.id,
      title: "Sketches",
      replaceContent: true,
      markdown: "Fresh [start](https://example.com/x)",
    },
    { action: "page.edit", page_id: home.id, find: "refit", replace: "overhaul" },
    {
      action: "block.append",
      parent_id: home.id,
      content: [{ quote: { rich_text: [{ text: { content: "Ahoy" } }] } }],
    },
    { action: "block.update", block_id: note.id, markdown: "**Revised**" },
    { action: "block.upload", parent_id: home.id, file: "hull.png", after: linkOnly(intro.id) },
    { action: "block.move", block_id: old.id, parent_id: "$ref:log" },
    { action: "comment.create", page: linkOnly(home.id), text: "Splendid" },
    {
      action: "database.create",
      parent: linkOnly(home.id),
      title: "Spares",
      properties: { Shelf: { type: "select", options: ["Upper"] } },
    },
    { action: "database.update", database_id, properties: { Link: { name: "Website" } } },
    {
      action: "database.add-row",
      database_id,
      title: "Caulk",
      properties: { Notes: "Seams", Hours: 12 },
      markdown: "Cotton",
    },
    { action: "database.update-row", row_id: haulOut.id, properties: { Area: "Rigging" } },
    {
      action: "database.update-rows",
      database_id,
      where: [{ property: "Hours", value: 1 }],
      properties: { Notes: "Quick" },
    },
    { action: "database.import", database_id, file: "jobs.csv", key: "Name" },
    { action: "database.delete-property", database_id, property: "Paid" },
    { action: "view.create", database_id, title: "Overview" },
    { action: "block.delete", block_id: note.id },
    { action: "page.archive", page_id: haulOut.id },
  ];
}

const sandings = ({ space, tasks }: NotionWorld) =>
  space.rows(tasks.id).filter(({ text }) => text.startsWith("Sand ")).length;

/** Every page, block, value and comment that is not in the trash. Select options stay after an undo, so they are left out. */
export function contents({ space }: NotionWorld) {
  const isSet = ([, value]: [string, any]) => value != null && value !== false && value.length !== 0;
  const show = ({ id, type, text, icon, values, fields }: Node): unknown => {
    const source = [...space.sources.values()].find(({ container }) => container === id);
    return {
      id,
      type,
      text,
      icon,
      checked: fields.checked ?? false,
      values: Object.fromEntries(Object.entries(values).filter(isSet)),
      properties: source && Object.keys(source.properties).toSorted(),
      comments: space.comments.filter(({ page }) => page === id).map((comment) => comment.text),
      inside: (source ? space.rows(source.id) : space.childrenOf(id)).map(show),
    };
  };
  return [...space.nodes.values()].filter(({ parent, trashed }) => parent === "workspace" && !trashed).map(show);
}

export const kit: Kit<NotionWorld> = {
  service: notion,
  start: startNotion,
  contents,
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
    notion_export_database: { args: ({ tasks }) => ({ database_id: tasks.id, file: "tasks.csv" }) },
    notion_batch_status: { offline: true, args: stoppedRun },
  },
  writes: {
    notion_batch: {
      args: (world) => ({ operations: [addRow(world, SANDING)] }),
      effects: sandings,
      retries: {
        reworded: (_args, world) => ({ operations: [addRow(world, "Sand down the hull", { Area: "Hull" })] }),
      },
      fullest: [
        (world, errands) => ({ operations: everyAction(world, errands), dry_run: false }),
        ({ home }) => ({
          operations: [
            {
              action: "comment.create",
              page: linkOnly(home.id),
              text: Array.from({ length: 200 }, (_, n) => `word${n}`).join(" "),
            },
          ],
        }),
        (world, { workspace }) => {
          writeFileSync(join(workspace, "batch.json"), JSON.stringify([addRow(world, SANDING)]));
          return { file: "batch.json" };
        },
      ],
    },
    notion_resume_batch: { args: stoppedRun, effects: sandings, fullest: [doubtfulRun], undoesMore: true },
  },
};
