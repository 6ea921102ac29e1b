import { expect, test } from "vitest";
import { SECOND } from "../../plugins/core/index.ts";
import type { NotionWorld } from "../stand-ins/notion/index.ts";
import { addRow, contents } from "./kit.ts";
import { begin, LOST_REPLY } from "./support.ts";

/** Each new action, with what it needs. */
const ACTIONS: Record<string, (world: NotionWorld) => object> = {
  view: ({ tasks }) => ({
    action: "view.create",
    database_id: tasks.id,
    title: "Open",
    type: "board",
    where: [{ property: "Status", value: ["To Do", "In Progress"] }],
    sort: "Due",
  }),
  template(world) {
    const { space, tasks, switches } = world;
    const template = Object.assign(space.add("templates", "child_page", "Repair"), { values: { Hours: 2 } });
    space.add(template.id, "heading_1", "Checklist");
    space.templates.push({ id: template.id, source: tasks.id, isDefault: true });
    switches.templateLagMs = 5 * SECOND;
    return { ...addRow(world, "Keel"), template: "default", markdown: "Bolts" };
  },
  move({ space, home, haulOut }) {
    const archive = space.addDatabase(home.id, "Archive", {
      Name: { type: "title" },
      Area: { type: "select", options: ["Hull"] },
    });
    return { action: "block.move", block_id: haulOut.id, parent_id: archive.container };
  },
  restore({ space, haulOut }) {
    space.trash(haulOut);
    return { action: "page.restore", page_id: haulOut.id };
  },
  duplicate({ space, haulOut }) {
    space.add(space.add(haulOut.id, "toggle", "Steps", { color: "red" }).id, "to_do", "Lift", { checked: true });
    space.add(haulOut.id, "child_page", "Photos");
    haulOut.icon = "⛵";
    return { action: "page.duplicate", page_id: haulOut.id };
  },
};

test.for(Object.keys(ACTIONS))(
  "%s: happens once though its reply is lost, is undone, and is refused early on cli",
  async (name) => {
    const { world, run, server, errands, space } = await begin();
    const operation = ACTIONS[name](world);
    const now = () => structuredClone([contents(world), [...space.views.keys()]]);
    const before = now();
    server.inject(LOST_REPLY);
    await run(operation);
    expect(now()).not.toEqual(before);
    const { text } = await errands.call("errands_undo");
    expect(now(), text).toEqual(before);
    const cli = await begin({ backend: "cli" });
    expect(await cli.refusal(ACTIONS[name](cli.world))).toContain("api back end");
  },
);

test("a new view shows what its prompt says, and stays at an undo once someone has changed it", async () => {
  const { world, batch, errands, space, tasks } = await begin();
  expect((await batch([ACTIONS.view(world)])).prompt?.description).toBe(
    'Create a view of "Tasks": “Open”\nA board, by "Status", where "Status" equals "To Do" or "In Progress", sorted by "Due"',
  );
  const [{ link }] = (await errands.call("notion_get_database", { database_id: tasks.id, views: true, format: "json" }))
    .details.items;
  expect((await errands.call("notion_query_database", { database_id: link, sum: "Hours" })).details.total).toBe(1);
  [...space.views.values()][0].filter = undefined;
  expect([(await errands.call("errands_undo")).text, space.views.size]).toEqual([
    expect.stringContaining("changed since"),
    1,
  ]);
});

test("a row's own text follows its template's", async () => {
  const { world, run, refusal, space } = await begin();
  const operation = ACTIONS.template(world);
  expect(await refusal({ ...operation, template: "Repiar job" })).toContain("It has Repair.");
  const [{ id }] = await run(operation);
  expect(space.outline(id)).toEqual(["heading_1: Checklist", "paragraph: Bolts"]);
});

test("a move into another database names the values that have no place there", async () => {
  const { world, batch } = await begin();
  expect((await batch([ACTIONS.move(world)])).prompt).toMatchObject({
    severity: "critical",
    description: 'Move the row "Haul out" into "Archive", which may lose its "Status", "Due"',
  });
});

test("page.move is block.move, and its reply says what the row lost", async () => {
  const { world, batch, haulOut } = await begin();
  const { parent_id: parent } = ACTIONS.move(world) as { parent_id: string };
  const { text, details } = await batch([{ action: "page.move", page_id: haulOut.id, parent }]);
  for (const told of [text, details.results[0].data.note])
    expect(told).toContain('Lost, as "Archive" has no such property: "Status", "Due".');
  expect([haulOut.values.Status, haulOut.values.Due]).toEqual([undefined, undefined]);
});

test("a search finds what is in the trash, and a batch can restore and then change it", async () => {
  const { world, run, errands, haulOut } = await begin();
  const restore = ACTIONS.restore(world);
  expect((await errands.call("notion_search", { query: "Haul", in_trash: true })).text).toContain(
    `${haulOut.id} page "Haul out" (in the trash)`,
  );
  await run(restore, { action: "database.update-row", row_id: haulOut.id, properties: { Hours: 4 } });
  expect([haulOut.trashed, haulOut.values.Hours]).toEqual([false, 4]);
});

test("a copy has the values, icon and blocks of its original, and names what it lacks", async () => {
  const { world, batch, space, titled, haulOut } = await begin();
  const { prompt, text } = await batch([ACTIONS.duplicate(world)]);
  for (const told of [prompt?.description, text]) expect(told).toContain('Cannot be copied: the page "Photos"');
  const [copy] = titled("Haul out (1)");
  expect([copy.values, copy.icon, space.outline(copy.id)]).toEqual([
    haulOut.values,
    "⛵",
    ["toggle: Steps", "  to_do: Lift"],
  ]);
});
