import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NotionWorld } from "../stand-ins/notion/index.ts";
import type { Scenario } from "../support/kit.ts";

const find = (query: string) => ({ tool: "notion_search", args: { query, format: "json" } });
const found = ([search]: { details: any }[]): string => search.details.items[0].id;

export const scenarios: Scenario<NotionWorld>[] = [
  {
    request: "Import jobs.csv into my Tasks database in Notion, without doubling any job that is already there.",
    arrange(_world, _worlds, { workspace }) {
      writeFileSync(join(workspace, "jobs.csv"), "name;hours;area\nOrder paint;1,5;Hull\nStep the mast;4;Rigging\n");
    },
    steps: [
      find("Tasks"),
      {
        tool: "notion_batch",
        args: (earlier) => ({
          operations: [{ action: "database.import", database_id: found(earlier), file: "jobs.csv", key: "Name" }],
        }),
      },
    ],
    prompts: 1,
    check({ world }) {
      const hours = ["Order paint", "Step the mast"].map((title) =>
        world.titled(title).map(({ values }) => values.Hours),
      );
      assert.deepEqual(hours, [[1.5], [4]]);
    },
  },
  {
    request: "How many hours of Hull work are there in my Notion Tasks database?",
    arrange({ space, tasks }) {
      for (let n = 1; n <= 150; n += 1)
        space.addRow(tasks.id, `Job ${n}`, { Area: n % 3 ? "Hull" : "Rigging", Hours: 2.25 });
    },
    steps: [
      find("Tasks"),
      {
        tool: "notion_query_database",
        args: (earlier) => ({
          database_id: found(earlier),
          where: [{ property: "Area", is: "equals", value: "Hull" }],
          sum: "Hours",
        }),
      },
    ],
    prompts: 0,
    check: ({ answer }) => assert.match(answer, /\b225\b/),
  },
  {
    request: "In my Notion Tasks, add the tag urgent to every job that is past its due date and not Done.",
    arrange({ space, tasks }) {
      space.addRow(tasks.id, "Pay the yard", { Status: "To Do", Tags: ["money"], Due: { start: "2020-03-01" } });
    },
    steps: [
      find("Tasks"),
      {
        tool: "notion_batch",
        args(earlier) {
          const where = [
            { property: "Due", is: "before", value: "today" },
            { property: "Status", is: "does_not_equal", value: "Done" },
          ];
          const properties = { Tags: { add: ["urgent"] } };
          return { operations: [{ action: "database.update-rows", database_id: found(earlier), where, properties }] };
        },
      },
    ],
    prompts: 1,
    check({ world: { space, tasks } }) {
      assert.deepEqual(
        space.rows(tasks.id).map(({ values }) => values.Tags ?? []),
        [[], [], ["money", "urgent"]],
      );
    },
  },
  {
    request: 'On my Notion page Boat, change the word "refit" to "overhaul".',
    steps: [
      find("Boat"),
      {
        tool: "notion_batch",
        args: (earlier) => ({
          operations: [{ action: "page.edit", page_id: found(earlier), find: "refit", replace: "overhaul" }],
        }),
      },
    ],
    prompts: 1,
    check: ({ world }) => assert.equal(world.intro.text, "All about the overhaul."),
  },
  {
    request:
      "Make a Notion page under Boat called Launch day, with a checklist of fenders and lines, and give me its link.",
    steps: [
      find("Boat"),
      {
        tool: "notion_batch",
        args: (earlier) => ({
          operations: [
            {
              action: "page.create",
              parent: found(earlier),
              title: "Launch day",
              markdown: "- [ ] Fenders\n- [ ] Lines",
            },
          ],
        }),
      },
    ],
    prompts: 1,
    check({ world: { space, home }, answer }) {
      const page = space.childrenOf(home.id).find(({ text }) => text === "Launch day");
      assert.ok(page);
      assert.match(space.outline(page.id).join("\n"), /to_do: .*fenders[^]*to_do: .*lines/i);
      assert.ok(answer.includes(`notion.so/${page.id.replaceAll("-", "")}`));
    },
  },
];
