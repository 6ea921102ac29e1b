import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { begin, REFUSAL } from "./support.ts";

async function beginData(settings = {}, config = {}) {
  const scene = await begin(settings, config);
  const { space, tasks, errands } = scene;
  const database_id = tasks.id;
  const extra = { Owner: "people", Ticket: "unique_id", Made: "created_time" };
  for (const [name, type] of Object.entries(extra))
    space.define(tasks, name, name, { type, config: { prefix: "JOB" } });
  const query = (args: object) => errands.call("notion_query_database", { database_id, ...args });
  return {
    ...scene,
    database_id,
    query,
    async titles(...where: [property: string, is?: string, value?: unknown][]) {
      const { details, text } = await query({
        where: where.map(([property, is, value]) => ({ property, is, value })),
        format: "json",
      });
      return details.items?.map(({ title }) => title) ?? text;
    },
    importing(content: string | Buffer, fields: object = {}) {
      writeFileSync(join(errands.workspace, "jobs.csv"), content);
      return { action: "database.import", database_id, file: "jobs.csv", ...fields };
    },
  };
}

describe("where", () => {
  test("takes Notion's operators with plain values, all of which must hold", async () => {
    const { titles, space, tasks, haulOut } = await beginData({ me: "ben@example.com" });
    space.setValues(haulOut, { Owner: [space.members[0].id], Tags: ["urgent"], Hours: 5 });
    space.addRow(tasks.id, "Rig", { Owner: [space.members[1].id], Paid: true, After: [haulOut.id] });
    expect(await titles(["due", "before", "today"])).toEqual(["Haul out"]);
    expect(await titles(["Hours", "greater than", "0,5"], ["Status", "does_not_equal", "done"])).toEqual([
      "Order paint",
    ]);
    expect(await titles(["Hours", "is_empty"])).toEqual(["Rig"]);
    expect(await titles(["Tags", "equals", "URGENT"], ["Owner", "contains", "Ines"])).toEqual(["Haul out"]);
    expect(
      await titles(["Owner", "contains", "me"], ["Paid", undefined, "yes"], ["After", "contains", "haul out"]),
    ).toEqual(["Rig"]);
    expect(await titles(["Due", "next_week"], ["Name", "starts_with", "ord"])).toEqual(["Order paint"]);
  });

  test("works on a unique id, a formula and a created time, whose day is the person's", async () => {
    const { titles, tasks, haulOut, query } = await beginData({}, { timeZone: "America/Los_Angeles" });
    tasks.properties.Cost.config = { compute: ({ values }) => (values.Hours ?? 0) * 80 };
    haulOut.createdAt = Date.parse("2026-05-04T02:30Z");
    expect(await titles(["Ticket", "equals", "JOB-2"])).toEqual(["Order paint"]);
    expect(await titles(["Cost", "greater_than", 50])).toEqual(["Order paint"]);
    expect(await titles(["Made", "equals", "2026-05-03"])).toEqual(["Haul out"]);
    expect(await titles(["Made", "equals", "May 2026"])).toEqual(["Haul out"]);
    expect((await query({ property: "Ticket", equals: "1" })).text).toContain('Made: "2026-05-03T19:30:00-07:00"');
  });

  test("asks, and never answers that nothing matches, when a condition is unclear", async () => {
    const { titles } = await beginData();
    expect(await titles(["Area", "equals", "Hul"])).toContain('has no option "Hul". It has Hull, Rigging');
    expect(await titles(["Hours", "before", 3])).toContain("It takes equals, does_not_equal, greater_than");
    expect(await titles(["Owner", "contains", "me"], ["Due", "after", "01/02/2027"])).toMatch(
      /not known which Notion user the person is[^]*setting \S+notion\.me\.[^]*Ben O’Brien[^]*month first/,
    );
  });

  test("on the cli back end is exact or refused", async () => {
    const { titles } = await beginData({ backend: "cli" });
    expect(await titles(["Hours", "equals", 1])).toEqual(["Order paint"]);
    expect(await titles(["Hours", "greater_than", 0])).toContain("needs the api back end");
  });
});

test("sum and group_by cover every matching row, exactly", async () => {
  const { query, space, tasks } = await beginData();
  for (let n = 0; n < 230; n += 1)
    space.addRow(tasks.id, "Job", { Hours: 0.1, Area: n < 200 ? "Hull" : "Rigging", Tags: ["a", "b"] });
  const { details, text } = await query({ sum: "hours", group_by: "area", format: "json" });
  expect(details).toMatchObject({ total: 232, sum: 24 });
  expect(details.items).toEqual([
    { group: "Hull", count: 201, sum: 20 },
    { group: "Rigging", count: 30, sum: 3 },
    { group: null, count: 1, sum: 1 },
  ]);
  expect(text).toContain("(1 without a value)");
  expect((await query({ group_by: "Tags" })).text).toMatch(/counts in each[^]*"a" · 230 rows/);
  expect((await query({ sum: "Notes" })).text).toContain("sum needs a number");
});

test("Notion's cap on a query is said, and nothing is computed from a part", async () => {
  const { query, switches, errands, database_id, refusal } = await beginData();
  switches.maxQueryRows = 1;
  expect(await query({})).toMatchObject({
    text: expect.stringContaining("this list has more"),
    details: { partial: true },
  });
  expect((await query({ sum: "Hours" })).details.error.code).toBe("too_large");
  expect((await errands.call("notion_export_database", { database_id, file: "a.csv" })).details.error.code).toBe(
    "too_large",
  );
  expect(
    await refusal({ action: "database.update-rows", database_id, where: [], properties: { Paid: true } }),
  ).toContain("10,000");
});

test("a wiki's inner database is no row", async () => {
  const { titles, switches, tasks } = await beginData();
  switches.innerSources = [tasks];
  expect(await titles()).toEqual(["Haul out", "Order paint"]);
});

describe("database.update-rows", () => {
  test("fixes its rows at planning, and shows their number, names and change", async () => {
    const { batch, database_id, space, titled } = await beginData();
    for (let n = 0; n < 20; n += 1)
      space.addRow(database_id, `Late ${n}`, { Status: "To Do", Due: { start: "2020-01-01" } });
    const where = { property: "Due", is: "before", value: "today" };
    const operations = [{ action: "database.update-rows", database_id, where, properties: { Status: "Done" } }];
    const atPrompt = () => space.addRow(database_id, "Newcomer", { Status: "To Do", Due: { start: "2020-01-01" } });
    const { prompt, inFull, details } = await batch(operations, { atPrompt });
    expect(prompt?.description).toMatch(
      /^Change 20 rows in "Tasks": "Late 0", "Late 1", "Late 2", .*"Late 1\d"( and \d more)?\nWhere "Due" before \w{3} \d{4}.*\nSet Status: “Done”/,
    );
    expect(inFull).toContain("Row: “Late 19”\nStatus: “To Do → Done”");
    expect(details.results[0].data).toMatchObject({ updated: 20, unchanged: 1 });
    expect([titled("Late 19")[0].values.Status, titled("Newcomer")[0].values.Status]).toEqual(["Done", "To Do"]);
  });

  test("stops at a row that a colleague changed, and skipping leaves out only that row", async () => {
    const { batch, resume, database_id, space, haulOut, titled } = await beginData();
    const operations = [{ action: "database.update-rows", database_id, where: [], properties: { Notes: "Ours" } }];
    const { details, prompt } = await batch(operations, {
      atPrompt: () => space.setValues(haulOut, { Notes: "Theirs" }),
    });
    expect([details.error.code, prompt?.description]).toEqual([
      "changed_meanwhile",
      expect.stringContaining("EVERY row"),
    ]);
    expect((await resume({ decision: "skip" })).text).toContain("1 of 2 rows");
    expect([haulOut.values.Notes, titled("Order paint")[0].values.Notes]).toEqual(["Theirs", "Ours"]);
  });
});

describe("database.import", () => {
  test("reads a spreadsheet's file, updates by key, and changes nothing the second time", async () => {
    const { batch, importing, titled, server, space, haulOut } = await beginData();
    const csv =
      "Jobs 2027;;;;\r\nNAME;hours;Due;Owner;After\r\nHaul out;1.234,5;;;\r\n;;;;\r\nMåla;2,5;13/05/2027;Ben;Haul out\r\n";
    const operation = importing(Buffer.from(`\uFEFF${csv}`, "utf16le"), { key: "name" });
    const { prompt, details } = await batch([operation]);
    expect(prompt).toMatchObject({ severity: "critical", description: expect.stringContaining("1 new, 1 changed") });
    expect(details.results[0].data).toMatchObject({ added: 1, updated: 1, unchanged: 0 });
    expect(haulOut).toMatchObject({ text: "Haul out", values: { Hours: 1234.5, Due: null } });
    const values = { Hours: 2.5, Due: { start: "2027-05-13" }, Owner: [space.members[1].id], After: [haulOut.id] };
    expect(titled("Måla")).toMatchObject([{ values }]);

    const writes = server.writes().length;
    expect(await batch([operation])).toMatchObject({
      prompt: undefined,
      details: { results: [{ data: { unchanged: 2 } }] },
    });
    expect(server.writes()).toHaveLength(writes);
  });

  test("reports unknown columns, bad cells and bad keys by row and column, before anything runs", async () => {
    const { refusal, importing } = await beginData();
    const csv = "Name,Hours,Status,Colour,Due\nA,lots,Done,red,01/02/2027\nB,2,Someday,red,\nA,3,Someday,red,\n,1,,,\n";
    const lines = (await refusal(importing(csv, { key: "Name" }))).split("\n");
    expect(lines.slice(1, -1)).toEqual([
      expect.stringMatching(/^Index 0, column "Due": .*date_order/),
      expect.stringMatching(/^Index 0: .*no property "Colour"/),
      expect.stringMatching(/^Index 0, row 2, column "Hours": "lots"/),
      expect.stringMatching(/^Index 0, row 3-4, column "Status": .*"Someday"/),
      expect.stringMatching(/^Index 0, row 4, column "Name": .*in row 2 too/),
      'Index 0, row 5, column "Name": The key is empty.',
    ]);
    expect(await refusal(importing(Buffer.from("PK\x03\x04[Content_Types].xml xl/")))).toMatch(/xlsx|Excel/);
  });

  test("without a key says how many titles are there already, and then needs a person", async () => {
    const { batch, importing, errands, titled } = await beginData({}, { autoApprove: ["*"] });
    expect(await batch([importing("Name\nRig\n")])).toMatchObject({ prompt: undefined, details: { succeeded: 1 } });
    const operations = [importing("Name\nhaul OUT\nRig\nLaunch\n")];
    const warning = '"Tasks" already has 2 of the 3 titles';
    expect((await errands.call("notion_batch", { operations, dry_run: true })).text).toContain(warning);
    const { prompt, text } = await batch(operations);
    expect(prompt?.description).toContain(warning);
    expect([text, titled("Rig").length]).toEqual([expect.stringContaining("already had 2 of these titles"), 2]);
  });

  test("without a key needs a person where the database is too large to compare", async () => {
    const { batch, importing, switches } = await beginData({}, { autoApprove: ["*"] });
    switches.maxQueryRows = 1;
    expect((await batch([importing("Name\nRig\n")])).prompt?.description).toContain("too many rows to tell");
  });

  test("shows how cells were read, and its status has the ids of the first hundred new rows", async () => {
    const { batch, importing, errands, space, database_id } = await beginData();
    const rows = Array.from({ length: 101 }, (_, n) => `Job ${n};x;13/05/2027;1.234,5\n`);
    const csv = `Name;Notes;Due;Hours\nHaul out;Soon;;\n${rows.join("")}`;
    const { prompt } = await batch([importing(csv, { key: "Name" })]);
    expect(prompt?.description).toContain(
      "Due as read: “13/05/2027 → Thu 2027-05-13”\nHours as read: “1.234,5 → 1234.5”",
    );
    const ids = space
      .rows(database_id)
      .map(({ id }) => id)
      .slice(2, 102);
    const status = (format?: string) => errands.call("notion_batch_status", { run_id: 1, format });
    expect((await status("json")).details.items[0].data).toMatchObject({ added_ids: ids, added_ids_not_shown: 1 });
    expect((await status()).text).toContain(`${ids.join(", ")}) (notion_query_database lists the other 1)`);
  });

  test("that stops is resumed, and cannot be submitted again meanwhile", async () => {
    const { batch, resume, importing, server, space, database_id } = await beginData();
    const operation = importing("Name\nA\nB\nC\n");
    server.inject({ ...REFUSAL, skip: 1 });
    const { text, details } = await batch([operation]);
    expect([text, details.results[0].data.rows_done]).toEqual([expect.stringContaining("(1 of 3 rows)"), 1]);
    expect((await batch([operation])).details.reason).toBe("unfinished_run");
    expect((await resume()).prompt?.description).toContain('Import 2 rows into "Tasks"');
    expect(
      space
        .rows(database_id)
        .map((row) => row.text)
        .slice(2),
    ).toEqual(["A", "B", "C"]);
  });
});

test("a row is read with the titles of its first related rows", async () => {
  const { errands, database_id, space, haulOut } = await beginData();
  const After = Array.from({ length: 11 }, (_, n) => space.addRow(database_id, `Part ${n}`).id);
  space.setValues(haulOut, { After });
  const { text } = await errands.call("notion_get_page", { page_id: haulOut.id });
  expect(text).toContain(`"Part 9 (${After[9]})", "${After[10]}"`);
});

test("an export opens in Excel, imports again unchanged, and overwrites nothing", async () => {
  const { errands, batch, database_id, space, haulOut } = await beginData({}, { timeZone: "Europe/Stockholm" });
  const related = Array.from({ length: 30 }, (_, n) => space.addRow(database_id, `Part ${n}`).id);
  space.addRow(database_id, "=SUM(A1)", {
    Notes: ' Two\n"lines", ø ',
    Hours: -1.234,
    Paid: true,
    Tags: ["urgent", "+1"],
    Owner: [space.members[0].id, "9e570000-0000-4000-8000-000000000000"],
    After: related,
    Link: "https://example.com/?a=1,2",
    Due: { start: "2027-10-31T02:30:00.000+01:00", end: "2027-11-01T08:00:00.000+01:00" },
  });
  const exporting = (file: string, where?: object) =>
    errands.call("notion_export_database", { database_id, file, where });
  const { details } = await exporting("out/tasks.csv");
  const csv = readFileSync(details.file, "utf8");
  expect([details.count, csv]).toEqual([
    33,
    expect.stringMatching(/^\uFEFFName,Status[^]*\r\n'=SUM\(A1\),[^]*Inês Sample/),
  ]);
  expect(csv).toContain("Part 28, Part 29");
  for (const key of ["Name", "Ticket"]) {
    const again = await batch([{ action: "database.import", database_id, file: "out/tasks.csv", key }]);
    expect(again.details.results?.[0].data, again.inFull ?? again.prompt?.description ?? again.text).toMatchObject({
      unchanged: 33,
    });
  }
  expect((await exporting("out/tasks.csv")).text).toContain("never overwritten");
  expect((await exporting("../tasks.csv")).text).toContain("not inside the agent's workspace");
  expect((await exporting("done.csv", { property: "Status", value: haulOut.values.Status })).details.count).toBe(1);
});

test("the cli back end refuses what it could only do on a lossy reading", async () => {
  const { refusal, importing, database_id, home, errands } = await beginData({ backend: "cli" });
  const text = await refusal(
    importing("Name\nA\n"),
    { action: "database.update-rows", database_id, where: [], properties: { Paid: true } },
    { action: "page.edit", page_id: home.id, find: "refit", replace: "x" },
  );
  expect(text.match(/only on the api back end/g)).toHaveLength(3);
  expect((await errands.call("notion_export_database", { database_id, file: "a.csv" })).text).toContain("api back end");
});
