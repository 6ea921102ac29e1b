// What Quire's writes do to a workspace.
import { PRIORITIES } from "./json.ts";
import { nextDue } from "./recurrence.ts";
import { found, Refusal, same } from "./refusal.ts";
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

export function changesIn(state: Workspace & { copiesOnCompletion: boolean }) {
  /** Each deleted task, with all that was under it, and the siblings that stood before it. */
  const trash = new Map<string, { tree: Task[]; before: Task[] }>();

  function customValue(home: Project, name: string, field: Field, value: any): unknown {
    if (value === null && field.type !== "duration") return undefined;
    if (field.multiple && Array.isArray(value)) {
      return value.map((entry) => customValue(home, name, { ...field, multiple: false }, entry));
    }
    const readers = {
      text: () => typeof value === "string" && { value },
      money: () => typeof value === "number" && { value },
      number: () => typeof value === "number" && { value },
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
    if (body.section) next.extra = { ...task.extra, section: true };
    if (next.status !== task.status) next.toggledAt = new Date().toISOString();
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

  /** Quire completes a repeating task, and makes a copy for the next time. */
  function commit(task: Task, next: Task) {
    const isCopied =
      state.copiesOnCompletion && next.recurrence && next.due && next.status === 100 && task.status < 100;
    Object.assign(task, next);
    const due = isCopied && nextDue(task.recurrence, task.due!);
    if (!due) return task;
    const copy = (original: Task, fields: Partial<Task>) => {
      const { name, description, priority, assignees, tags, custom, recurrence } = original;
      const made = state.addTask(task.project, name, {
        description,
        priority,
        assignees,
        tags,
        custom,
        recurrence,
        ...fields,
      });
      for (const child of state.tasks.filter(({ parent }) => parent === original)) copy(child, { parent: made });
    };
    copy(task, { parent: task.parent, due, createdAt: new Date().toISOString(), createdBy: MARA });
    return task;
  }

  function place(tasks: Task[], anchor: Task | undefined, position: string | null) {
    const isBeside = position === "before" || position === "after";
    if (isBeside && !anchor) throw new Refusal(400, "position needs a task.");
    for (const task of tasks) state.tasks.splice(state.tasks.indexOf(task), 1);
    state.tasks.splice(
      isBeside ? state.tasks.indexOf(anchor!) + Number(position === "after") : state.tasks.length,
      0,
      ...tasks,
    );
    for (const task of tasks) task.parent = isBeside ? anchor!.parent : anchor;
  }

  return {
    update: (task: Task, body: any) => commit(task, edited(task, body)),

    /** A task that is not found is passed over. */
    updateAll(home: Project, items: any[], isDryRun: boolean) {
      const own = state.tasks.filter((task) => task.project === home);
      const results = checkEach(items, (item) => {
        if ("oid" in item === "id" in item) throw new Refusal(400, "Give exactly one of oid and id.");
        const task = own.find(({ oid, id }) => oid === item.oid || id === item.id);
        return task && { task, next: edited(task, item) };
      });
      return results.map((result) => result && (isDryRun ? result.task : commit(result.task, result.next)));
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

    move(tasks: Task[], anchor: Task | undefined, position: string | null) {
      if (tasks.some((task) => isWithin(anchor, task) || (anchor && anchor.project !== task.project)))
        throw new Refusal(400, "Invalid parent.");
      place(tasks, anchor, position);
    },

    /** The OIDs stay and the numbers change. Assignees are invited, and tags added. */
    transfer(tasks: Task[], home: Project, anchor: Task | undefined, position: string | null) {
      if (tasks.some((task) => task.project === home)) throw new Refusal(400, "The task is in that project.");
      for (const moved of tasks.flatMap((task) => [
        task,
        ...state.tasks.filter((each) => isWithin(each.parent, task)),
      ])) {
        Object.assign(moved, { project: home, id: state.nextNumber(home) });
        home.members = [...new Set([...home.members, ...moved.assignees])];
        home.tags = [...new Set([...home.tags, ...moved.tags])];
      }
      place(tasks, anchor, position);
    },

    remove(tasks: Task[]) {
      const order = [...state.tasks];
      for (const task of tasks.filter((each) => state.tasks.includes(each))) {
        const tree = [task, ...state.tasks.filter((each) => isWithin(each.parent, task))];
        const before = order
          .slice(0, order.indexOf(task))
          .filter(({ parent, project }) => parent === task.parent && project === task.project);
        trash.set(task.oid, { tree, before });
        for (const gone of tree) state.tasks.splice(state.tasks.indexOf(gone), 1);
      }
    },

    restore(oid: string) {
      const { tree, before } = found(trash.get(oid));
      const after = before.findLast((task) => state.tasks.includes(task) && task.parent === tree[0].parent);
      state.tasks.splice(after ? state.tasks.indexOf(after) + 1 : 0, 0, ...tree);
      trash.delete(oid);
      return tree[0];
    },
  };
}
