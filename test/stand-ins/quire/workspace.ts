import { createHash } from "node:crypto";

export const oidFor = (name: string) => createHash("sha256").update(name).digest("base64url").slice(0, 24);

/** `YYYY-MM-DD` in UTC, so many days from now. */
export const inDays = (days: number) => new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);

export function person(id: string, name: string) {
  return { oid: oidFor(id), id, name, email: `${id}@example.com` };
}

export const MARA = person("mara", "Mara Lind");
export const THEO = person("theo", "Theo Park");
export const INES = person("ines_c", "Inês Costa");
export type Person = typeof MARA;

export function organization(id: string, name: string, plan: "Free" | "Professional" = "Free") {
  return { oid: oidFor(id), id, name, plan };
}

export interface Field {
  type: string;
  multiple?: boolean;
  withTime?: boolean;
  percent?: boolean;
  options?: { name: string }[];
}

function sampleFields(): Record<string, Field> {
  return {
    Cost: { type: "money" },
    Supplier: { type: "text" },
    Ordered: { type: "checkbox" },
    Delivery: { type: "date" },
    Total: { type: "formula" },
    Effort: { type: "duration" },
    Reviewer: { type: "user" },
    Follows: { type: "task" },
    Beds: { type: "select", multiple: true, options: ["North", "South", "East, upper"].map((name) => ({ name })) },
  };
}

export function project(id: string, name: string, org: ReturnType<typeof organization>) {
  return {
    oid: oidFor(`project ${id}`),
    id,
    name,
    org,
    archived: false,
    members: [MARA, THEO, INES],
    tags: ["Supplies", "Needs quote", "R&D, later"],
    statuses: { 0: "To-do", 10: "In progress", 50: "Blocked", 100: "Completed" } as Record<number, string>,
    fields: sampleFields(),
  };
}
export type Project = ReturnType<typeof project>;

export interface Task {
  oid: string;
  id: number;
  project: Project;
  parent?: Task;
  name: string;
  description: string;
  status: number;
  priority: number;
  start?: string;
  due?: string;
  assignees: Person[];
  tags: string[];
  followers: Person[];
  successors: Task[];
  recurrence?: Record<string, unknown>;
  /** Further keys of Quire's own, such as `section` or `peekaboo`. */
  extra?: Record<string, unknown>;
  custom: Record<string, unknown>;
  comments: { oid?: string; text: string; by: Person; at: string }[];
  files: { oid: string; name: string; bytes: Buffer; at: string }[];
  timeLogs: { start: string; end: string; note?: string; by: Person }[];
  reminders: { oid: string; at: string; when?: string; leads: object[]; members?: string[] }[];
  /** When its status last changed. */
  toggledAt?: string;
  createdAt: string;
  createdBy: Person;
}

/** Mara's workspace on the free plan: two projects and her Inbox. */
export function sampleWorkspace() {
  const org = organization("lind_boats", "Lind Boats");
  const [shed, launch] = [project("boat_shed", "Boat shed", org), project("spring_launch", "Spring launch", org)];
  const inbox = project("-", "Inbox", org);
  const tasks: Task[] = [];
  const lastWeek = `${inDays(-7)}T08:15:02.114Z`;

  const lastNumbers = new Map<Project, number>();
  /** Quire never gives a number out twice. */
  function nextNumber(home: Project, wanted?: number) {
    const last = lastNumbers.get(home) ?? 0;
    lastNumbers.set(home, Math.max(last, wanted ?? last + 1));
    return wanted ?? last + 1;
  }

  function addTask(home: Project, name: string, fields: Partial<Task> = {}) {
    const id = nextNumber(home, fields.id);
    const lists = { assignees: [], tags: [], followers: [], successors: [], comments: [], custom: {} };
    const additions = { files: [], timeLogs: [], reminders: [] };
    const basics = { description: "", status: 0, priority: 0, createdAt: lastWeek, createdBy: THEO };
    const task: Task = {
      oid: oidFor(`${home.id}/${id}`),
      id,
      project: home,
      name,
      ...basics,
      ...lists,
      ...additions,
      ...fields,
    };
    tasks.push(task);
    return task;
  }

  const deck = addTask(shed, "Rebuild the deck", { id: 40, status: 10, assignees: [THEO] });
  const planks = addTask(shed, "Order **oak** planks", {
    parent: deck,
    description: "Twelve planks, 4 m each.",
    priority: 1,
    due: inDays(-2),
    assignees: [MARA],
    tags: ["Supplies"],
    custom: { Cost: 180 },
    comments: [{ text: "@mara they ship **Friday**", by: THEO, at: lastWeek }],
  });
  addTask(shed, "Compare sawmills", { parent: planks, status: 100, due: inDays(-5), assignees: [MARA] });
  addTask(shed, "Varnish the hull", { due: inDays(9), assignees: [MARA, INES] });
  addTask(launch, "Book the crane", { priority: 2, due: inDays(1), assignees: [MARA] });
  addTask(launch, "Invite the neighbours", { status: 50, assignees: [INES], tags: ["Needs quote"] });
  addTask(inbox, "Renew the mooring permit", { due: inDays(2), createdBy: MARA });

  /** For a test that counts its own tasks from 1. */
  function empty() {
    tasks.length = 0;
    lastNumbers.clear();
  }

  /** By a reference such as `boat_shed/41`. */
  const task = (path: string) => tasks.find(({ project: home, id }) => `${home.id}/${id}` === path)!;
  return {
    org,
    organizations: [org],
    shed,
    launch,
    inbox,
    projects: [shed, launch],
    tasks,
    nextNumber,
    addTask,
    empty,
    task,
  };
}
export type Workspace = ReturnType<typeof sampleWorkspace>;
