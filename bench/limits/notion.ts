import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { NotionWorld } from "../../test/stand-ins/notion/index.ts";
import type { Harness } from "../../test/support/harness.ts";
import type { Load, Loads } from "../limits.ts";

const ROWS = 10_000;
/** The pace changes how long it takes, not the work. */
const settings = { requestsPerMinute: 6000 };

const range = (count: number): number[] => Array.from({ length: Math.round(count) }, (_, n) => n);

/** The stand-in shares this process, so it keeps the call's time and no log. */
function lighten({ space, server }: NotionWorld, { clock }: Harness): void {
  space.now = () => clock.now();
  server.inject({ before: () => (server.requests.length = 0) });
}

function fillRows(share: number, world: NotionWorld, errands: Harness): string {
  lighten(world, errands);
  for (const n of range(ROWS * share - 2)) {
    const values = { Hours: n / 4, Area: n % 2 ? "Hull" : "Rigging", Notes: `Note ${n}`, Due: { start: "2027-05-03" } };
    world.space.addRow(world.tasks.id, `Row ${n}`, values);
  }
  return world.tasks.id;
}

function saved({ workspace }: Harness, name: string, content: string): string {
  // Flushed now, or the state file's first sync could wait for it.
  writeFileSync(join(workspace, name), content, { flush: true });
  return name;
}

export function importing(share: number, world: NotionWorld, errands: Harness): unknown {
  lighten(world, errands);
  const rows = range(ROWS * share).map((n) => `Row ${n},${n / 4},Hull,2027-05-03,Note ${n}`);
  const file = saved(errands, "rows.csv", ["Name,Hours,Area,Due,Notes", ...rows].join("\n"));
  return { operations: [{ action: "database.import", database_id: world.tasks.id, file, key: "Name" }] };
}

function newRows(share: number, { tasks }: NotionWorld): object[] {
  return range(ROWS * share).map((n) => ({ action: "database.add-row", database_id: tasks.id, title: `Row ${n}` }));
}

/** As a program gives them, in the call itself. Notion refuses the second, since the stall is at the start. */
export const inline: Load<NotionWorld> = {
  limit: "checking and starting 10,000 operations given in the call itself, of which one runs",
  settings,
  prepare(share, world) {
    world.server.inject({ on: "write", skip: 1, times: 1, answer: { status: 400, json: {} } });
    return { operations: newRows(share, world) };
  },
};

/** A run of as many operations as a batch may have, which Notion stopped at its second. */
async function stoppedRun(share: number, world: NotionWorld, errands: Harness): Promise<unknown> {
  world.server.inject({ on: "write", skip: 1, times: 1, answer: { status: 400, json: {} } });
  lighten(world, errands);
  const rows = newRows(share, world);
  const { details } = await errands.call("notion_batch", { file: saved(errands, "rows.json", JSON.stringify(rows)) });
  return { run_id: details.run_id };
}

/** About 20 kB. */
const PAGE = range(50)
  .map(
    (n) =>
      `## Part ${n}\n\n${"The hull needs **sanding** and [two coats](https://example.com/paint) before May. ".repeat(4)}\n\n- One thing to buy\n- And one more`,
  )
  .join("\n\n");

/** The other shape of a large batch, which `measures/notion.ts` runs in a process with a small heap. */
export const pages: Load<NotionWorld> = {
  limit: "1,000 pages of 20 kB",
  settings,
  prepare(share, world, errands) {
    // Notion's copy of the blocks is no part of the gateway's heap.
    const results = range(100).map((n) => ({ id: `block-${n}` }));
    world.server.inject({
      on: ({ method }) => method === "PATCH",
      before: () => (world.server.requests.length = 0),
      answer: { json: { results } },
    });
    lighten(world, errands);
    const operations = range(1000 * share).map((n) => ({
      action: "page.create",
      parent: world.home.id,
      title: `Page ${n}`,
      markdown: PAGE,
    }));
    return { file: saved(errands, "pages.json", JSON.stringify(operations)) };
  },
};

export const loads: Loads<NotionWorld> = {
  notion_batch: { limit: "an import of 10,000 rows", settings, prepare: importing },
  notion_resume_batch: {
    limit: "discarding 10,000 operations",
    settings,
    prepare: async (share, world, errands) => ({
      ...((await stoppedRun(share, world, errands)) as object),
      decision: "discard",
    }),
  },
  notion_batch_status: { limit: "a stopped run of 10,000 operations", settings, prepare: stoppedRun },
  notion_search: {
    limit: "100 results",
    prepare: (share, world, errands) => (fillRows(share / 10, world, errands), { query: "Row", limit: 100 * share }),
  },
  notion_get_page: {
    limit: "10,000 blocks as Markdown",
    settings,
    prepare(share, world, errands) {
      lighten(world, errands);
      for (const n of range(ROWS * share - 2)) world.space.add(world.home.id, "paragraph", `Line ${n} of the *log*.`);
      return { page_id: world.home.id, markdown: true };
    },
  },
  notion_get_database: {
    limit: "500 properties",
    prepare(share, { space, tasks }) {
      const options = range(20).map((n) => `Option ${n}`);
      for (const n of range(500 * share)) space.define(tasks, `Field ${n}`, `Field ${n}`, { type: "select", options });
      return { database_id: tasks.id };
    },
  },
  notion_query_database: {
    limit: "a sum over 10,000 rows",
    settings,
    prepare: (share, world, errands) => ({
      database_id: fillRows(share, world, errands),
      sum: "Hours",
      group_by: "Area",
    }),
  },
  notion_export_database: {
    limit: "10,000 rows",
    settings,
    prepare: (share, world, errands) => ({ database_id: fillRows(share, world, errands), file: "rows.csv" }),
  },
};
