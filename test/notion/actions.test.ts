import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { linkTo } from "../../plugins/notion/model/ids.ts";
import { addRow } from "./kit.ts";
import { BACKENDS, begin } from "./support.ts";

describe.for(BACKENDS)("on the %s back end", (backend) => {
  test("the original skill's example runs unchanged, and reports in its form", async () => {
    const { batch, world, home, titled } = await begin({ backend });
    const operations = [
      addRow(world, "Task A", { Status: "To Do" }),
      addRow(world, "Task B", { Status: "In Progress" }),
      { action: "page.update", page_id: home.id, title: "Updated Summary" },
    ];
    const { details, text } = await batch(JSON.stringify(operations));
    expect(details).toEqual({
      status: "completed",
      run_id: 1,
      total: 3,
      succeeded: 3,
      failed: 0,
      results: [
        {
          index: 0,
          action: "database.add-row",
          success: true,
          data: { id: titled("Task A")[0].id, title: "Task A", type: "page", url: linkTo(titled("Task A")[0].id) },
        },
        {
          index: 1,
          action: "database.add-row",
          success: true,
          data: { id: titled("Task B")[0].id, title: "Task B", type: "page", url: linkTo(titled("Task B")[0].id) },
        },
        {
          index: 2,
          action: "page.update",
          success: true,
          data: { id: home.id, title: "Updated Summary", type: "page" },
        },
      ],
    });
    expect(text).toContain(`${titled("Task A")[0].id} "Task A" ${linkTo(titled("Task A")[0].id)}`);
    expect([titled("Task B")[0].values.Status, home.text]).toEqual(["In Progress", "Updated Summary"]);
  });

  test("pages, blocks, uploads and comments, tied together by refs", async () => {
    const { run, space, home, intro, errands } = await begin({ backend });
    writeFileSync(join(errands.workspace, "plan.pdf"), "%PDF");
    const todo = { type: "to_do", properties: { title: [["Buy "], ["rope", [["b"]]]], checked: [["No"]] } };
    const [page, , , , , upload, comment] = await run(
      { action: "page.create", ref: "log", parent: home.id, title: "Log", markdown: "# May\n\nLaunched." },
      { action: "page.update", page_id: "$ref:log", icon: "⛵" },
      { action: "block.append", ref: "todo", parent_id: "$ref:log", content: JSON.stringify([todo]) },
      {
        action: "block.append",
        parent_id: "$ref:log",
        content: [{ quote: { rich_text: [{ text: { content: "Aye" } }] } }],
        before: "$ref:todo",
      },
      { action: "block.update", block_id: "$ref:todo", content: { properties: { title: [["Buy line"]] } } },
      { action: "block.upload", parent_id: "$ref:log", file: "plan.pdf" },
      { action: "comment.create", ref: "note", page: "$ref:log", text: "$ref:log is text here" },
      { action: "comment.create", discussion: "$ref:note", text: "Agreed" },
      { action: "page.create", ref: "old", parent: home.id, title: "Old" },
      { action: "block.move", block_id: "$ref:old", parent_id: "$ref:log" },
      { action: "block.delete", block_id: intro.id },
    );
    expect(space.outline(page.id)).toEqual([
      "heading_1: May",
      "paragraph: Launched.",
      "quote: Aye",
      "to_do: Buy line",
      "file:",
      "child_page: Old",
    ]);
    expect([space.node(page.id).icon, intro.trashed, space.node(upload.id).type]).toEqual(["⛵", true, "file"]);
    expect([...space.uploads.values()]).toMatchObject([{ name: "plan.pdf", bytes: Buffer.from("%PDF") }]);
    expect(space.comments).toMatchObject([
      { id: comment.id, discussion: comment.discussion_id, text: "$ref:log is text here" },
      { discussion: comment.discussion_id, text: "Agreed" },
    ]);
    expect(await run({ action: "page.archive", page_id: page.id })).toEqual([{ archived: true, id: page.id }]);
    expect(space.node(page.id).trashed).toBe(true);
  });

  test("a database is made, filled and changed in one batch, and keeps its options", async () => {
    const { run, space, home } = await begin({ backend });
    const schema = {
      stg: { name: "Stage", type: "select", options: [{ value: "Open" }] },
      Note: "text",
      Size: { number: {} },
    };
    const [database, row] = await run(
      { action: "database.create", ref: "db", parent: home.id, title: "Parts", properties: schema },
      {
        action: "database.add-row",
        ref: "bolt",
        database_id: "$ref:db",
        title: "Bolt",
        properties: { stage: "open", Size: "8" },
      },
      {
        action: "database.update",
        database_id: "$ref:db",
        title: "Spares",
        properties: { Stage: { name: "State", options: ["Shut"] } },
      },
      { action: "database.update-row", row_id: "$ref:bolt", properties: { Name: "M8 bolt", State: "Shut" } },
      { action: "database.delete-property", database_id: "$ref:db", property: "Note" },
    );
    const { title, container, properties } = space.source(database.id);
    expect([title, space.node(container).text]).toEqual(["Spares", "Spares"]);
    expect(Object.keys(properties).toSorted()).toEqual(["Name", "Size", "State"]);
    expect(properties.State.options).toEqual(["Open", "Shut"]);
    expect(space.node(row.id)).toMatchObject({ text: "M8 bolt", values: { State: "Shut", Size: 8 } });
  });

  test("forward, circular and self relations are set in a second pass", async () => {
    const { run, world, space, haulOut } = await begin({ backend });
    const [a, b] = await run(
      addRow(world, "A", { After: ["$ref:b", haulOut.id] }, "a"),
      addRow(world, "B", { After: ["$ref:a", "$ref:b"] }, "b"),
    );
    expect(space.node(a.id).values.After).toEqual([b.id, haulOut.id]);
    expect(space.node(b.id).values.After).toEqual([a.id, b.id]);
  });

  test("two new databases can relate to each other", async () => {
    const { run, space, home } = await begin({ backend });
    const create = (ref: string, other: string) => {
      const properties = { Other: { type: "relation", collection_id: `$ref:${other}` } };
      return { action: "database.create", ref, parent: home.id, title: ref, properties };
    };
    const [people, boats, ann, dinghy] = await run(
      create("people", "boats"),
      create("boats", "people"),
      {
        action: "database.add-row",
        ref: "ann",
        database_id: "$ref:people",
        title: "Ann",
        properties: { Other: "$ref:dinghy" },
      },
      {
        action: "database.add-row",
        ref: "dinghy",
        database_id: "$ref:boats",
        title: "Dinghy",
        properties: { Other: "$ref:ann" },
      },
    );
    expect(space.source(people.id).properties.Other.related).toBe(boats.id);
    expect([ann, dinghy].map(({ id }) => space.node(id).values.Other)).toEqual([[dinghy.id], [ann.id]]);
  });

  test("replacing a page's text spares sub-pages and databases, even inside a toggle, unless asked", async () => {
    const { batch, space, home } = await begin({ backend });
    space.add(space.add(home.id, "toggle", "More").id, "child_page", "Hidden");
    const replace = { action: "page.update", page_id: home.id, replaceContent: true, markdown: "New text" };
    const gentle = await batch([replace]);
    const [spared, text] = [["child_database: Tasks", "toggle: More", "  child_page: Hidden"], "paragraph: New text"];
    expect(space.outline(home.id)).toEqual(backend === "api" ? [text, ...spared] : [...spared, text]);
    expect(gentle.text).toContain("kept 2 blocks with sub-pages");
    const thorough = await batch([{ ...replace, deleteSubpages: true }]);
    expect(thorough.prompt).toMatchObject({
      severity: "critical",
      description: expect.stringContaining("TRASH SUB-PAGES"),
    });
    expect(space.outline(home.id)).toEqual(["paragraph: New text"]);
  });

  test("links work as ids, and a database's id as its data source's", async () => {
    const { run, tasks, haulOut, titled } = await begin({ backend });
    const bare = (id: string) => id.replaceAll("-", "");
    const view = `https://www.notion.so/acme/${bare(tasks.container)}?v=${"a".repeat(32)}`;
    await run(
      { action: "database.add-row", database_id: view, title: "Varnish" },
      {
        action: "database.update-row",
        row_id: `${view}&p=${bare(haulOut.id).toUpperCase()}`,
        properties: { Paid: "false", Tags: "abc" },
      },
    );
    expect(titled("Varnish")).toHaveLength(1);
    expect(haulOut.values).toMatchObject({ Paid: false, Tags: ["abc"] });
  });
});

test("an ordinary block moves on the cli back end, and is refused beforehand on the api", async () => {
  const move = ({ intro, home, tasks }) => ({
    action: "block.move",
    block_id: intro.id,
    parent_id: home.id,
    after: tasks.container,
  });
  const api = await begin();
  expect(await api.refusal(addRow(api.world, "First"), move(api))).toMatch(
    /Index 1: .*block\.append and block\.delete.*"cli"/,
  );
  const cli = await begin({ backend: "cli" });
  await cli.run(move(cli));
  expect(cli.home.children).toEqual([cli.tasks.container, cli.intro.id]);
});

test("the second pass leaves alone what a later operation set or archived", async () => {
  const { run, world, space, haulOut } = await begin();
  const [a, b] = await run(
    addRow(world, "A", { After: "$ref:c" }, "a"),
    addRow(world, "B", { After: "$ref:c" }, "b"),
    addRow(world, "C", {}, "c"),
    { action: "database.update-row", row_id: "$ref:a", properties: { After: [haulOut.id] } },
    { action: "page.archive", page_id: "$ref:b" },
  );
  expect(space.node(a.id).values.After).toEqual([haulOut.id]);
  expect(space.node(b.id).trashed).toBe(true);
});

test("values are read as people write them, in their time zone, and blanks clear", async () => {
  const { run, haulOut } = await begin({}, { timeZone: "Europe/Stockholm" });
  const update = (properties: object) => run({ action: "database.update-row", row_id: haulOut.id, properties });
  await update({
    ＨＯＵＲＳ: "２.５",
    status: "to do",
    Tags: "URGENT, wood",
    Due: "3 May 2027 9:30",
    Notes: "é".repeat(4500),
  });
  expect(haulOut.values).toMatchObject({
    Hours: 2.5,
    Status: "To Do",
    Tags: ["urgent", "wood"],
    Notes: "é".repeat(4500),
  });
  expect(haulOut.values.Due).toEqual({ start: "2027-05-03T09:30:00.000+02:00" });
  await update({ Hours: null, Area: "", Tags: null, Due: null, Link: "", Notes: null });
  expect(haulOut.values).toMatchObject({ Hours: null, Area: null, Tags: [], Due: null, Link: null, Notes: "" });
});

test("a parent and a date may be written as the official API writes them", async () => {
  const { run, world, home, space } = await begin();
  const [first, second, row] = await run(
    { action: "page.create", parent: { type: "page_id", page_id: home.id }, title: "A" },
    { action: "page.create", parent: JSON.stringify({ page_id: home.id }), title: "B" },
    addRow(world, "C", { Due: { start: "2027-05-03", end: null, time_zone: null } }),
  );
  expect(home.children.slice(-2)).toEqual([first.id, second.id]);
  expect(space.node(row.id).values.Due).toEqual({ start: "2027-05-03" });
});

test("a data source that gives no parent or status options can be filled and renamed", async () => {
  const { run, world, server, tasks, titled } = await begin();
  const json = {
    id: tasks.id,
    properties: { Name: { type: "title", title: {} }, Status: { id: "s", type: "status", status: {} } },
  };
  server.inject({ on: ({ method, path }) => method === "GET" && path.includes("data_sources"), answer: { json } });
  await run(addRow(world, "A", { Status: "Done" }), {
    action: "database.update",
    database_id: tasks.id,
    title: "Jobs",
  });
  expect([titled("A")[0].values.Status, tasks.title]).toEqual(["Done", "Jobs"]);
});

test("a page that Notion leaves out of the trash is not reported as archived", async () => {
  const { batch, switches, haulOut } = await begin();
  switches.ignoresTrash = true;
  const { details } = await batch([{ action: "page.archive", page_id: haulOut.id }]);
  expect(details).toMatchObject({ status: "failed", succeeded: 0, failed: 1 });
});

test("a page with no parent goes to the top level, or is refused beforehand for an internal integration", async () => {
  const { batch, refusal, switches, space } = await begin();
  const loose = { action: "page.create", title: "Loose" };
  expect(await refusal(loose)).toContain("cannot create a top-level page. Give a parent");
  switches.owner = space.members[0].id;
  const { details, prompt } = await batch([loose]);
  expect([prompt?.description, details.status]).toEqual([expect.stringContaining("top level"), "completed"]);
  const cli = await begin({ backend: "cli" });
  expect((await cli.batch([loose])).prompt?.description).toContain("the default teamspace");
});

test("100 rows take at most 105 requests, and the reply leaves the rest to the status tool", async () => {
  const { batch, errands, server, tasks, space } = await begin();
  const rows = Array.from({ length: 100 }, (_, n) => ({
    action: "database.add-row",
    database_id: tasks.container,
    title: `Row ${n}`,
  }));
  const { details, text } = await batch(rows);
  expect(server.requests.length).toBeLessThanOrEqual(105);
  expect(details).toMatchObject({ succeeded: 100, results: { length: 30 } });
  expect(text).toContain("70 more results: notion_batch_status with run_id 1, from 30.");

  const ids: string[] = [];
  for (let from = 0; from !== undefined;) {
    const page = await errands.call("notion_batch_status", { run_id: 1, from, limit: 40, format: "json" });
    ids.push(...page.details.items.map(({ data }) => data.id));
    from = page.details.next;
  }
  expect(ids).toEqual(
    space
      .rows(tasks.id)
      .slice(2)
      .map(({ id }) => id),
  );
});

test("a long batch keeps under the rate limit and reports progress; one set too fast waits out its 429s", async () => {
  for (const [requestsPerMinute, isRefused] of [
    [30, false],
    [6000, true],
  ] as const) {
    const { batch, world, switches, budget } = await begin({ requestsPerMinute });
    switches.requestsPerMinute = 32;
    const { details, progress } = await batch(Array.from({ length: 50 }, (_, n) => addRow(world, `Row ${n}`)));
    expect(details.succeeded).toBe(50);
    expect(budget.refusals > 0).toBe(isRefused);
    expect(progress.filter((line) => /operation \d+ of 50/.test(line)).length).toBeGreaterThan(1);
  }
});
