import { type Answer, type Received, serve } from "../server.ts";
import { additionsIn } from "./additions.ts";
import { changesIn } from "./changes.ts";
import { commentJson, PRIORITIES, projectJson, refJson, relationsIn, tagJson, taskJson, userJson } from "./json.ts";
import { installLauncher } from "./launcher.ts";
import { found, Refusal, same } from "./refusal.ts";
import { MARA, oidFor, type Project, sampleWorkspace, type Task } from "./workspace.ts";

/** Holds the project "Boat shed". */
export const FOLDER = oidFor("folder");

const MAX_REQUEST_BYTES = 2 ** 20;

const isWrite = ({ method, query }: Received) => method !== "GET" && !query.has("dry-run");

const countItems = (items: any[]): number => items.reduce((sum, item) => sum + 1 + countItems(item.tasks ?? []), 0);

function forbidden(): never {
  throw new Refusal(403);
}

function needsPaidPlan({ plan }: Project["org"], feature: string) {
  if (plan === "Free") throw new Refusal(402, `${feature} isn't supported on the free plan.`, 469);
}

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
    /** What the requests so far would count for in the plan. */
    calls: 0,
    /** What `org limit` says is left on the free plan. Only a test changes it. */
    callsLeft: { minute: 50, hour: 200 },
    treeCap: 500,
    cliVersion: "1.1.5" as "0.1.7" | "1.1.5",
    // Each of these is unverified upstream, or differs between its sources.
    asSpecified: false,
    emptySearch: "filters" as "filters" | "refused" | "finds nothing",
    overFreeLimit: "refused" as "refused" | "forbidden" | "clamped",
    emptyUpdate: "accepted" as "accepted" | "refused",
    inboxIsProject: false,
    copiesOnCompletion: true,
    newestCommentFirst: false,
  };

  const [changes, additions] = [changesIn(state), additionsIn(state)];
  const jsonOf = (tasks: (Task | undefined)[], relations = relationsIn(state)) =>
    tasks.map((task) => task && taskJson(task, relations, state.asSpecified));
  const json = (task: Task) => jsonOf([task])[0]!;
  const taskWith = (oid: string) => state.tasks.find((task) => task.oid === oid);
  const projectWith = (key: "oid" | "id", value: string) =>
    found([...state.projects, ...(state.inboxIsProject ? [state.inbox] : [])].find((each) => each[key] === value));

  function cut(tasks: Task[], limit: number, start = 0): any[] {
    const page = jsonOf(tasks.slice(start, start + limit));
    if (start + limit < tasks.length) page.at(-1)!.cursor = `${limit}:${start + limit}`;
    return page;
  }

  function tree(root: Task, depth: number) {
    needsPaidPlan(root.project.org, "A subtree");
    let room = state.treeCap;
    const relations = relationsIn(state);
    const below = (parent: Task, level: number): any[] => {
      const nodes: any[] = [];
      for (const task of relations.children.get(parent) ?? []) {
        if (room-- <= 0) {
          if (nodes.length > 0) nodes.at(-1).cropped = true;
          break;
        }
        nodes.push({
          ...jsonOf([task], relations)[0],
          childCount: undefined,
          tasks: level < depth ? below(task, level + 1) : undefined,
        });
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
    return cut(
      state.tasks.filter((task) => task.project === home && task.parent === parent),
      limit,
      start,
    );
  }

  function search(within: Project[], org: Project["org"], query: URLSearchParams, namesProject = false) {
    const [text, status, asked] = [query.get("text"), query.get("status"), query.get("limit") ?? "30"];
    if (query.size === 0 || (text === "" && state.emptySearch === "refused"))
      throw new Refusal(400, "Missing criteria.");
    let limit = asked === "no" ? Infinity : Number(asked);
    if (limit > 30 && state.overFreeLimit === "refused") needsPaidPlan(org, "A limit above 30");
    if (limit > 30 && state.overFreeLimit === "forbidden" && org.plan === "Free") throw new Refusal(403);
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
    return cut(matches, limit).map((task, index) => ({ ...task, ...home(matches[index]) }));
  }

  function allowance({ oid, plan }: Project["org"]) {
    const window = (limit: number, left: number, seconds: number) => {
      const remaining = plan === "Free" ? left : limit;
      return { limit, used: limit - remaining, remaining, reset: Math.floor(Date.now() / 1000) + seconds };
    };
    const [perMinute, perHour] = plan === "Free" ? [50, 200] : [300, 1250];
    const { minute, hour } = state.callsLeft;
    return { organization: oid, plan, minute: window(perMinute, minute, 40), hour: window(perHour, hour, 1500) };
  }

  function route(request: Received): unknown {
    const { method, path, query, json: body } = request;
    // `/task/id/<slug>/<number>`, `/task/list/<oid>` or `/project/list`.
    const [, name, id, number] =
      /^\/api\/(\w+\/id)\/([^/]+)(?:\/(\w+))?$/.exec(path) ?? /^\/api\/(.+?)(?:\/([\w.~-]{24}|-))?$/.exec(path) ?? [];
    const task = () => found(taskWith(id));
    const project = () => projectWith("oid", id);
    const holder = () => taskWith(id) ?? project();
    const anchor = () =>
      query.has("task") && query.get("task") !== "root" ? found(taskWith(query.get("task")!)) : undefined;
    const target = () => found(state.projects.find(({ oid }) => oid === query.get("project")));
    const inBulk = (change: (tasks: Task[]) => void) => {
      const slots: (Task | undefined)[] = body.map((oid: string) =>
        state.tasks.find((each) => each.oid === oid && each.project === project()),
      );
      change(slots.filter((each) => each !== undefined));
      return slots.map((each) => (each ? { oid: each.oid, id: each.id } : null));
    };
    switch (`${method} ${name}`) {
      case "GET user/id":
        return userJson(id === "me" ? MARA : found(state.shed.members.find((user) => user.id === id)));
      case "GET user/list/project":
        return project().members.map(userJson);
      case "GET organization/list":
        return state.organizations.map(refJson);
      case "GET organization/id":
        return refJson(found(state.organizations.find((org) => org.id === id)));
      case "GET rate-limit":
        return allowance(state.organizations.find(({ oid }) => oid === id) ?? forbidden());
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
        return json(found(state.task(`${decodeURIComponent(id)}/${number}`)));
      case "GET task":
        return json(task());
      case "GET task/list":
        return list(id, query);
      case "GET task/search": {
        const chosen = id === "-" ? state.inbox : project();
        return search([chosen], chosen.org, query);
      }
      case "GET task/search-organization": {
        const org = state.organizations.find(({ oid }) => oid === id) ?? forbidden();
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
        return json(changes.create(holder(), query.get("position"), [body])[0]);
      case "POST task/bulk-add": {
        const home = taskWith(id)?.project ?? project();
        if (countItems(body) > 50) needsPaidPlan(home.org, "A batch above the calls of a minute");
        return jsonOf(changes.create(holder(), query.get("position"), body));
      }
      case "PUT task":
        return json(changes.update(task(), body));
      case "PUT task/bulk-update":
        if (state.emptyUpdate === "refused" && body.some((item: object) => Object.keys(item).length === 1)) {
          throw new Refusal(400, "items[0]: Nothing to update.");
        }
        return jsonOf(changes.updateAll(project(), body, query.has("dry-run")));
      case "PUT task/move":
        changes.move([task()], anchor(), query.get("position"));
        return json(task());
      case "PUT task/transfer":
        changes.transfer([task()], target(), anchor(), query.get("position"));
        return json(task());
      case "PUT task/bulk-move":
        return inBulk((tasks) => changes.move(tasks, anchor(), query.get("position")));
      case "PUT task/bulk-transfer":
        return inBulk((tasks) => changes.transfer(tasks, target(), anchor(), query.get("position")));
      case "DELETE task/bulk-remove":
        return inBulk(changes.remove);
      case "DELETE task":
        changes.remove(state.tasks.filter(({ oid }) => oid === id));
        return {};
      case "PUT task/undo-remove":
        return json(taskWith(id) ?? changes.restore(id));
      default:
        return found(additions(`${method} ${name}`, id, request, task, project));
    }
  }

  function callsFor({ path, query, json: body }: Received, answer: unknown) {
    if (path.includes("/rate-limit/")) return 0;
    if (path.includes("/bulk-")) return query.has("dry-run") ? Math.ceil(body.length / 2) : countItems(body);
    return path.includes("/task/") && Array.isArray(answer) ? Math.ceil(answer.length / 100) || 1 : 1;
  }

  function handle(request: Received): Answer {
    try {
      if (request.raw.length > MAX_REQUEST_BYTES && !request.path.includes("/attach/")) throw new Refusal(413);
      const answer = route(request);
      state.calls += callsFor(request, answer);
      if (isWrite(request)) state.applied.push({ method: request.method, body: request.json });
      return { json: answer };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      state.calls += 1;
      return error.answer;
    }
  }

  const server = await serve({ handle, isWrite });
  const launcher = await installLauncher(folder, server.url, () => state.cliVersion);
  return Object.assign(state, {
    server,
    runs: () => [...launcher.runs],
    settings: { command: launcher.command },
    stop: () => server.stop().then(launcher.stop),
  });
}

export type Quire = Awaited<ReturnType<typeof startQuire>>;
