import { type Static, Type } from "@sinclair/typebox";
import { expectShape, hasShape, SECOND } from "../../core/index.ts";
import { fromQuire, minuteOf } from "../model/dates.ts";
import { parseLink } from "../model/links.ts";
import {
  type Account,
  type Allowance,
  type CallWindow,
  INBOX,
  type Organization,
  type Person,
  type Project,
  type ProjectDetails,
  type Status,
} from "../model/project.ts";
import {
  type Attachment,
  type Comment,
  COMPLETED,
  type Creation,
  type TimeLog,
  PRIORITIES,
  type Recurrence,
  type Task,
  unnamedStatus,
} from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import {
  type Level,
  RawAccount,
  RawAllowance,
  RawAttachment,
  RawComment,
  RawOrganization,
  RawParent,
  RawPerson,
  RawProject,
  RawRecurrence,
  RawStatus,
  RawTag,
  RawTask,
  RawTimeLog,
  type RawWindow,
} from "./shapes.ts";

export const SOURCE = "The Quire CLI";

/** The keys that Quire itself reads or writes on a task. Custom fields sit beside them, under their own names. */
const BUILT_IN =
  /^(oid|id|name|description|url|status|priority|start|due|tags|assignees|assignors|followers|mutes|favorites|childCount|parent|project|tasks|successors|predecessors|referrers|recurrence|recurring|etc|section|milestone|attachments|cover|timelogs|approval|partner|order|peekaboo|sourceRef|asUser|cursor|cropped|__proto__|(add|remove)[A-Z]\w*|[a-z]+(At|By|Text|Html|Refs))$/;

export function isBuiltIn(key: string): boolean {
  return BUILT_IN.test(key);
}

export function listOf<Item>(
  context: QuireContext,
  answer: unknown,
  convert: (entry: unknown) => Item,
): Promise<Item[]> {
  return Array.fromAsync(expectShape(Type.Array(Type.Unknown()), answer, SOURCE), async (entry) => {
    return convert(entry);
  });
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
    fields: Object.entries(raw.fields ?? {}).map(
      ([name, { type, multiple, withTime, percent, currency, options }]) => ({
        name,
        type,
        isMultiple: multiple === true,
        hasTime: withTime === true,
        isPercent: percent === true,
        currency: currency ?? undefined,
        options: (options ?? []).map((option) => option.name),
      }),
    ),
  };
}

function toWindow({ limit, remaining, reset }: Static<typeof RawWindow>): CallWindow {
  return { limit, remaining, renewsAt: reset * SECOND };
}

export function toAllowance(answer: unknown): Allowance {
  const { plan, minute, hour } = expectShape(RawAllowance, answer, SOURCE);
  return { isFree: /free/i.test(plan), minute: toWindow(minute), hour: toWindow(hour) };
}

function levelOf(level: Static<typeof Level>): { value: number; name?: string | null } {
  return typeof level === "number" ? { value: level } : (level ?? { value: 0 });
}

export function creationOf(raw: Pick<Static<typeof RawTask>, "oid" | "createdAt" | "createdBy">): Creation {
  return { oid: raw.oid, createdAt: Date.parse(raw.createdAt ?? "") || undefined, creatorOid: raw.createdBy?.oid };
}

/** A rule in an unknown form is still a rule, which must not be replaced as if there were none. */
export function toRecurrence(raw: unknown): Recurrence {
  if (!hasShape(RawRecurrence, raw)) return { freq: "by a rule that only Quire shows", interval: 1, weekdays: [] };
  return {
    freq: raw.freq,
    interval: raw.interval ?? 1,
    weekdays: [...new Set([raw.byweekday ?? []].flat())].toSorted((a, b) => a - b),
    week: raw.byweekno ?? undefined,
    dayOfMonth: raw.bydayno ?? undefined,
    month: raw.bymonth ?? undefined,
    until: fromQuire(raw.until),
    copiesSubtasks: raw.dupsubtasks ?? undefined,
    countsFromCompletion: raw.sincelatest ?? undefined,
  };
}

export function toAttachment(answer: unknown): Attachment {
  const { name, url, length, createdAt, createdBy } = expectShape(RawAttachment, answer, SOURCE);
  const made = { createdAt: Date.parse(createdAt ?? "") || undefined, creatorOid: createdBy?.oid };
  return { name: name ?? "unnamed", url: url ?? undefined, bytes: length ?? undefined, ...made };
}

export function toTimeLog(answer: unknown): TimeLog {
  const { start, end, user, note } = expectShape(RawTimeLog, answer, SOURCE);
  return { start: Date.parse(start), end: Date.parse(end), userOid: user?.oid, note: note || undefined };
}

function ancestorsOf(parent: unknown): Task["ancestors"] {
  if (!hasShape(RawParent, parent)) return [];
  return [{ oid: parent.oid, number: parent.id ?? undefined }, ...ancestorsOf(parent.parent)];
}

/** `home` is the slug of the project that was asked, since most answers do not name it. */
export function toTask(answer: unknown, home = ""): Task {
  const raw = expectShape(RawTask, answer, SOURCE);
  const slug = home === INBOX.slug ? home : (raw.project?.id ?? parseLink(raw.url ?? "")?.project ?? home);
  const [status, priority] = [levelOf(raw.status ?? 0), levelOf(raw.priority ?? 0)];
  const toggledAt = Date.parse(raw.toggledAt ?? "");
  return {
    ...creationOf(raw),
    number: raw.id,
    slug,
    ref: slug ? `${slug}/#${raw.id}` : `#${raw.id}`,
    kind: (["section", "milestone"] as const).find((kind) => raw[kind]) ?? "task",
    name: raw.nameText ?? raw.name,
    source: raw.name,
    description: raw.description ?? "",
    url: raw.url ?? undefined,
    status: status.name ? toStatus(status) : unnamedStatus(status.value),
    completedAt: status.value >= COMPLETED && toggledAt ? minuteOf(toggledAt) : undefined,
    priority: PRIORITIES[priority.value + 1] ?? `priority ${priority.value}`,
    start: fromQuire(raw.start),
    due: fromQuire(raw.due),
    snooze: raw.peekaboo ? { until: fromQuire(raw.reshowAt) } : undefined,
    estimateSeconds: raw.etc ?? undefined,
    assignees: (raw.assignees ?? []).map(toPerson),
    tags: (raw.tags ?? []).map(toTag),
    childCount: raw.childCount ?? undefined,
    ancestors: ancestorsOf(raw.parent),
    successors: raw.successors ?? [],
    successorOids: (raw.successorRefs ?? []).map(({ oid }) => oid),
    predecessors: raw.predecessors ?? [],
    attachments: (raw.attachments ?? []).map(toAttachment),
    timeLogs: (raw.timelogs ?? []).map(toTimeLog),
    editedAt: Date.parse(raw.editedAt ?? "") || undefined,
    commentedAt: Date.parse(raw.commentedAt ?? "") || undefined,
    series: (hasShape(RawRecurrence, raw.recurrence) && raw.recurrence.seriesId) || undefined,
    recurrence: raw.recurrence ? toRecurrence(raw.recurrence) : undefined,
    customFields: Object.fromEntries(Object.entries(raw).filter(([key, value]) => !isBuiltIn(key) && value !== null)),
    children: (raw.tasks ?? []).map((child) => toTask(child, slug)),
    isCropped: raw.cropped === true,
    cursor: raw.cursor ?? undefined,
  };
}

/** What a bulk update answers: a task that was not found is `null` in its place, and is left out here. */
export async function toFoundTasks(context: QuireContext, answer: unknown, home: string): Promise<Task[]> {
  const slots = await listOf(context, answer, (entry) => (entry === null ? [] : [toTask(entry, home)]));
  return slots.flat();
}

export function toComment(answer: unknown): Comment {
  const raw = expectShape(RawComment, answer, SOURCE);
  return {
    text: raw.description ?? "",
    author: raw.createdBy ? toPerson(raw.createdBy).name : "unknown",
    isPinned: Boolean(raw.pinAt),
    attachments: raw.attachments?.length ?? 0,
    ...creationOf(raw),
  };
}
