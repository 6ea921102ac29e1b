import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { addRow } from "./kit.ts";
import { begin } from "./support.ts";

async function start(settings = {}, config = {}) {
  const stage = await begin({ requestsPerMinute: 6000, ...settings }, config);
  const { errands, tasks, space } = stage;
  const query = (args: object) => errands.call("notion_query_database", { database_id: tasks.id, ...args });
  const titles = async (args: object) => {
    const { details, text } = await query({ ...args, format: "json" });
    return details.items?.map(({ title }) => title) ?? text;
  };
  const id = space.newId();
  const filter = { property: "Status", status: { equals: "Done" } };
  space.views.set(id, { id, source: tasks.id, name: "Finished", type: "table", filter });
  const link = `https://www.notion.so/${tasks.container.replaceAll("-", "")}?v=${id.replaceAll("-", "")}`;
  const exported = async (database_id: string) => {
    await errands.call("notion_export_database", { database_id, file: "out.csv" });
    return readFileSync(join(errands.workspace, "out.csv"), "utf8");
  };
  return { ...stage, query, titles, link, exported };
}

test("a list means any of its values, and search words match in any order", async () => {
  const { titles, space, tasks, errands } = await start();
  space.addRow(tasks.id, "Prime", { Status: "To Do", Hours: 3, Tags: ["urgent"] });
  const where = (property: string, value: unknown, is?: string) => titles({ where: [{ property, is, value }] });
  expect(await where("Status", ["To Do", "in progress"])).toEqual(["Order paint", "Prime"]);
  expect(await where("Status", "To Do, Done")).toEqual(["Haul out", "Prime"]);
  expect(await where("Status", ["To Do", "Done"], "does_not_equal")).toEqual(["Order paint"]);
  expect(await where("Hours", [3, 9])).toEqual(["Prime"]);
  expect(await titles({ search: "paint order" })).toEqual(["Order paint"]);
  expect((await errands.call("notion_search", { query: "paint order" })).text).toContain('"Order paint"');
});

test.for([true, false])("days are the person's own, whether or not Notion compares in UTC (%s)", async (inUtc) => {
  const { titles, query, space, tasks, switches } = await start({}, { timeZone: "America/Los_Angeles" });
  switches.comparesDaysInUtc = inUtc;
  const starts = {
    Eve: "2031-03-01T03:00:00.000+00:00",
    Late: "2031-03-01T23:30:00.000-08:00",
    Day: "2031-03-01",
    Next: "2031-03-02",
  };
  for (const [title, start] of Object.entries(starts)) space.addRow(tasks.id, title, { Due: { start }, Hours: 1 });
  const due = (value: unknown, is?: string) => ({ where: [{ property: "Due", is, value }] });
  expect(await titles(due("2031-03-01"))).toEqual(["Late", "Day"]);
  expect(await titles({ ...due("2031-03-01"), limit: 1 })).toEqual(["Late"]);
  expect(await titles(due("2031-03-01", "after"))).toEqual(["Next"]);
  expect(await titles(due(["2031-02-28", "2031-03-02"]))).toEqual(["Eve", "Next"]);
  const groups = async (group_by: string) =>
    (await query({ ...due("2031-01-01", "after"), group_by, format: "json" })).details.items.map(
      ({ group, count }) => `${group}: ${count}`,
    );
  expect(await groups("Due by month")).toEqual(["2031-02: 1", "2031-03: 3"]);
  expect(await groups("week")).toEqual(["week of 2031-02-24: 4"]);
  expect(await groups("Due:year")).toEqual(["2031: 4"]);
});

test("a view's link means its rows in a query, a sum, an export and a bulk update", async () => {
  const { titles, query, link, exported, batch, haulOut, titled, errands } = await start();
  expect(await titles({ database_id: link })).toEqual(["Haul out"]);
  expect((await query({ database_id: link, sum: "Hours" })).text).toContain('1 row in the view "Finished" of "Tasks"');
  expect(await exported(link)).not.toContain("Order paint");
  const { prompt } = await batch([{ action: "database.update-rows", database_id: link, properties: { Paid: true } }]);
  expect([prompt?.description, haulOut.values.Paid, titled("Order paint")[0].values.Paid]).toEqual([
    expect.stringContaining('In the view "Finished"'),
    true,
    undefined,
  ]);
  expect((await errands.call("notion_get_database", { database_id: link, views: true })).text).toContain(
    `"Finished" table view ${link}`,
  );
});

test.for(["api", "cli"])("a view that cannot be read is never taken for the whole database (%s)", async (backend) => {
  const { query, link, space, tasks } = await start({ backend });
  space.views.clear();
  const { details, text } = await query({ database_id: link, sum: "Hours" });
  expect([details.status, text]).toEqual(["failed", expect.stringContaining(`pass ${tasks.container} instead`)]);
});

test("a total that Notion could not compute in full says so", async () => {
  const { query, space, tasks, haulOut } = await start();
  space.define(tasks, "Cost", "Cost", {
    type: "formula",
    config: { compute: (row) => (row === haulOut ? undefined : 5) },
  });
  const { text, details } = await query({ sum: "Cost" });
  expect([details.sum, details.partial, text]).toEqual([
    5,
    true,
    expect.stringContaining('could not compute "Cost" for 1 row'),
  ]);
});

test("a percentage is shown and read as one", async () => {
  const { batch, refusal, query, exported, errands, space, tasks, haulOut } = await start();
  space.define(tasks, "Done", "Done", { type: "number", config: { format: "percent" } });
  const set = (Done: unknown) => ({ action: "database.update-row", row_id: haulOut.id, properties: { Done } });
  expect(await refusal(set(75))).toContain("75 would be 7500%. Write it with its sign, as 75%.");
  expect([(await batch([set("75%")])).prompt?.description, haulOut.values.Done]).toEqual([
    expect.stringContaining("(empty) → 75%"),
    0.75,
  ]);
  expect((await query({ where: [{ property: "Done", is: "greater_than", value: "50%" }] })).text).toContain(
    "Done: 75%",
  );
  expect((await errands.call("notion_get_database", { database_id: tasks.id })).text).toContain(
    '"Done" number: percent',
  );
  expect(await exported(tasks.id)).toContain(",75%");
});

test("an export names related rows, with a link where the title does not tell", async () => {
  const { exported, space, tasks, haulOut } = await start();
  const [twin] = [space.addRow(tasks.id, "Twin"), space.addRow(tasks.id, "Twin")];
  space.addRow(tasks.id, "Launch", { After: [haulOut.id, twin.id] });
  expect(await exported(tasks.id)).toContain(
    `[""Haul out"",""Twin (https://www.notion.so/${twin.id.replaceAll("-", "")})""]`,
  );
});

test("a bulk update sees what earlier operations of its batch will have done, or is refused", async () => {
  const { run, refusal, world, tasks, haulOut, space } = await start();
  const earlier = [
    addRow(world, "Prime", { Hours: 9 }),
    { action: "database.update-row", row_id: haulOut.id, properties: { Hours: 8 } },
    {
      action: "database.update-rows",
      database_id: tasks.id,
      where: [{ property: "Hours", value: 1 }],
      properties: { Hours: 7 },
    },
  ];
  const bulk = (property: string) => ({
    action: "database.update-rows",
    database_id: tasks.id,
    where: [{ property, is: "greater_than", value: 7 }],
    properties: { Paid: true },
  });
  expect(await refusal(...earlier, bulk("Cost"))).toContain("submit it afterwards");
  await run(...earlier, bulk("Hours"));
  expect(space.rows(tasks.id).map(({ values }) => values.Paid)).toEqual([true, undefined, true]);
});

test("a search inside reads the pages and rows under a page, and names its bound", async () => {
  const { errands, space, home, haulOut } = await start();
  space.add(
    space.add(space.add(home.id, "child_page", "Log").id, "toggle", "May").id,
    "paragraph",
    "The keel bolts are rusty.",
  );
  space.add(haulOut.id, "paragraph", "Rusty keel, they said.");
  const search = () => errands.call("notion_search", { query: "rusty keel", inside: home.id });
  expect((await search()).text).toMatch(
    /^2 matches in the text of 4 pages.*all of them\.\n.*"Log": "The keel bolts are rusty\."\n.*"Haul out"/,
  );
  for (let n = 0; n < 100; n += 1) space.add(home.id, "child_page", `Page ${n}`);
  expect(await search()).toMatchObject({
    details: { partial: true },
    text: expect.stringContaining("stops after 100 reads"),
  });
});
