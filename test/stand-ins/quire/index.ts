import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { installExecutable } from "../executable.ts";
import { type Answer, type Received, serve } from "../server.ts";
import { commentJson, PRIORITIES, projectJson, refJson, tagJson, taskJson, userJson } from "./json.ts";
import { MARA, oidFor, type Project, sampleWorkspace, type Task } from "./workspace.ts";

/** Holds the project "Boat shed". */
export const FOLDER = oidFor("folder");

class Refusal extends Error {
  readonly answer: Answer;

  constructor(status: number, message?: string, code?: number) {
    super(message);
    this.answer = { status, json: { code, message } };
  }
}

function found<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Refusal(404);
  return value;
}

function needsPaidPlan({ plan }: Project["org"], feature: string) {
  if (plan === "Free") throw new Refusal(402, `${feature} isn't supported on the free plan.`, 469);
}

const same = (a: string, b: string) => a.toLowerCase() === b.toLowerCase();

/** Quire's filter expressions: `|` is or, `,` is and, `!` is not, and double quotes protect a name. */
function satisfies(expression: string | null, has: (name: string) => boolean) {
  if (expression === null) return true;
  const split = (text: string, mark: string) => text.match(new RegExp(`("(\\\\.|[^"\\\\])*"|[^${mark}])+`, "g")) ?? [];
  const term = (text: string): boolean => {
    if (text.startsWith("!")) return !term(text.slice(1));
    return text.startsWith('"') ? has(text.slice(1, -1).replaceAll(/\\(.)/g, "$1")) : !/\s/.test(text) && has(text);
  };
  return split(expression, "|").some((alternative) => split(alternative, ",").every(term));
}

export async function startQuire(folder: string) {
  const state = {
    ...sampleWorkspace(),
    /** The writes that took effect. */
    applied: [] as { method: string; body: any }[],
    treeCap: 500,
    // Each of these is unverified upstream, or differs between its sources.
    asSpecified: false,
    emptySearch: "filters" as "filters" | "refused" | "finds nothing",
    overFreeLimit: "refused" as "refused" | "clamped",
    loneWeekday: "accepted" as "accepted" | "refused",
    typedFieldsTakeText: true,
    inboxIsProject: false,
    newestCommentFirst: false,
  };

  const json = (task: Task) => taskJson(state, task, state.asSpecified);
  const taskWith = (oid: string) => state.tasks.find((task) => task.oid === oid);
  const projectWith = (key: "oid" | "id", value: string) =>
    found([...state.projects, ...(state.inboxIsProject ? [state.inbox] : [])].find((each) => each[key] === value));

  function cut(rows: any[], limit: number, start = 0) {
    const page = rows.slice(start, start + limit);
    if (start + limit < rows.length) page.at(-1).cursor = `${limit}:${start + limit}`;
    return page;
  }

  function tree(root: Task, depth: number) {
    needsPaidPlan(root.project.org, "A subtree");
    let room = state.treeCap;
    const below = (parent: Task, level: number): any[] => {
      const nodes: any[] = [];
      for (const task of state.tasks.filter((each) => each.parent === parent)) {
        if (room-- <= 0) {
          if (nodes.length > 0) nodes.at(-1).cropped = true;
          break;
        }
        nodes.push({ ...json(task), childCount: undefined, tasks: level < depth ? below(task, level + 1) : undefined });
      }
      return nodes;
    };
    return below(root, 1);
  }

  function list(oid: string, query: URLSearchParams) {
    const [parent, depth] = [taskWith(oid), query.get("depth") ?? "1"];
    if (depth !== "1") return tree(found(parent), depth === "full" ? Infinity : Number(depth));
    const home = parent?.project ?? projectWith("oid", oid);
    const limit = Number(query.get("limit")) || Infinity;
    const [size = limit, start = 0] = query.get("cursor")?.split(":").map(Number) ?? [];
    if (size !== limit) throw new Refusal(400, "Invalid cursor.");
    return cut(state.tasks.filter((task) => task.project === home && task.parent === parent).map(json), limit, start);
  }

  function search(within: Project[], org: Project["org"], query: URLSearchParams, namesProject = false) {
    const [text, status, asked] = [query.get("text"), query.get("status"), query.get("limit") ?? "30"];
    if (query.size === 0 || (text === "" && state.emptySearch === "refused"))
      throw new Refusal(400, "Missing criteria.");
    let limit = asked === "no" ? Infinity : Number(asked);
    if (limit > 30 && state.overFreeLimit === "refused") needsPaidPlan(org, "A limit above 30");
    if (org.plan === "Free") limit = Math.min(limit, 30);
    const isMine = ({ assignees, createdBy, due, start }: Task) =>
      assignees.includes(MARA) || (assignees.length === 0 && createdBy === MARA && Boolean(due ?? start));
    const matches = state.tasks.filter(
      (task) =>
        within.includes(task.project) &&
        (text !== "" || state.emptySearch === "filters") &&
        `${task.name}\n${task.description}`.toLowerCase().includes(text?.toLowerCase() ?? "") &&
        (!query.has("mine") || isMine(task)) &&
        [null, String(task.status), task.status < 100 ? "active" : "completed"].includes(status) &&
        satisfies(query.get("tag"), (name) => task.tags.some((tag) => same(tag, name))) &&
        satisfies(query.get("assignee"), (name) =>
          task.assignees.some((user) => [user.oid, user.id, user.email].includes(name)),
        ) &&
        satisfies(query.get("priority"), (name) => same(PRIORITIES[task.priority + 1], name)),
    );
    const home = ({ project: { oid, id } }: Task) => namesProject && { project: { oid, id } };
    return cut(
      matches.map((task) => ({ ...json(task), ...home(task) })),
      limit,
    );
  }

  function customValue(type: string, value: string) {
    if (type === "text" || type === "date") return value;
    if (!state.typedFieldsTakeText) throw new Refusal(400, `Invalid value for a ${type} field.`);
    return type === "checkbox" ? value === "true" : Number(value);
  }

  /** The task's fields after a request. Unknown people, tags and keys are dropped without a word. */
  function edited(task: Task, body: any): Partial<Task> {
    const { members, tags, fields } = task.project;
    const next = { ...task, custom: { ...task.custom } };
    for (const key of ["name", "description", "status", "recurrence"]) if (key in body) next[key] = body[key];
    if (body.priority) next.priority = PRIORITIES.findIndex((name) => same(name, body.priority)) - 1;
    for (const key of ["start", "due"].filter((name) => name in body)) {
      if (body[key] !== null && !/^\d{4}-\d\d-\d\d(T\d\d:\d\dZ)?$/.test(body[key]))
        throw new Refusal(400, `Invalid ${key}.`);
      next[key] = body[key] ?? undefined;
    }
    if (body.due === null && next.recurrence) throw new Refusal(400, "A recurring task needs a due date.");
    if (typeof body.recurrence?.byweekday === "number" && state.loneWeekday === "refused") {
      throw new Refusal(400, "byweekday must be a list.");
    }
    if (body.status === 100 && state.tasks.some((other) => other.status < 100 && other.successors.includes(task))) {
      throw new Refusal(409, "A predecessor is not completed.");
    }
    const amend = <Item>(now: Item[], all: Item[], noun: string, is: (item: Item, name: string) => boolean) => {
      const named =
        (names: string[] = []) =>
        (item: Item) =>
          names.some((name) => is(item, name));
      const added = all.filter(named(body[`add${noun}`] ?? body[noun.toLowerCase()]));
      return [...new Set([...now, ...added])].filter((item) => !named(body[`remove${noun}`])(item));
    };
    next.assignees = amend(task.assignees, members, "Assignees", (user, name) =>
      [user.oid, user.id, user.email].includes(name),
    );
    next.tags = amend(task.tags, tags, "Tags", same);
    next.successors = amend(task.successors, state.tasks, "Successors", (other, name) => other.oid === name);
    for (const [name, type] of Object.entries(fields)) {
      if (name in body && type !== "formula") next.custom[name] = customValue(type, body[name]);
    }
    return next;
  }

  function create(oid: string, position: string | null, body: any) {
    const anchor = taskWith(oid);
    const origin = { parent: position ? anchor?.parent : anchor, createdAt: new Date().toISOString(), createdBy: MARA };
    const task = state.addTask(anchor?.project ?? projectWith("oid", oid), "", origin);
    state.tasks.pop();
    Object.assign(task, edited(task, body));
    const index = position ? state.tasks.indexOf(anchor!) + Number(position === "after") : state.tasks.length;
    state.tasks.splice(index, 0, task);
    return json(task);
  }

  function route({ method, path, query, json: body }: Received): unknown {
    // `/task/id/<slug>/<number>`, `/task/list/<oid>` or `/project/list`.
    const [, name, id, number] =
      /^\/api\/(\w+\/id)\/([^/]+)(?:\/(\w+))?$/.exec(path) ?? /^\/api\/(.+?)(?:\/([\w.~-]{24}|-))?$/.exec(path) ?? [];
    const task = () => found(taskWith(id));
    const project = () => projectWith("oid", id);
    switch (`${method} ${name}`) {
      case "GET user/id":
        return userJson(id === "me" ? MARA : found(state.shed.members.find((user) => user.id === id)));
      case "GET user/list/project":
        return project().members.map(userJson);
      case "GET organization/list":
        return state.organizations.map(refJson);
      case "GET organization/id":
        return refJson(found(state.organizations.find((org) => org.id === id)));
      case "GET project/list":
        return state.projects
          .filter(({ archived, org }) => !archived && (!id || org.oid === id))
          .map((each) => projectJson(state, each));
      case "GET project/id":
      case "GET project": {
        const chosen = projectWith(name === "project" ? "oid" : "id", id);
        return { ...projectJson(state, chosen), subscription: { plan: chosen.org.plan } };
      }
      case "GET doc/id":
      case "GET chat/id":
        return {
          oid: oidFor(path),
          id: number,
          name: `Notes on ${projectWith("id", id).name}`,
          description: "Keep it dry.",
        };
      case "GET status/list":
        return Object.entries(project().statuses).map(([value, title]) => ({
          value: Number(value),
          name: title,
          color: "21",
        }));
      case "GET tag/list":
        return project().tags.map(tagJson);
      case "GET task/id":
        return json(found(state.task(`${id}/${number}`)));
      case "GET task":
        return json(task());
      case "GET task/list":
        return list(id, query);
      case "GET task/search": {
        const chosen = id === "-" ? state.inbox : project();
        return search([chosen], chosen.org, query);
      }
      case "GET task/search-organization": {
        const org = state.organizations.find(({ oid }) => oid === id);
        if (!org) throw new Refusal(403);
        needsPaidPlan(org, "Searching an organization");
        return search(
          state.projects.filter((each) => each.org === org),
          org,
          query,
          true,
        );
      }
      case "GET task/search-folder":
        needsPaidPlan(state.org, "Searching a folder");
        return search([found(id === FOLDER ? state.shed : undefined)], state.org, query, true);
      case "GET comment/list": {
        const comments = task().comments.map((comment) => commentJson(task(), comment));
        return state.newestCommentFirst ? comments.toReversed() : comments;
      }
      case "POST task":
        return create(id, query.get("position"), body);
      case "PUT task":
        return json(Object.assign(task(), edited(task(), body)));
      case "POST comment":
        task().comments.push({ text: body.description, by: MARA, at: new Date().toISOString() });
        return commentJson(task(), task().comments.at(-1)!);
      default:
        throw new Refusal(404);
    }
  }

  function handle(request: Received): Answer {
    try {
      const answer = route(request);
      if (request.method !== "GET") state.applied.push({ method: request.method, body: request.json });
      return { json: answer };
    } catch (error) {
      if (error instanceof Refusal) return error.answer;
      throw error;
    }
  }

  const server = await serve({ handle, isWrite: ({ method }) => method !== "GET" });
  const log = join(folder, "runs.jsonl");
  writeFileSync(log, "");
  const env = { QUIRE_API_SERVER: server.url, STAND_IN_LOG: log };
  const command = installExecutable(folder, "quire", join(import.meta.dirname, "cli.js"), env);
  /** Each time that the CLI was started: its arguments, and the names of its environment variables. */
  const runs = (): { argv: string[]; variables: string[] }[] =>
    readFileSync(log, "utf8")
      .split("\n")
      .filter(Boolean)
      .map((line) => JSON.parse(line));
  return Object.assign(state, { server, runs, settings: { command }, stop: server.stop });
}

export type Quire = Awaited<ReturnType<typeof startQuire>>;
