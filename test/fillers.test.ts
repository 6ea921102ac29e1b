import { describe, expect, test } from "vitest";
import { listedParameters, readArguments } from "../plugins/core/input/arguments.ts";
import { kit as beeper } from "./beeper/kit.ts";
import { booking, kit as callmycall } from "./callmycall/kit.ts";
import { addRow, kit as notion } from "./notion/kit.ts";
import { kit as quire } from "./quire/kit.ts";
import { CHATS } from "./stand-ins/beeper/index.ts";
import { setUp } from "./support/fixture.ts";
import { loadKits } from "./support/kit.ts";

const OF_ITS_TYPE = { string: "", boolean: false, integer: 0, number: 0, array: [], object: {} };

/** How models fill in an argument that they do not need. */
const STYLES: Record<string, (schema: any) => unknown> = {
  null: () => null,
  false: () => false,
  0: () => 0,
  blank: () => "",
  "by type": ({ type }) => OF_ITS_TYPE[type],
  "null for a text": ({ type }) => (type === "string" ? null : OF_ITS_TYPE[type]),
};

const form = ({ properties }: any, fill: (schema: any) => unknown) =>
  Object.fromEntries(Object.entries(properties).map(([name, schema]) => [name, fill(schema)]));

for (const kit of await loadKits()) {
  test.for(kit.service.tools)("fillers change nothing in $name", async (tool) => {
    const { world, errands } = await setUp(kit);
    const given = await (kit.reads[tool.name] ?? kit.writes[tool.name]).args(world, errands);
    for (const [style, fill] of Object.entries(STYLES)) {
      const filled = { ...form(listedParameters(tool), fill), ...given };
      expect(readArguments(tool, filled), style).toEqual(readArguments(tool, given));
    }
  });
}

describe("in Quire", () => {
  const task = "boat_shed/#41";

  test.for([
    [{ priority: "urgent", due: null, start: null, clear_due: false }, false],
    [{ priority: "urgent", due: null, name: "" }, false],
    [{ priority: "urgent", due: null }, true],
    [{ due: null }, true],
    [{ due: null, start: null, clear_due: true, clear_start: false }, true],
  ] as const)("%j clears the due date: %s", async ([args, isCleared]) => {
    const { errands } = await setUp(quire, { config: { autoApprove: ["quire_*"] } });
    expect((await errands.call("quire_update_task", { task, ...args })).details.changed).toBe(1);
    expect(/\bdue \d/.test((await errands.call("quire_get_task", { task })).text)).toBe(!isCleared);
  });

  test("a filled-in false reopens nothing, and the reply says how to mean it", async () => {
    const { errands } = await setUp(quire);
    await errands.call("quire_complete_task", { task });
    const edit = { tasks: [task], priority: "low", completed: false };
    const { prompt, text } = await errands.call("quire_update_tasks", { ...edit, clear_due: false });
    expect(prompt?.description).not.toMatch(/status|reopen/i);
    expect(text).toContain("Taken as left blank: completed.");
    expect((await errands.call("quire_update_tasks", edit)).prompt?.description).toMatch(/status|reopen/i);
  });

  test("a new task takes a title, and its subtasks take fillers", async () => {
    const { errands } = await setUp(quire);
    const subtasks = [{ name: "Sand", due: null, description: false, assignee: [], recurrence_interval: 0 }];
    const { text } = await errands.call("quire_create_task", { project: "boat_shed", title: "Paint", subtasks });
    expect(text).toMatch(/"Paint".*1 subtask/);
  });
});

describe("in Beeper", () => {
  test.for([
    [{ read: false, muted: true, pinned: false, title: "" }, "muted"],
    [{ read: null, muted: true, pinned: false }, "muted, unpinned"],
    [{ muted: true, pinned: false }, "muted, unpinned"],
    [{ pinned: false }, "unpinned"],
  ] as const)("%j makes a pinned chat %s", async ([args, state]) => {
    const { errands, world } = await setUp(beeper);
    world.chat(CHATS.alice).isPinned = true;
    const { prompt } = await errands.call("beeper_update_chat", { chatID: CHATS.alice, ...args });
    expect(prompt?.description.split("\n")).toContain(`It becomes: ${state}`);
  });

  test.for([{ unarchive: true }, { archived: false }])("%j brings a chat back", async (args) => {
    const { errands, world } = await setUp(beeper);
    world.chat(CHATS.alice).isArchived = true;
    await errands.call("beeper_archive_chat", { chatID: CHATS.alice, ...args });
    expect(world.chat(CHATS.alice).isArchived).toBe(false);
  });

  test("a send takes to and message", async () => {
    const { errands, world } = await setUp(beeper);
    await errands.call("beeper_send_message", { to: CHATS.alice, message: "Late", chatID: "", text: null });
    expect(world.messagesIn(CHATS.alice).at(-1).text).toBe("<p>Late</p>");
  });
});

test("a call's groups take fillers, and keep a refusal that has something to refuse", async () => {
  const { errands } = await setUp(callmycall);
  const { properties } = callmycall.service.tools.find(({ name }) => name === "callmycall_start_call")!.parameters;
  const groups = Object.entries<any>(properties).filter(([, { type }]) => type === "object");
  const filled = Object.fromEntries(groups.map(([name, schema]) => [name, form(schema, STYLES["by type"])]));
  const shown = async (args) =>
    (await errands.call("callmycall_start_call", { ...booking, ...args }, { approval: "deny" })).prompt!.description;
  const withoutTime = (text: string) => text.replace(/where it is .*/, "");
  expect(withoutTime(await shown(filled))).toBe(withoutTime(await shown({})));
  expect(await shown({ ...filled, persona: { name: "Sam" } })).toContain("Agent may not");
});

test("a Notion operation takes the fillers of every other action", async () => {
  const { errands, world } = await setUp(notion);
  const fillers = { markdown: "", replaceContent: false, after: null, where: [], properties: {}, ref: 0 };
  await errands.call("notion_batch", { operations: [{ ...addRow(world, "Caulk"), ...fillers }] });
  expect(world.titled("Caulk")).toHaveLength(1);
});
