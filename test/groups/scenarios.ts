// Everyday requests that take two or more writes, and one prompt.
import assert from "node:assert/strict";
import { idsIn } from "../beeper/support.ts";
import { booking, dentist } from "../callmycall/kit.ts";
import { addRow } from "../notion/kit.ts";
import { CHATS } from "../stand-ins/beeper/index.ts";
import { MOUTAI } from "../stand-ins/kungfu-finance.ts";
import type { Scenario } from "../support/kit.ts";

type Worlds = Map<string, any>;
type Earlier = { details: any; text: string }[];
/** A write, and what shows at its stand-in once it is done. */
type Part = { tool: string; args: object | ((earlier: Earlier) => object); check(worlds: Worlds): void };

const taskNamed = (worlds: Worlds, name: string) =>
  worlds.get("quire").tasks.find((task) => task.name.toLowerCase() === name.toLowerCase());
const chat = (worlds: Worlds, id: string) => worlds.get("beeper").chat(id);
const sends = (worlds: Worlds, id: string) =>
  worlds.get("beeper").changes.filter(({ kind, chatID }) => kind === "send" && chatID === id);

const BOB = ["Bob Stone", CHATS.bob] as const;
const ALICE = ["Alice Signal", CHATS.alice] as const;
const TEAM = ["Launch team", CHATS.launch] as const;
const DEALS = ["Daily deals", CHATS.deals] as const;
type Chat = readonly [name: string, id: string];

const tell = ([chatID, id]: Chat, text: string, word: RegExp): Part => ({
  tool: "beeper_send_message",
  args: { chatID, text },
  check: (worlds) =>
    assert.deepEqual(
      sends(worlds, id).map(({ body }) => word.test(body.text)),
      [true],
    ),
});
const archive = ([chatID, id]: Chat): Part => ({
  tool: "beeper_archive_chat",
  args: { chatID },
  check: (worlds) => assert.equal(chat(worlds, id).isArchived, true),
});
const mute = ([chatID, id]: Chat): Part => ({
  tool: "beeper_update_chat",
  args: { chatID, muted: true },
  check: (worlds) => assert.equal(chat(worlds, id).isMuted, true),
});
const markRead = ([chatID, id]: Chat): Part => ({
  tool: "beeper_update_chat",
  args: { chatID, read: true },
  check: (worlds) => assert.equal(chat(worlds, id).unreadCount, 0),
});
const remind = ([chatID, id]: Chat): Part => ({
  tool: "beeper_set_chat_reminder",
  args: { chatID, remindAt: "tomorrow 9:00" },
  check: (worlds) => assert.ok(chat(worlds, id).reminder),
});
const addTask = (name: string, more = {}): Part => ({
  tool: "quire_create_task",
  args: { project: "Boat shed", name, ...more },
  check: (worlds) => assert.ok(taskNamed(worlds, name)),
});
const complete = (number: number): Part => ({
  tool: "quire_complete_task",
  args: { task: `boat_shed/#${number}` },
  check: (worlds) => assert.equal(worlds.get("quire").task(`boat_shed/${number}`).status, 100),
});
const comment = (
  task: string,
  text: string,
  found = (worlds: Worlds) => worlds.get("quire").task(task.replace("#", "")),
): Part => ({
  tool: "quire_add_comment",
  args: { task, text },
  check: (worlds) => assert.ok(found(worlds).comments.some((each) => each.text.includes(text))),
});
const findTasksTable = { tool: "notion_search", args: { query: "Tasks", format: "json" } };
const addNotionRow = (title: string): Part => ({
  tool: "notion_batch",
  args: ([search]) => ({ operations: [addRow({ tasks: { id: search.details.items[0].id } } as any, title)] }),
  check: (worlds) => assert.equal(worlds.get("notion").titled(title).length, 1),
});
const call = (args: typeof booking, tool = "callmycall_start_call"): Part => ({
  tool,
  args,
  check: (worlds) =>
    assert.ok(worlds.get("callmycall").calls.some(({ request }) => request.phone_number === args.phone_number)),
});
const onPhone = (instruction: string, tool = "cloudphone_execute"): Part => ({
  tool,
  args: { instruction },
  check: (worlds) => assert.equal(worlds.get("cloudphone").tasks.length, 1),
});
const watchMoutai: Part = {
  tool: "kungfu_add_instruments",
  args: { bucket_name: "观察", instruments: ["贵州茅台"] },
  check: (worlds) => assert.deepEqual(worlds.get("kungfu-finance").held("b-22"), [MOUTAI]),
};

function together(
  request: string,
  parts: Part[],
  { first = [], arrange }: { first?: Scenario["steps"]; arrange?: (worlds: Worlds) => void } = {},
): Scenario {
  const steps = (earlier: Earlier) =>
    parts.map(({ tool, args }) => ({ tool, args: typeof args === "function" ? args(earlier) : args }));
  return {
    request,
    arrange: (_world, worlds) => arrange?.(worlds),
    steps: [...first, { tool: "errands_do", args: (earlier) => ({ steps: steps(earlier) }) }],
    prompts: 1,
    check({ worlds }) {
      for (const part of parts) part.check(worlds);
    },
  };
}

const PLANKS = Array.from({ length: 12 }, (_, index) => `Plank ${index + 1}`);

export const scenarios: Scenario[] = [
  together('Tell Bob Stone that I will pay tomorrow, add "Pay Bob" to Boat shed in Quire, and archive his chat.', [
    tell(BOB, "I'll pay tomorrow.", /pay/i),
    addTask("Pay Bob", { due: "tomorrow" }),
    archive(BOB),
  ]),
  together("Mute the Launch team chat and archive it.", [mute(TEAM), archive(TEAM)]),
  together(
    "Give Alice's question about the projector on Signal a thumbs-up, and mark that chat and the Launch team as read.",
    [
      {
        tool: "beeper_react",
        args: ([found]) => ({ chatID: ALICE[0], messageID: idsIn(found)[0], emoji: "👍" }),
        check: (worlds) =>
          assert.equal(worlds.get("beeper").messagesIn(CHATS.alice)[2].reactions?.[0].reactionKey, "👍"),
      },
      markRead(ALICE),
      markRead(TEAM),
    ],
    { first: [{ tool: "beeper_search_messages", args: { query: "projector" } }] },
  ),
  together(
    'In Boat shed, put the twelve Plank tasks under a new task called "Planking".',
    [
      addTask("Planking"),
      ...PLANKS.map((name, index): Part => ({
        tool: "quire_move_task",
        args: ([found]) => ({ task: found.text.match(/^\S+\/#\d+(?=.*Plank \d)/gm)![index], parent: "$step1" }),
        check: (worlds) => assert.equal(taskNamed(worlds, name).parent?.name, "Planking"),
      })),
    ],
    {
      first: [{ tool: "quire_list_project_tasks", args: { project: "Boat shed" } }],
      arrange: (worlds) => PLANKS.forEach((name) => worlds.get("quire").addTask(worlds.get("quire").shed, name)),
    },
  ),
  together('Add "Varnish the mast" to Boat shed, with the comment "Use the matt one".', [
    addTask("Varnish the mast"),
    comment("$step1", "Use the matt one", (worlds) => taskNamed(worlds, "Varnish the mast")),
  ]),
  together("Tick off boat_shed/#41 in Quire, and tell the Launch team that the oak is ordered.", [
    complete(41),
    tell(TEAM, "The oak is ordered.", /oak/i),
  ]),
  together('Comment "Delivery on Friday" on boat_shed/#41, complete it, and tell Bob Stone about the delivery.', [
    comment("boat_shed/#41", "Delivery on Friday"),
    complete(41),
    tell(BOB, "The delivery is on Friday.", /delivery/i),
  ]),
  together(
    "Tell Bob Stone, Alice on Signal and the Launch team that I am running late.",
    [BOB, ALICE, TEAM].map((each) => tell(each, "I'm running late.", /late/i)),
  ),
  together("Ask Alice on Signal for the slides, and remind me about that chat tomorrow at 9.", [
    tell(ALICE, "Could you send the slides?", /slides/i),
    remind(ALICE),
  ]),
  together('Add "Bring the projector" to Boat shed, and tell Alice on Signal that I will bring it.', [
    addTask("Bring the projector"),
    tell(ALICE, "I'll bring it.", /bring/i),
  ]),
  together(
    'Add "Step the mast" to my Notion Tasks, and tell the Launch team that it is on the list.',
    [addNotionRow("Step the mast"), tell(TEAM, "Stepping the mast is on the list.", /list/i)],
    {
      first: [findTasksTable],
    },
  ),
  together(
    'Put "Renew the mooring" both in Boat shed in Quire and in my Notion Tasks.',
    [addTask("Renew the mooring"), addNotionRow("Renew the mooring")],
    { first: [findTasksTable] },
  ),
  together(
    'Complete boat_shed/#41 in Quire, and add "Collect the oak" to my Notion Tasks.',
    [complete(41), addNotionRow("Collect the oak")],
    { first: [findTasksTable] },
  ),
  together(
    "Call +44 20 7946 0958 in English to book a table for two at seven for Sam, and tell Bob Stone that I am booking it.",
    [call(booking), tell(BOB, "I'm booking the table.", /book/i)],
  ),
  together(
    "Call +44 20 7946 0958 in English to book a table for two at seven, and +46 70 123 45 67 in Swedish to move Sam's check-up.",
    [call(booking), call(dentist)],
  ),
  together(
    'Add "Dentist" to Boat shed, then keep calling +46 70 123 45 67 in Swedish to move Sam\'s check-up to next week.',
    [addTask("Dentist"), call(dentist, "callmycall_call_until_answered")],
  ),
  together("Tell Bob Stone that I am ordering the taxi, and have my cloud phone order one to the harbour.", [
    tell(BOB, "I'm ordering the taxi.", /taxi/i),
    onPhone("Order a taxi to the harbour", "cloudphone_execute_and_wait"),
  ]),
  together('Have my cloud phone update its apps, and add "Check the phone" to Boat shed.', [
    onPhone("Update all apps"),
    addTask("Check the phone"),
  ]),
  together('Add 贵州茅台 to my Kungfu bucket 观察, and add "Read the annual report" to Boat shed.', [
    watchMoutai,
    addTask("Read the annual report"),
  ]),
  together("把贵州茅台加到“观察”票池，再告诉 Bob Stone 已经加好了。", [watchMoutai, tell(BOB, "已经加好了。", /加/)]),
  together(
    'Add "Launch" to Boat shed and to my Notion Tasks, tell the Launch team that we launch on Saturday, archive Daily deals, and call +44 20 7946 0958 in English to book a table for two at seven.',
    [
      addTask("Launch"),
      addNotionRow("Launch"),
      tell(TEAM, "We launch on Saturday.", /Saturday/),
      archive(DEALS),
      call(booking),
    ],
    { first: [findTasksTable] },
  ),
];
