import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { MAX_FILE_BYTES } from "../../plugins/quire/writes/attach.ts";
import type { Quire } from "../../test/stand-ins/quire/index.ts";
import { inDays, MARA, organization, person, project, type Task } from "../../test/stand-ins/quire/workspace.ts";
import type { Load, Loads } from "../limits.ts";

const task = "boat_shed/#40";
const inShed = { project: "boat_shed" };

function times<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: Math.round(count) }, (_, index) => make(index));
}

function text(length: number): string {
  return 'Sand the "oak" planks.\n'.repeat(length).slice(0, Math.round(length));
}

/** On a paid plan, which lets every limit be reached. */
function addChores(world: Quire, count: number, fields: Partial<Task> = {}): Task[] {
  world.org.plan = "Professional";
  return times(count, (index) => {
    const usual = { assignees: [MARA], tags: ["Supplies"], due: inDays(index % 30), description: text(300) };
    return world.addTask(world.shed, `Chore ${index}`, { ...usual, ...fields });
  });
}

function listing(args: object, isUnderTask = false): Load<Quire> {
  return {
    limit: "500 tasks",
    prepare(share, world) {
      addChores(world, 500 * share, { parent: isUnderTask ? world.task("boat_shed/40") : undefined });
      return { ...args, format: "json" };
    },
  };
}

/** For a tool whose only large input is the task that it reads. */
function onLongTask(args: object, fields: Partial<Task> = {}): Load<Quire> {
  return {
    limit: "a description of 30,000 characters",
    prepare(share, world) {
      Object.assign(world.task("boat_shed/40"), { description: text(30_000 * share), ...fields });
      return args;
    },
  };
}

function filled(limit: string, fill: (world: Quire, share: number) => unknown, args: object = inShed): Load<Quire> {
  return {
    limit,
    prepare(share, world) {
      fill(world, share);
      return args;
    },
  };
}

function onChores(args: object): Load<Quire> {
  return {
    limit: "300 tasks",
    prepare: (share, world) => ({ ...args, tasks: addChores(world, 300 * share).map(({ id }) => `boat_shed/#${id}`) }),
  };
}

function newTask(index: number): object {
  return {
    name: `Chore ${index}`,
    description: text(2500),
    due: `in ${index + 1} days`,
    assignee: ["Theo"],
    tag: ["Supplies"],
  };
}

export const loads: Loads<Quire> = {
  quire_list_my_tasks: listing({ ...inShed, limit: 500 }),
  quire_search_tasks: listing({ ...inShed, query: "chore", limit: 500 }),
  quire_list_project_tasks: listing({ ...inShed, limit: 500 }),
  quire_list_subtasks: listing({ task, limit: 500 }, true),
  quire_get_task_tree: listing({ task, depth: "full" }, true),
  quire_get_task: onLongTask({ task }),
  quire_resolve_url: onLongTask({ url: "https://quire.io/w/boat_shed/40" }),
  quire_list_task_comments: filled(
    "500 comments",
    (world, share) => {
      const at = `${inDays(-1)}T09:00:00.000Z`;
      world.task("boat_shed/40").comments = times(500 * share, () => ({ text: text(1000), by: MARA, at }));
    },
    { task, limit: 500 },
  ),
  quire_whoami: filled(
    "100 organizations",
    (world, share) =>
      world.organizations.push(...times(100 * share, (index) => organization(`o${index}`, `Org ${index}`))),
    {},
  ),
  quire_list_projects: filled(
    "1,000 projects",
    (world, share) =>
      world.projects.push(...times(1000 * share, (index) => project(`p${index}`, `P ${index}`, world.org))),
    {},
  ),
  quire_get_project: filled("200 custom fields", (world, share) => {
    world.shed.fields = Object.fromEntries(times(200 * share, (index) => [`Field ${index}`, { type: "text" }]));
  }),
  quire_list_statuses: filled("100 statuses", (world, share) => {
    world.shed.statuses = Object.fromEntries(times(100 * share, (index) => [index, `Step ${index}`]));
  }),
  quire_list_tags: filled("1,000 tags", (world, share) => {
    world.shed.tags = times(1000 * share, (index) => `Tag ${index}`);
  }),
  quire_list_members: filled("1,000 members", (world, share) => {
    world.shed.members = times(1000 * share, (index) => person(`u${index}`, `User ${index}`));
  }),
  quire_create_task: {
    limit: "299 subtasks in nearly 1 MB",
    prepare(share, world) {
      world.org.plan = "Professional";
      return { ...inShed, name: "Refit", subtasks: times(299 * share, newTask) };
    },
  },
  quire_create_tasks: {
    limit: "300 tasks in nearly 1 MB",
    prepare(share, world) {
      world.org.plan = "Professional";
      return { ...inShed, tasks: times(300 * share, newTask) };
    },
  },
  quire_update_task: {
    limit: "a description of 30,000 characters",
    prepare: (share) => ({ task, name: text(2000 * share), description: text(30_000 * share) }),
  },
  quire_update_tasks: {
    limit: "300 tasks in nearly 1 MB",
    prepare(share, world) {
      const tasks = addChores(world, 300 * share).map(({ id }) => `boat_shed/#${id}`);
      return { tasks, due: "2099-01-05", status: "Blocked", add_assignee: ["Theo"], append_description: text(2500) };
    },
  },
  quire_set_task_dates: onLongTask({ task, due: "Friday" }),
  quire_complete_task: onLongTask({ task }),
  quire_uncomplete_task: onLongTask({ task }, { status: 100 }),
  quire_move_task: onLongTask({ task, to_project: "spring_launch" }),
  quire_move_tasks: onChores({ parent: task }),
  quire_delete_tasks: onChores({}),
  quire_restore_tasks: {
    limit: "300 tasks",
    async prepare(share, world, errands) {
      const tasks = addChores(world, 300 * share).map(({ id }) => `boat_shed/#${id}`);
      await errands.call("quire_delete_tasks", { tasks });
      return { tasks };
    },
  },
  quire_edit_comment: {
    limit: "30,000 characters, among 500 comments",
    prepare(share, world) {
      const at = `${inDays(-1)}T09:00:00.000Z`;
      world.task("boat_shed/40").comments = times(500 * share, (index) => ({
        text: `${index} ${text(1000)}`,
        by: MARA,
        at,
      }));
      return { task, text: text(30_000 * share) };
    },
  },
  quire_attach_file: {
    limit: "a file of 25 MB",
    prepare(share, _world, { workspace }) {
      writeFileSync(join(workspace, "survey.bin"), Buffer.alloc(Math.floor(MAX_FILE_BYTES * share), 7));
      return { task, path: "survey.bin" };
    },
  },
  quire_add_reminder: onLongTask({ task, when: "tomorrow 9:00" }),
  quire_log_time: onLongTask({ task, duration: "2h" }),
  quire_create_tag: filled(
    "1,000 tags",
    (world, share) => (world.shed.tags = times(1000 * share, (index) => `Tag ${index}`)),
    { ...inShed, name: "Winter" },
  ),
  quire_add_comment: { limit: "30,000 characters", prepare: (share) => ({ task, text: text(30_000 * share) }) },
};
