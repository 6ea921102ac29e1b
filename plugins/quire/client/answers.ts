import { type Static, Type } from "@sinclair/typebox";
import { expectShape, hasShape, maybe } from "../../core/index.ts";
import {
  type Account,
  type Comment,
  INBOX,
  type Organization,
  type Origin,
  type Person,
  PRIORITIES,
  type Project,
  type ProjectDetails,
  type Recurrence,
  type Status,
  type Task,
  unnamedStatus,
} from "../model.ts";
import { fromQuire } from "../resolve/dates.ts";
import { parseLink } from "../resolve/links.ts";

export const SOURCE = "The Quire CLI";

/** The keys that Quire itself reads or writes on a task. Custom fields sit beside them, under their own names. */
const BUILT_IN =
  /^(oid|id|name|description|url|status|priority|start|due|tags|assignees|assignors|followers|mutes|favorites|childCount|parent|project|tasks|successors|predecessors|referrers|recurrence|recurring|etc|section|milestone|attachments|cover|timelogs|approval|order|peekaboo|sourceRef|asUser|cursor|cropped|__proto__|(add|remove)[A-Z]\w*|[a-z]+(At|By|Text|Html))$/;

const text = maybe(Type.String());
const count = maybe(Type.Number());
const named = { oid: Type.String(), name: Type.String(), nameText: text };
/** An object on the real server, a bare number in the specification. */
const Level = maybe(Type.Union([Type.Number(), Type.Object({ value: Type.Number(), name: text })]));

const RawPerson = Type.Object({ ...named, id: Type.Union([Type.String(), Type.Number()]), email: text });
const RawOrganization = Type.Object({ ...named, id: Type.String() });
const RawAccount = Type.Object({ organizations: Type.Array(Type.Unknown()) });
const RawStatus = Type.Object({ value: Type.Number(), name: Type.String() });
const RawTag = Type.Object(named);

const RawProject = Type.Object({
  ...named,
  id: Type.String(),
  url: text,
  description: text,
  organization: Type.Optional(Type.Unknown()),
  taskCount: count,
  activeCount: count,
  start: text,
  due: text,
  archivedAt: text,
  subscription: maybe(Type.Object({ plan: text })),
  fields: maybe(Type.Record(Type.String(), Type.Object({ type: Type.String() }))),
});

const RawRecurrence = Type.Object({
  freq: Type.String(),
  interval: count,
  byweekday: maybe(Type.Union([Type.Number(), Type.Array(Type.Number())])),
  until: text,
});

const RawTask = Type.Object({
  ...named,
  id: Type.Integer(),
  url: text,
  description: text,
  status: Level,
  priority: Level,
  start: text,
  due: text,
  assignees: maybe(Type.Array(RawPerson)),
  tags: maybe(Type.Array(RawTag)),
  childCount: count,
  parent: maybe(Type.Object({ oid: Type.String(), id: count })),
  project: maybe(Type.Object({ id: text })),
  successors: maybe(Type.Array(Type.String())),
  predecessors: maybe(Type.Array(Type.String())),
  attachments: maybe(Type.Array(Type.Object({ name: text }))),
  recurrence: Type.Optional(Type.Unknown()),
  createdAt: text,
  createdBy: maybe(Type.Object({ oid: Type.String() })),
  tasks: maybe(Type.Array(Type.Unknown())),
  cropped: maybe(Type.Boolean()),
  cursor: text,
});

const RawComment = Type.Object({
  oid: Type.String(),
  description: text,
  createdAt: text,
  createdBy: maybe(RawPerson),
  pinAt: text,
  attachments: maybe(Type.Array(Type.Unknown())),
});

export function isBuiltIn(key: string): boolean {
  return BUILT_IN.test(key);
}

export function listOf<Item>(answer: unknown, convert: (entry: unknown) => Item): Item[] {
  return expectShape(Type.Array(Type.Unknown()), answer, SOURCE).map((entry) => convert(entry));
}

export function toPerson(answer: unknown): Person {
  const { oid, id, name, nameText, email } = expectShape(RawPerson, answer, SOURCE);
  return { oid, id: String(id), name: nameText ?? name, email: email ?? undefined };
}

function toOrganization(answer: unknown): Organization {
  const { oid, id, name, nameText } = expectShape(RawOrganization, answer, SOURCE);
  return { oid, slug: id, name: nameText ?? name };
}

export function toAccount(answer: unknown): Account {
  const { organizations } = expectShape(RawAccount, answer, SOURCE);
  return { user: toPerson(answer), organizations: organizations.map(toOrganization) };
}

export function toStatus(answer: unknown): Status {
  const { value, name } = expectShape(RawStatus, answer, SOURCE);
  return { value, name };
}

export function toTag(answer: unknown): string {
  return expectShape(RawTag, answer, SOURCE).name;
}

export function toProject(answer: unknown): Project {
  const { oid, id, name, nameText, organization, activeCount } = expectShape(RawProject, answer, SOURCE);
  const owner = organization ? toOrganization(organization) : undefined;
  return { oid, slug: id, name: nameText ?? name, organization: owner, openTasks: activeCount ?? undefined };
}

export function toProjectDetails(answer: unknown): ProjectDetails {
  const raw = expectShape(RawProject, answer, SOURCE);
  return {
    ...toProject(raw),
    url: raw.url ?? undefined,
    description: raw.description ?? undefined,
    allTasks: raw.taskCount ?? undefined,
    start: fromQuire(raw.start),
    due: fromQuire(raw.due),
    isArchived: Boolean(raw.archivedAt),
    plan: raw.subscription?.plan ?? undefined,
    fields: Object.entries(raw.fields ?? {}).map(([name, { type }]) => ({ name, type })),
  };
}

function levelOf(level: Static<typeof Level>): { value: number; name?: string | null } {
  return typeof level === "number" ? { value: level } : (level ?? { value: 0 });
}

function originOf({ createdAt, createdBy }: Pick<Static<typeof RawTask>, "createdAt" | "createdBy">): Origin {
  return { createdAt: Date.parse(createdAt ?? "") || undefined, creatorOid: createdBy?.oid };
}

function toRecurrence({ freq, interval, byweekday, until }: Static<typeof RawRecurrence>): Recurrence {
  return { freq, interval: interval ?? 1, weekdays: [byweekday ?? []].flat(), until: fromQuire(until) };
}

/** `home` is the slug of the project that was asked, since most answers do not name it. */
export function toTask(answer: unknown, home = ""): Task {
  const raw = expectShape(RawTask, answer, SOURCE);
  const slug = home === INBOX.slug ? home : (raw.project?.id ?? parseLink(raw.url ?? "")?.project ?? home);
  const [status, priority] = [levelOf(raw.status ?? 0), levelOf(raw.priority ?? 0)];
  return {
    oid: raw.oid,
    number: raw.id,
    slug,
    ref: slug ? `${slug}/#${raw.id}` : `#${raw.id}`,
    name: raw.nameText ?? raw.name,
    source: raw.name,
    description: raw.description ?? "",
    url: raw.url ?? undefined,
    status: status.name ? toStatus(status) : unnamedStatus(status.value),
    priority: PRIORITIES[priority.value + 1] ?? `priority ${priority.value}`,
    start: fromQuire(raw.start),
    due: fromQuire(raw.due),
    assignees: (raw.assignees ?? []).map(toPerson),
    tags: (raw.tags ?? []).map(toTag),
    childCount: raw.childCount ?? undefined,
    parent: raw.parent ? { oid: raw.parent.oid, number: raw.parent.id ?? undefined } : undefined,
    successors: raw.successors ?? [],
    predecessors: raw.predecessors ?? [],
    attachments: (raw.attachments ?? []).map(({ name }) => name ?? "unnamed"),
    recurrence: hasShape(RawRecurrence, raw.recurrence) ? toRecurrence(raw.recurrence) : undefined,
    customFields: Object.fromEntries(Object.entries(raw).filter(([key, value]) => !isBuiltIn(key) && value !== null)),
    children: (raw.tasks ?? []).map((child) => toTask(child, slug)),
    isCropped: raw.cropped === true,
    cursor: raw.cursor ?? undefined,
    ...originOf(raw),
  };
}

export function toComment(answer: unknown): Comment {
  const raw = expectShape(RawComment, answer, SOURCE);
  return {
    text: raw.description ?? "",
    author: raw.createdBy ? toPerson(raw.createdBy).name : "unknown",
    isPinned: Boolean(raw.pinAt),
    attachments: raw.attachments?.length ?? 0,
    ...originOf(raw),
  };
}
