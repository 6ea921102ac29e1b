import { MARA, oidFor, type Person, type Project, type Task, type Workspace } from "./workspace.ts";

export const PRIORITIES = ["Low", "Medium", "High", "Urgent"];

/** Markdown under `key`, with its plain and HTML forms beside it. */
export function marked(key: string, text: string) {
  const bold = /\*\*(.+?)\*\*/g;
  return {
    [key]: text,
    [`${key}Text`]: text.replaceAll(bold, "$1"),
    [`${key}Html`]: text.replaceAll(bold, "<b>$1</b>"),
  };
}

export function refJson({ oid, id, name }: Pick<Person, "oid" | "id" | "name">) {
  return { oid, id, name, url: `https://quire.io/u/${id}`, iconColor: "35" };
}

export const userJson = (user: Person) => ({ ...refJson(user), nameText: user.name, email: user.email });

export const tagJson = (name: string) => ({ oid: oidFor(`tag ${name}`), name, color: "35" });

export function projectJson({ tasks }: Workspace, project: Project) {
  const own = tasks.filter((task) => task.project === project);
  return {
    oid: project.oid,
    id: project.id,
    ...marked("name", project.name),
    description: `All about ${project.name}.`,
    url: `https://quire.io/w/${project.id}`,
    organization: refJson(project.org),
    taskCount: own.length,
    activeCount: own.filter(({ status }) => status < 100).length,
    archivedAt: project.archived ? "2026-01-05T10:00:00.000Z" : undefined,
    fields: project.fields,
  };
}

export function commentJson(task: Task, { oid, text, by, at }: Task["comments"][number]) {
  return {
    oid: oid ?? oidFor(`${task.oid} ${at} ${text}`),
    ...marked("description", text),
    createdAt: at,
    createdBy: refJson(by),
  };
}

export function attachmentJson({ oid, name, bytes, at }: Task["files"][number]) {
  return {
    name,
    length: bytes.length,
    url: `https://quire.io/att/${oid}/${name}`,
    createdAt: at,
    createdBy: refJson(MARA),
  };
}

export const timeLogJson = ({ by, ...log }: Task["timeLogs"][number]) => ({ ...log, user: refJson(by) });

export const reminderJson = ({ at, ...rest }: Task["reminders"][number]) => ({
  ...rest,
  createdAt: at,
  createdBy: refJson(MARA),
});

/** What points to each task, worked out once for a whole list. */
export function relationsIn({ tasks }: Workspace) {
  const predecessors = new Map<Task, Task[]>();
  for (const task of tasks) {
    for (const next of task.successors) predecessors.set(next, [...(predecessors.get(next) ?? []), task]);
  }
  return { children: Map.groupBy(tasks, ({ parent }) => parent), predecessors, present: new Set(tasks) };
}
type Relations = ReturnType<typeof relationsIn>;

const parentJson = (task?: Task) => task && { oid: task.oid, id: task.id, parent: parentJson(task.parent) };
const refsJson = (related: Task[]) => (related.length > 0 ? related.map(({ oid, id }) => ({ oid, id })) : undefined);

/** `asSpecified`: bare numbers and full timestamps, as the specification has them and the real server does not. */
export function taskJson(
  task: Task,
  { children, predecessors, present }: Relations,
  asSpecified: boolean,
): Record<string, any> {
  const { oid, id, project, parent, status, priority } = task;
  const successors = task.successors.filter((other) => present.has(other));
  const stamp = (date: string) => (date.includes("T") ? date.replace("Z", ":00.001Z") : `${date}T00:00:00.000Z`);
  const date = (value?: string) => (value && asSpecified ? stamp(value) : value);
  const numbers = (related: Task[]) =>
    related.length > 0
      ? related.map((other) => `${other.project === project ? "" : `${other.project.id}/`}#${other.id}`)
      : undefined;
  return {
    oid,
    id,
    ...marked("name", task.name),
    ...marked("description", task.description),
    url: `https://quire.io/w/${project.id}/${id}`,
    status: asSpecified ? status : { value: status, name: project.statuses[status] },
    priority: asSpecified ? priority : { value: priority, name: PRIORITIES[priority + 1] },
    start: date(task.start),
    due: date(task.due),
    assignees: task.assignees.map(refJson),
    tags: task.tags.map(tagJson),
    followers: task.followers.map(refJson),
    childCount: children.get(task)?.length ?? 0,
    parent: parentJson(parent),
    successors: numbers(successors),
    successorRefs: refsJson(successors),
    predecessors: numbers(predecessors.get(task) ?? []),
    predecessorRefs: refsJson(predecessors.get(task) ?? []),
    recurrence: task.recurrence,
    attachments: task.files.length > 0 ? task.files.map(attachmentJson) : undefined,
    timelogs: task.timeLogs.length > 0 ? task.timeLogs.map(timeLogJson) : undefined,
    toggledAt: task.toggledAt,
    commentedAt: task.comments.at(-1)?.at,
    createdAt: task.createdAt,
    createdBy: refJson(task.createdBy),
    ...task.extra,
    ...task.custom,
  };
}
