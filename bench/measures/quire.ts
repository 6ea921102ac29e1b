import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { withDeadline } from "../../plugins/core/index.ts";
import { kit } from "../../test/quire/kit.ts";
import type { Quire } from "../../test/stand-ins/quire/index.ts";
import { inDays, INES, MARA, project, THEO } from "../../test/stand-ins/quire/workspace.ts";
import type { Harness } from "../../test/support/harness.ts";
import type { Figure } from "../figure.ts";
import { withWorld } from "../support.ts";
import { rawTokens, replyTokens } from "../tokens.ts";

const COUNT = 50;
const BATCH = 20;
const PROJECTS = 10;
const DEADLINE_MS = 3000;
const VERBS = ["Order", "Sand and prime", "Get a quote for", "Inspect", "Replace"];
const THINGS = ["the rudder stock", "the cabin windows", "bronze keel bolts", "the bilge pump wiring", "the mast step"];
const PEOPLE = [[MARA], [THEO], [MARA, INES], [], [INES]];

function listTokens(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    world.empty();
    for (let index = 0; index < COUNT; index += 1) {
      world.addTask(world.shed, `${VERBS[index % 5]} ${THINGS[Math.floor(index / 5) % 5]}`, {
        description: index % 3 === 0 ? "Ask the yard first, and keep the receipt for the insurer." : "",
        status: [0, 0, 10, 50, 100][index % 5],
        priority: (index % 4) - 1,
        due: index % 3 === 2 ? undefined : inDays(index - 5),
        assignees: PEOPLE[(index * 2) % 5],
        tags: index % 2 === 0 ? ["Supplies"] : [],
      });
    }
    const reply = await errands.call("quire_list_project_tasks", { project: world.shed.id });
    if (reply.details.count !== COUNT) throw new Error(`Expected ${COUNT} tasks: ${reply.text}`);
    const raw = await (await fetch(`${world.server.url}/api/task/list/${world.shed.oid}`)).json();
    return [
      {
        name: `Tokens that the model reads for ${COUNT} Quire tasks`,
        unit: "tokens",
        value: replyTokens(reply),
        baseline: { name: "Quire's raw JSON", value: rawTokens(raw) },
        atMost: { ratio: 0.25 },
      },
    ];
  });
}

/** The starts of the CLI, and the plan's calls, that a piece of work takes. */
async function costOf(world: Quire, work: () => Promise<unknown>): Promise<{ starts: number; calls: number }> {
  const [starts, calls] = [world.runs().length, world.calls];
  await work();
  return { starts: world.runs().length - starts, calls: world.calls - calls };
}

async function approved(errands: Harness, tool: string, args: object): Promise<void> {
  const { prompt, details, text } = await errands.call(tool, args);
  if (!prompt || details.status !== "completed") throw new Error(`${tool}: ${text}`);
}

/** As the original skill does it: the CLI, with the task's number. */
function byHand(world: Quire, task: string, flag: string): Promise<unknown> {
  return promisify(execFile)(world.settings.command, ["--json", "task", "update", flag, "--", task]);
}

function singleEdit(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    const task = "boat_shed/#41";
    const edit = () => approved(errands, "quire_update_task", { task, priority: "low" });
    const direct = await costOf(world, () => byHand(world, task, "--priority=urgent"));
    const baseline = { name: "the CLI's task update, which checks nothing", value: direct.calls };
    const unseen = await costOf(world, edit);
    await byHand(world, task, "--priority=urgent");
    await errands.call("quire_list_my_tasks", { project: "boat_shed" });
    const listed = await costOf(world, edit);
    return [
      {
        name: "Changing a Quire task that was just listed",
        unit: "calls",
        value: listed.calls,
        baseline,
        atMost: { value: 2 },
      },
      {
        name: "Changing a Quire task that was not seen",
        unit: "calls",
        value: unseen.calls,
        baseline,
        atMost: { value: 3 },
      },
    ];
  });
}

function batchEdit(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    const tasks = Array.from(
      { length: BATCH },
      (_, index) => `boat_shed/#${world.addTask(world.shed, `Chore ${index}`).id}`,
    );
    const loop = await costOf(world, () => Array.fromAsync(tasks, (task) => byHand(world, task, "--priority=low")));
    const batch = await costOf(world, () => approved(errands, "quire_update_tasks", { tasks, due: "Monday" }));
    const name = `Changing ${BATCH} Quire tasks with nothing cached`;
    const figure = (unit: "starts" | "calls", atMost: Figure["atMost"]): Figure => {
      return {
        name: `${name}: ${unit}`,
        unit,
        value: batch[unit],
        baseline: { name: "the CLI once a task", value: loop[unit] },
        atMost,
      };
    };
    return [figure("starts", { value: 5 }), figure("calls", { ratio: 1 })];
  });
}

/** Each in a fresh world, so that nothing is cached. */
function bulkStarts(): Promise<Figure[]> {
  const writes = [
    ["Shifting", "quire_update_tasks", { shift: "2 weeks" }],
    ["Moving", "quire_move_tasks", { parent: "boat_shed/#40" }],
  ] as const;
  return Array.fromAsync(writes, ([verb, tool, args]) =>
    withWorld(kit, async (world, errands): Promise<Figure> => {
      const chores = Array.from({ length: BATCH }, (_, index) =>
        world.addTask(world.shed, `Chore ${index}`, { due: inDays(index) }),
      );
      const tasks = chores.map(({ id }) => `boat_shed/#${id}`);
      const { starts } = await costOf(world, () => approved(errands, tool, { tasks, ...args }));
      return {
        name: `${verb} ${BATCH} Quire tasks with nothing cached`,
        unit: "starts",
        value: starts,
        atMost: { value: 5 },
      };
    }),
  );
}

function lateBriefing(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    world.empty();
    world.projects = Array.from({ length: PROJECTS }, (_, index) =>
      project(`p${index}`, `Project ${index}`, world.org),
    );
    for (const home of world.projects) world.addTask(home, "Late", { due: inDays(-2), assignees: [MARA] });
    const [slow] = world.projects;
    world.server.inject({ on: ({ path }) => path.endsWith(slow?.oid ?? ""), answer: "stall" });
    const [overdue, soon] =
      (await kit.service.briefing?.(withDeadline(errands.context(kit.service), DEADLINE_MS))) ?? [];
    if (!soon?.note?.includes("Project 0 could not be read")) throw new Error(`It is not named: ${soon?.note}`);
    const name = `Quire projects missing from a briefing in which 1 of ${PROJECTS} never answers`;
    return [{ name, unit: "projects", value: PROJECTS - (overdue?.lines.length ?? 0), atMost: { value: 1 } }];
  });
}

export async function measure(): Promise<Figure[]> {
  return (
    await Array.fromAsync([listTokens, singleEdit, batchEdit, bulkStarts, lateBriefing], (part) => part())
  ).flat();
}
