import { describe, expect, test } from "vitest";
import { notion } from "../../plugins/notion/index.ts";
import { BACKENDS, begin } from "./support.ts";

describe.for(BACKENDS)("on the %s back end", (backend) => {
  test("an id from a search opens its database, whichever kind it is", async () => {
    const { errands, tasks } = await begin({ backend });
    const { details } = await errands.call("notion_search", { query: "tasks", format: "json" });
    const { text } = await errands.call("notion_get_database", { database_id: details.items[0].id });
    expect(text).toContain(`Database ${tasks.id} "Tasks"`);
    expect(text).toContain('"Status" status: "To Do", "In Progress", "Done"\n');
    expect(text).toContain('"Notes" rich_text\n');
    expect(await notion.probe!(errands.context(notion))).toBe(`the ${backend} back end answers`);
  });

  test("a query that looks like a flag is searched for", async () => {
    const { errands } = await begin({ backend });
    expect((await errands.call("notion_search", { query: "--file=x" })).text).toContain("Nothing was found.");
  });

  test("a page shows its blocks with their ids, and a row its values", async () => {
    const { errands, home, intro, haulOut, tasks } = await begin({ backend });
    const page = await errands.call("notion_get_page", { page_id: home.id });
    expect(page.text).toContain(
      `${intro.id} paragraph "All about the refit."\n${tasks.container} child_database "${backend === "api" ? "[Tasks](" : "Tasks"}`,
    );
    const row = await errands.call("notion_get_page", { page_id: haulOut.id });
    expect(row.text).toContain(`A row of database ${tasks.id}\nStatus: "Done"\nArea: "Hull"`);
  });

  test("rows are filtered and sorted", async () => {
    const { errands, tasks } = await begin({ backend });
    const titles = async (args: object) => {
      const { details } = await errands.call("notion_query_database", {
        database_id: tasks.id,
        format: "json",
        ...args,
      });
      return details.items.map(({ title }) => title);
    };
    expect(await titles({ property: "status", equals: "done" })).toEqual(["Haul out"]);
    expect(await titles({ search: "PAINT" })).toEqual(["Order paint"]);
    expect(await titles({ sort: "due", descending: true })).toEqual(["Order paint", "Haul out"]);
  });

  test("cursors reach every row once, past the reply's budget and a pipe's", async () => {
    const { errands, tasks, space } = await begin({ backend });
    for (let n = 0; n < 105; n += 1) space.addRow(tasks.id, `Row ${n}`, { Notes: "x".repeat(1500) });
    const seen: string[] = [];
    let cursor: string | undefined;
    do {
      const { text, details } = await errands.call("notion_query_database", {
        database_id: tasks.id,
        limit: 100,
        cursor,
      });
      seen.push(...(text.match(/^[\da-f-]{36}/gm) ?? []));
      cursor = details.cursor;
    } while (cursor);
    expect(seen).toEqual(space.rows(tasks.id).map(({ id }) => id));
  });
});

test("nested blocks are shown up to a limit, and the rest are marked", async () => {
  const { errands, home, space } = await begin();
  for (let n = 0; n < 13; n += 1) space.add(space.add(home.id, "toggle", `Toggle ${n}`).id, "paragraph", `Inside ${n}`);
  const { text } = await errands.call("notion_get_page", { page_id: home.id });
  expect(text).toMatch(/\n {2}\S+ paragraph "Inside 11"\n\S+ toggle "Toggle 12" \[\+\]/);
});

test("a database with no data source, as a linked view is, points to the original", async () => {
  const { errands, server, tasks } = await begin();
  server.inject({ on: ({ path }) => path.startsWith("/v1/databases/"), answer: { json: { data_sources: [] } } });
  expect((await errands.call("notion_get_database", { database_id: tasks.container })).text).toContain("the original");
});

test("what is not shared with the integration says how to share it", async () => {
  const { errands } = await begin();
  expect((await errands.call("notion_get_database", { database_id: "0".repeat(32) })).text).toContain("Connections");
});

test.for([
  [401, "vibe-notion auth extract"],
  [403, "Update vibe-notion"],
] as const)("vibe-notion's %i names the fix, without the web page", async ([status, fix]) => {
  const { errands, server } = await begin({ backend: "cli" });
  server.inject({ answer: { status, text: "<!doctype html><h1>Blocked</h1>" } });
  const { text } = await errands.call("notion_search");
  expect(text).toContain(fix);
  expect(text).not.toContain("doctype");
});
