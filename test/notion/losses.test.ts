// Nothing is lost that the prompt did not show.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { KEY } from "../stand-ins/notion/index.ts";
import { addRow } from "./kit.ts";
import { BACKENDS, begin, LOST_REPLY, REFUSAL } from "./support.ts";

const DAY = 86_400_000;

describe("a schema", () => {
  test("keeps a two-way relation, a format and a formula through a rename; the cli back end refuses", async () => {
    const { run, tasks } = await begin();
    tasks.properties.After.config = { dual_property: { synced_property_name: "Before" } };
    tasks.properties.Hours.config = { format: "euro" };
    tasks.properties.Cost.config = { expression: "1+1" };
    const { After, Hours, Cost, Status } = structuredClone(tasks.properties);
    const properties = {
      After: { name: "Needs" },
      Hours: { name: "Time", type: "number" },
      Cost: { name: "Price" },
      Status: { name: "State" },
    };
    await run({ action: "database.update", database_id: tasks.id, properties });
    expect(tasks.properties).toMatchObject({ Needs: After, Time: Hours, Price: Cost, State: Status });

    const cli = await begin({ backend: "cli" });
    const renames = Object.entries(properties).map((entry) => ({
      action: "database.update",
      database_id: cli.tasks.id,
      properties: Object.fromEntries([entry]),
    }));
    expect((await cli.refusal(...renames)).match(/would erase the settings/g)).toHaveLength(4);
  });

  test.for(BACKENDS)("keeps options that came from a row or a colleague, and takes colours (%s)", async (backend) => {
    const { batch, world, tasks, titled, space } = await begin({ backend });
    const update = {
      action: "database.update",
      database_id: tasks.id,
      properties: { Area: { options: [{ name: "Deck", color: "Blue" }] } },
    };
    const atPrompt = () => space.addRow(tasks.id, "B", { Area: "Galley" });
    const { text } = await batch([addRow(world, "A", { Area: "Engine" }), update], { atPrompt });
    expect(tasks.properties.Area.options, text).toEqual(["Hull", "Rigging", "Galley", "Engine", "Deck"]);
    expect(["A", "B"].map((title) => titled(title)[0].values.Area)).toEqual(["Engine", "Galley"]);
    expect(world.server.writes().at(-1)!.raw.toString()).toContain('"color":"blue"');
  });

  test.for(BACKENDS)("gets two properties when a renamed one's name is used again (%s)", async (backend) => {
    const { run, home, space } = await begin({ backend });
    const update = (database_id: string, properties: object) => ({
      action: "database.update",
      database_id,
      properties,
    });
    const [{ id }] = await run(
      { action: "database.create", ref: "d", parent: home.id, title: "Parts", properties: { Notes: "text" } },
      update("$ref:d", { Notes: { name: "Old" } }),
      update("$ref:d", { Notes: "text" }),
    );
    await run(update(id, { Notes: { name: "Older" } }));
    await run(update(id, { Notes: "number" }));
    expect(Object.keys(space.source(id).properties).toSorted()).toEqual(["Name", "Notes", "Old", "Older"]);
  });

  test("one of several data sources is renamed alone", async () => {
    const { run, space, tasks } = await begin();
    const other = { ...tasks, id: space.newId(), title: "Archive" };
    space.sources.set(other.id, other);
    await run({ action: "database.update", database_id: other.id, title: "Old" });
    expect([other.title, space.node(tasks.container).text]).toEqual(["Old", "Tasks"]);
  });
});

describe("a value", () => {
  test("of 30 related pages is read whole, added to and taken from", async () => {
    const { errands, batch, space, tasks, haulOut } = await begin();
    const [extra, theirs, ...parts] = Array.from({ length: 32 }, (_, n) => space.addRow(tasks.id, `Part ${n}`).id);
    space.setValues(haulOut, { After: parts });
    expect((await errands.call("notion_get_page", { page_id: haulOut.id })).text).toContain(parts[29]);
    const { items } = (await errands.call("notion_query_database", { database_id: tasks.id, limit: 1, format: "json" }))
      .details;
    expect(items[0].properties.After).toEqual(parts);
    const properties = { After: { add: extra, remove: [parts[0]] } };
    const atPrompt = () => space.setValues(haulOut, { After: [...parts, theirs] });
    const { prompt } = await batch([{ action: "database.update-row", row_id: haulOut.id, properties }], { atPrompt });
    expect(prompt?.description).toContain("add Part 0; remove");
    expect(haulOut.values.After).toEqual([...parts.slice(1), theirs, extra]);
  });

  test("is right or asked about", async () => {
    const { run, refusal, world, titled, space, tasks } = await begin();
    await run(addRow(world, "A", { Tags: '["a","b"]', Hours: "1 234,5", Notes: "null", Area: '["Hull"]' }));
    expect(titled("A")[0].values).toEqual({ Tags: ["a", "b"], Hours: 1234.5, Notes: "null", Area: "Hull" });
    space.define(tasks, "Owner", "Owner", { type: "people" });
    const wrong = [
      { Hours: "10²" },
      { Hours: "12345678901234567890" },
      { Area: "null" },
      { Tags: '["a", "b"' },
      { Owner: "Benn" },
      { Due: "next month" },
    ];
    const text = await refusal(...wrong.map((properties) => addRow(world, "B", properties)));
    expect(text.match(/^Index \d:/gm)).toHaveLength(wrong.length);
    expect(text).toContain("Ben O’Brien");
    const cli = await begin({ backend: "cli" });
    expect(await cli.refusal(addRow(cli.world, "A", { Tags: ["a", "b", "c"] }))).toContain(
      "several values only on the api",
    );
  });

  test("names a person in full, and a time in its zone, and survives a lost reply", async () => {
    const { batch, server, haulOut, space, tasks } = await begin({}, { timeZone: "America/Los_Angeles" });
    space.define(tasks, "Owner", "Owner", { type: "people" });
    server.inject(LOST_REPLY);
    const properties = { Due: "2027-05-03 19:30", Owner: "o'brien" };
    const { prompt, details } = await batch([{ action: "database.update-row", row_id: haulOut.id, properties }]);
    expect(prompt?.description).toMatch(
      /→ Mon 2027-05-03 19:30 \(America\/Los_Angeles\)”\nOwner: “\(empty\) → Ben O’Brien”/,
    );
    expect(server.writes().map(({ json }) => json.properties.Due.date)).toEqual([
      { start: "2027-05-03T19:30:00", time_zone: "America/Los_Angeles" },
    ]);
    expect(details.status).toBe("completed");
  });
});

describe("what changed after the prompt", () => {
  test.for(BACKENDS)("is spared by a replacement that is resumed days later (%s)", async (backend) => {
    const { batch, resume, server, space, home, errands } = await begin({ backend });
    const edited = space.add(home.id, "paragraph", "Draft");
    server.inject(REFUSAL);
    await batch([{ action: "page.update", page_id: home.id, replaceContent: true, markdown: "New" }]);
    errands.clock.advance(3 * DAY);
    edited.text = "Draft, improved";
    space.add(home.id, "paragraph", "A colleague's");
    expect((await resume()).text).toContain("changed since the prompt");
    expect(space.outline(home.id).toSorted()).toEqual([
      "child_database: Tasks",
      "paragraph: A colleague's",
      "paragraph: Draft, improved",
      "paragraph: New",
    ]);
  });

  test.for(BACKENDS)("stops the renaming of a database (%s)", async (backend) => {
    const { batch, tasks } = await begin({ backend });
    const rename = { action: "database.update", database_id: tasks.id, title: "Ours" };
    const { details } = await batch([rename], { atPrompt: () => (tasks.title = "Theirs") });
    expect([details.error?.code, tasks.title]).toEqual(["changed_meanwhile", "Theirs"]);
  });

  test.for(["page.update", "page.edit", "block.update", "block.delete", "database.update-row"])(
    "stops %s",
    async (action) => {
      const { batch, home, intro, haulOut, server, errands } = await begin();
      const [node, fields] = {
        "page.update": [home, { page_id: home.id, title: "Ours" }],
        "page.edit": [intro, { page_id: home.id, find: "refit", replace: "ours" }],
        "block.update": [intro, { block_id: intro.id, content: "Ours" }],
        "block.delete": [intro, { block_id: intro.id }],
        "database.update-row": [haulOut, { row_id: haulOut.id, properties: { Name: "Ours" } }],
      }[action] as [{ text: string }, object];
      const { details } = await batch([{ action, ...fields }], { atPrompt: () => (node.text = "Their refit") });
      expect([details.error?.code, server.writes().length, errands.journal()[0].status]).toEqual([
        "changed_meanwhile",
        0,
        "failed",
      ]);
    },
  );
});

describe("a page", () => {
  test("keeps its links, mentions and files when it is read and rewritten", async () => {
    const { run, errands, home, space } = await begin();
    writeFileSync(join(errands.workspace, "plan.pdf"), "%PDF");
    const markdown = `See [the yard](https://example.com/yard) and [@Ben](mention:user/${space.members[1].id}), **soon**.`;
    const [{ id }, file] = await run(
      { action: "page.create", ref: "p", parent: home.id, title: "Plan", markdown },
      { action: "block.upload", parent_id: "$ref:p", file: "plan.pdf" },
    );
    const read = async () =>
      (await errands.call("notion_get_page", { page_id: id, markdown: true, format: "json" })).details.items[0]
        .markdown;
    expect((await errands.call("notion_get_page", { page_id: id })).text).toContain(
      "[the yard](https://example.com/yard)",
    );
    const before = await read();
    await run({ action: "page.update", page_id: id, replaceContent: true, markdown: `${before}\n\nMore` });
    expect((await read()).trim()).toBe(`${before.trim()}\n\nMore`);
    expect([before, space.node(file.id).trashed]).toEqual([expect.stringContaining("mention:user/"), false]);
  });

  test("with a block that Notion will not list is read, and that block is spared", async () => {
    const { run, errands, home, space } = await begin();
    const odd = Object.assign(space.add(home.id, "unsupported", ""), { isUnreadable: true });
    space.add(odd.id, "paragraph", "Hidden");
    expect((await errands.call("notion_get_page", { page_id: home.id })).text).toContain(
      "[Notion will not list what it holds]",
    );
    expect((await errands.call("notion_get_page", { page_id: home.id, markdown: true })).details.partial).toBe(true);
    await run({ action: "page.update", page_id: home.id, replaceContent: true, markdown: "New" });
    expect(space.outline(home.id)).toEqual([
      "paragraph: New",
      "child_database: Tasks",
      "unsupported:",
      "  paragraph: Hidden",
    ]);
  });

  test("has a phrase changed with its formatting kept, and several matches are asked about", async () => {
    const { run, refusal, errands, home } = await begin();
    const [{ id }] = await run({
      action: "page.create",
      parent: home.id,
      title: "Plan",
      markdown: "We **launch on Friday**, [see](https://example.com).\n\n- Friday again",
    });
    const edit = (find: string, replace: string, all?: boolean) => ({
      action: "page.edit",
      page_id: id,
      find,
      replace,
      all,
    });
    expect(await refusal(edit("Friday", "Monday"), edit("Sunday", "x"))).toMatch(
      /2 times.*all: true[^]*"Sunday" is not in/,
    );
    expect(await run(edit("Friday", "Monday", true), edit(" again", ""))).toMatchObject([
      { replaced: 2 },
      { replaced: 1 },
    ]);
    const { text } = await errands.call("notion_get_page", { page_id: id });
    expect(text).toMatch(/"We \*\*launch on Monday\*\*, \[see\]\(https:\/\/example.com\/?\)\."\n.* "Monday"/);
  });

  test.for(BACKENDS)("takes plain text or Markdown for a block, and a body for a row (%s)", async (backend) => {
    const { run, world, intro, space } = await begin({ backend });
    await run({ action: "block.update", block_id: intro.id, content: "2 * 3 *" });
    expect(intro.text).toBe("2 * 3 *");
    const [, row] = await run(
      { action: "block.update", block_id: intro.id, markdown: "**Bold**" },
      { ...addRow(world, "A"), markdown: "Body" },
    );
    expect([intro.text, space.outline(row.id)]).toEqual(["Bold", ["paragraph: Body"]]);
  });

  test("lists its comments with the ids to reply to", async () => {
    const { run, errands, home } = await begin();
    const [{ discussion_id }] = await run({ action: "comment.create", page: home.id, text: "Ready?" });
    const { text } = await errands.call("notion_get_page", { page_id: home.id, comments: true });
    expect(text).toMatch(new RegExp(`discussion ${discussion_id} · .* "Ready\\?"`));
  });

  test("in the trash is marked when read, and refused as a target", async () => {
    const { refusal, errands, haulOut, space } = await begin();
    space.trash(haulOut);
    expect((await errands.call("notion_get_page", { page_id: haulOut.id })).text).toContain("(in the trash)");
    const text = await refusal(
      { action: "block.append", parent_id: haulOut.id, markdown: "x" },
      { action: "database.update-row", row_id: haulOut.id, properties: { Hours: 1 } },
    );
    expect(text).toContain('Index 0-1: "Haul out" is in the trash');
  });

  test("takes columns with deeply nested blocks", async () => {
    const { run, home, space } = await begin();
    const item = (content: string, ...children: object[]) => ({
      toggle: { rich_text: [{ text: { content } }], children },
    });
    const column = (...children: object[]) => ({ column: { children } });
    const content = [{ column_list: { children: [column(item("a", item("b", item("c")))), column(item("d"))] } }];
    const [{ created }] = await run({ action: "block.append", parent_id: home.id, content });
    expect(space.outline(created[0])).toEqual([
      "column:",
      "  toggle: a",
      "    toggle: b",
      "      toggle: c",
      "column:",
      "  toggle: d",
    ]);
  });
});

test.for([409, 529])("HTTP %i is tried again", async (status) => {
  const { run, world, server, titled } = await begin();
  server.inject({ on: "write", times: 2, answer: { status, json: {} } });
  await run(addRow(world, "A"));
  expect(titled("A")).toHaveLength(1);
});

test("a file with a configured key, a missing image or too many bytes is refused beforehand", async () => {
  const { batch, refusal, run, errands, home, space } = await begin();
  const files = { "a.md": `Token: ${KEY}`, "a.txt": KEY, "big.pdf": Buffer.alloc(5 * 2 ** 20 + 1, 1) };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(errands.workspace, name), content);
  const [append, upload] = ["block.append", "block.upload"].map((action) => ({ action, parent_id: home.id }));
  for (const operation of [
    { ...append, markdownFile: "a.md" },
    { ...upload, file: "a.txt" },
  ]) {
    expect(await batch([operation])).toMatchObject({
      text: expect.stringContaining("apiKey"),
      details: { reason: "key_in_text" },
    });
  }
  const text = await refusal({ ...upload, file: "big.pdf" }, { ...append, markdown: "![x](gone.png)" });
  expect(text).toMatch(/limit of 5 MB[^]*"gone.png".*skip_missing_images/);
  await run({ ...append, markdown: "![x](gone.png)", skip_missing_images: true });
  expect(space.outline(home.id).at(-1)).toContain("gone.png");
});
