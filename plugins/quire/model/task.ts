import { type Calendar, clip, type Details } from "../../core/index.ts";
import type { NewTask } from "./change.ts";
import { compareDate, type QuireDate } from "./dates.ts";
import type { Handle, Person, Status } from "./project.ts";

export const COMPLETED = 100;
/** In the order of Quire's values, which start at -1. */
export const PRIORITIES = ["low", "medium", "high", "urgent"] as const;
export const FREQUENCIES = ["daily", "weekly", "monthly", "yearly"] as const;
/** Quire counts from Monday, whatever the CLI's help says. */
export const WEEKDAYS = ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

/** The most that one bulk command takes. */
export const MAX_BATCH_TASKS = 300;
export const MAX_NAME_LENGTH = 2000;
/** Within the 128 kB that Linux allows one argument, in any script. */
export const MAX_TEXT_LENGTH = 30_000;

/** Quire replaces a rule whole, so this holds every part of one. */
export interface Recurrence {
  freq: string;
  interval: number;
  weekdays: number[];
  /** Which of the month's such weekdays. */
  week?: number | "last";
  dayOfMonth?: number;
  /** From 1. */
  month?: number;
  until?: QuireDate;
  copiesSubtasks?: boolean;
  countsFromCompletion?: boolean;
}

/** Who made something and when, by which a write whose answer was lost is recognised. */
export interface Creation {
  oid: string;
  createdAt?: number;
  creatorOid?: string;
}

export interface Ancestor {
  oid: string;
  number?: number;
  /** Such as `$step1`, if that step of the group is yet to create it. */
  step?: string;
}

export interface TimeLog {
  /** In Unix ms. */
  start: number;
  end: number;
  userOid?: string;
  note?: string;
}

export interface Attachment extends Omit<Creation, "oid"> {
  name: string;
  url?: string;
  bytes?: number;
}

export interface Task extends Creation {
  /** For a task that an earlier step is yet to create: which step, the stand-in for its `ref`, and what comes with it. */
  pending?: { step?: string; ref: string; subtasks: NewTask[] };
  number: number;
  /** Its project's. Empty when Quire did not say. */
  slug: string;
  /** Such as `boat_shed/#41`. */
  ref: string;
  /** A section is only a heading in a list. */
  kind: "task" | "section" | "milestone";
  name: string;
  /** The name as it was typed, in Markdown. */
  source: string;
  description: string;
  url?: string;
  status: Status;
  /** To the minute. */
  completedAt?: QuireDate;
  priority: string;
  start?: QuireDate;
  due?: QuireDate;
  /** The person has hidden it, until a time or for good. */
  snooze?: { until?: QuireDate };
  estimateSeconds?: number;
  assignees: Person[];
  tags: string[];
  childCount?: number;
  /** Its parent first. Empty at the top level. */
  ancestors: Ancestor[];
  successors: string[];
  /** Unlike `successors`, these also tell a task in another project. */
  successorOids: string[];
  predecessors: string[];
  attachments: Attachment[];
  timeLogs: TimeLog[];
  /** Both in Unix ms. */
  commentedAt?: number;
  editedAt?: number;
  recurrence?: Recurrence;
  /** Shared by a repeating task and its copies. */
  series?: string;
  customFields: Details;
  /** Only in a tree. */
  children: Task[];
  /** The plan's cap on a tree's size was reached after this task. */
  isCropped: boolean;
  /** More follow this task in its list. */
  cursor?: string;
}

export interface Comment extends Creation {
  text: string;
  author: string;
  isPinned: boolean;
  attachments: number;
}

export interface Reminder extends Creation {
  /** Of its text and its timing. */
  digest: string;
}

/** What a stored action keeps of a task. */
export interface NamedTask extends Handle {
  ref: string;
  name: string;
}

export function named({ oid, slug, ref, name, pending }: Task): NamedTask {
  return { oid, slug, ref: pending?.ref ?? ref, name: clip(name, 150) };
}

/** Those that are not under another of them. */
export function topmost(tasks: Task[]): Task[] {
  const oids = new Set(tasks.map(({ oid }) => oid));
  return tasks.filter(({ ancestors }) => !ancestors.some(({ oid }) => oids.has(oid)));
}

/** A status known only by its number. */
export function unnamedStatus(value: number): Status {
  return { value, name: { 0: "open", [COMPLETED]: "completed" }[value] ?? `status ${value}` };
}

export function isCompleted({ status }: Task): boolean {
  return status.value >= COMPLETED;
}

export function isOpen(task: Task): boolean {
  return task.kind !== "section" && !isCompleted(task);
}

export function isOverdue(task: Task, calendar: Calendar): boolean {
  const { due, snooze } = task;
  return isOpen(task) && !snooze && due !== undefined && compareDate(due, calendar.clock.now(), calendar) < 0;
}
