import type { Details } from "../core/index.ts";
import { type Calendar, compareDate, type QuireDate } from "./resolve/dates.ts";

export const COMPLETED = 100;
/** In the order of Quire's values, which start at -1. */
export const PRIORITIES = ["low", "medium", "high", "urgent"] as const;

export interface Person {
  oid: string;
  id: string;
  name: string;
  email?: string;
}

export interface Organization {
  oid: string;
  slug: string;
  name: string;
}

export interface Account {
  user: Person;
  organizations: Organization[];
}

export interface Project {
  oid: string;
  slug: string;
  name: string;
  organization?: Organization;
  openTasks?: number;
}

export interface ProjectDetails extends Project {
  url?: string;
  description?: string;
  allTasks?: number;
  start?: QuireDate;
  due?: QuireDate;
  isArchived: boolean;
  plan?: string;
  fields: { name: string; type: string }[];
}

export interface Status {
  value: number;
  name: string;
}

export interface Recurrence {
  freq: string;
  interval: number;
  /** 0 is Monday, whatever the CLI's help says. */
  weekdays: number[];
  until?: QuireDate;
}

/** Who made something and when, by which a write whose answer was lost is recognised. */
export interface Origin {
  createdAt?: number;
  creatorOid?: string;
}

export interface Task extends Origin {
  oid: string;
  number: number;
  /** Its project's. Empty when Quire did not say. */
  slug: string;
  /** Such as `boat_shed/#41`. */
  ref: string;
  name: string;
  /** The name as it was typed, in Markdown. */
  source: string;
  description: string;
  url?: string;
  status: Status;
  priority: string;
  start?: QuireDate;
  due?: QuireDate;
  assignees: Person[];
  tags: string[];
  childCount?: number;
  parent?: { oid: string; number?: number };
  successors: string[];
  predecessors: string[];
  attachments: string[];
  recurrence?: Recurrence;
  customFields: Details;
  /** Only in a tree. */
  children: Task[];
  /** The plan's cap on a tree's size was reached after this task. */
  isCropped: boolean;
  /** More follow this task in its list. */
  cursor?: string;
}

export interface Comment extends Origin {
  text: string;
  author: string;
  isPinned: boolean;
  attachments: number;
}

export const INBOX: Project = { oid: "-", slug: "-", name: "Inbox" };

/** A status known only by its number. */
export function unnamedStatus(value: number): Status {
  return { value, name: { 0: "open", [COMPLETED]: "completed" }[value] ?? `status ${value}` };
}

export function isOpen({ status }: Task): boolean {
  return status.value < COMPLETED;
}

export function isOverdue(task: Task, calendar: Calendar): boolean {
  return isOpen(task) && task.due !== undefined && compareDate(task.due, calendar.clock.now(), calendar) < 0;
}
