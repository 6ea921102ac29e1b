// What Quire's writes do to a workspace.
import { PRIORITIES } from "./json.ts";
import { Refusal, same } from "./refusal.ts";
import { type Field, MARA, type Person, type Project, type Task, type Workspace } from "./workspace.ts";

const MAX_ITEMS = 300;

const isPerson = (user: Person, name: string) =>
  [user.oid, user.id, user.email].includes(name === "me" ? MARA.id : name);

/** All or nothing: `check` sees every item before any takes effect. */
function checkEach<Result>(items: any[], check: (item: any) => Result) {
  if (items.length < 1 || items.length > MAX_ITEMS) throw new Refusal(400, `Expected 1 to ${MAX_ITEMS} items.`);
  return items.map((item, index) => {
    try {
      return check(item);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Refusal(error.answer.status!, `items[${index}]: ${error.message}`);
    }
  });
}

function checkRule({ freq, byweekday, byweekno, bydayno, bymonth, seriesId }: any) {
  const isWrong =
    seriesId !== undefined ||
    (byweekday !== undefined && bydayno !== undefined) ||
    (bymonth !== undefined && freq !== "yearly") ||
    ((byweekno ?? bydayno) !== undefined && !["monthly", "yearly"].includes(freq));
  if (isWrong) throw new Refusal(400, "Invalid recurrence.");
}

export function changesIn(state: Workspace) {
  function customValue(home: Project, name: string, field: Field, value: any): unknown {
    if (value === null && field.type !== "duration") return undefined;
    if (field.multiple && Array.isArray(value)) {
      return value.map((entry) => customValue(home, name, { ...field, multiple: false }, entry));
    }
    const readers = {
      text: () => typeof value === "string" && { value },
      money: () => typeof value === "number" && { value },
      duration: () => Number.isInteger(value) && { value },
      checkbox: () => typeof value === "boolean" && { value },
      date: () => /^\d{4}-\d\d-\d\d(T\d\d:\d\d:\d\dZ)?$/.test(value) && { value },
      select: () => field.options!.some((option) => option.name === value) && { value },
      user: () => home.members.some(({ oid }) => oid === value) && { value },
      task: () => state.tasks.some((task) => task.project === home && task.oid === value) && { value },
    };
    const read = !field.multiple && readers[field.type]?.();
    if (!read) throw new Refusal(400, `Invalid value for \`${name}\`: ${JSON.stringify(value)}`);
    return read.value;
  }

  /** The task's fields after a request. Unknown people, tags and keys are dropped without a word. */
  function edited(task: Task, body: any): Task {
    const { members, tags, fields } = task.project;
    const next = { ...task, custom: { ...task.custom } };
    for (const key of ["name", "description", "status", "recurrence"])
      if (key in body) next[key] = body[key] ?? undefined;
    if (body.recurrence) checkRule(body.recurrence);
    if (body.priority) next.priority = PRIORITIES.findIndex((name) => same(name, body.priority)) - 1;
    for (const key of ["start", "due"].filter((name) => name in body)) {
      if (body[key] !== null && !/^\d{4}-\d\d-\d\d(T\d\d:\d\dZ)?$/.test(body[key])) {
        throw new Refusal(400, `Invalid ${key}.`);
      }
      next[key] = body[key] ?? undefined;
    }
    if (body.due === null && next.recurrence) throw new Refusal(400, "A recurring task needs a due date.");
    if (body.status === 100 && state.tasks.some((other) => other.status < 100 && other.successors.includes(task))) {
      throw new Refusal(409, "A predecessor is not completed.");
    }
    const amend = <Item>(now: Item[], all: Item[], noun: string, is: (item: Item, name: string) => boolean) => {
      const named = (names?: string[]) => (item: Item) => names?.some((name) => is(item, name));
      const added = all.filter(named(body[`add${noun}`] ?? body[noun.toLowerCase()]));
      return [...new Set([...now, ...added])].filter((item) => !named(body[`remove${noun}`])(item));
    };
    next.assignees = amend(task.assignees, members, "Assignees", isPerson);
    next.followers = amend(task.followers, members, "Followers", isPerson);
    next.tags = amend(task.tags, tags, "Tags", same);
    next.successors = amend(task.successors, state.tasks, "Successors", (other, name) => other.oid === name);
    for (const [name, field] of Object.entries(fields)) {
      if (name in body) next.custom[name] = customValue(task.project, name, field, body[name]);
    }
    return next;
  }

  /** The task and all under it, in order, and not yet in the workspace. */
  function drafted(home: Project, parent: Task | undefined, body: any): Task[] {
    if (!body.name) throw new Refusal(400, "Missing name.");
    const task = state.addTask(home, "", { parent, createdAt: new Date().toISOString(), createdBy: MARA });
    state.tasks.pop();
    Object.assign(task, edited(task, body));
    return [task, ...(body.tasks ?? []).flatMap((subtask: any) => drafted(home, task, subtask))];
  }

  const isWithin = (task: Task | undefined, root: Task): boolean =>
    task === root || (!!task && isWithin(task.parent, root));

  return {
    update: (task: Task, body: any) => Object.assign(task, edited(task, body)),

    /** A task that is not found is passed over. */
    updateAll(home: Project, items: any[], isDryRun: boolean) {
      const own = state.tasks.filter((task) => task.project === home);
      const results = checkEach(items, (item) => {
        if ("oid" in item === "id" in item) throw new Refusal(400, "Give exactly one of oid and id.");
        const task = own.find(({ oid, id }) => oid === item.oid || id === item.id);
        return task && { task, next: edited(task, item) };
      });
      return results.map((result) => result && (isDryRun ? result.task : Object.assign(result.task, result.next)));
    },

    /** Answers with the top tasks only. */
    create(holder: Task | Project, position: string | null, items: any[]) {
      const anchor = "project" in holder ? holder : undefined;
      const isBeside = position === "before" || position === "after";
      const home = anchor?.project ?? (holder as Project);
      const trees = checkEach(items, (item) => drafted(home, isBeside ? anchor?.parent : anchor, item));
      const index = isBeside ? state.tasks.indexOf(anchor!) + Number(position === "after") : state.tasks.length;
      state.tasks.splice(index, 0, ...trees.flat());
      return trees.map(([top]) => top);
    },

    move(task: Task, parent: Task | undefined) {
      if (isWithin(parent, task) || (parent && parent.project !== task.project))
        throw new Refusal(400, "Invalid parent.");
      return Object.assign(task, { parent });
    },

    /** The OIDs stay and the numbers change. Assignees are invited, and tags added. */
    transfer(task: Task, home: Project, parent: Task | undefined) {
      if (home === task.project) throw new Refusal(400, "The task is in that project.");
      for (const moved of state.tasks.filter((each) => isWithin(each, task))) {
        Object.assign(moved, { project: home, id: state.nextNumber(home) });
        home.members = [...new Set([...home.members, ...moved.assignees])];
        home.tags = [...new Set([...home.tags, ...moved.tags])];
      }
      return Object.assign(task, { parent });
    },
  };
}
