import type { QuireDate } from "./dates.ts";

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

export interface CustomField {
  name: string;
  type: string;
  isMultiple: boolean;
  /** A date field's. */
  hasTime: boolean;
  /** A number field that shows 0.5 as 50%. */
  isPercent?: boolean;
  /** A money field's, as a sign or a code. */
  currency?: string;
  /** A select field's. */
  options: string[];
}

export interface ProjectDetails extends Project {
  url?: string;
  description?: string;
  allTasks?: number;
  start?: QuireDate;
  due?: QuireDate;
  isArchived: boolean;
  plan?: string;
  fields: CustomField[];
}

export interface Status {
  value: number;
  name: string;
}

/** The calls of one minute or one hour. */
export interface CallWindow {
  limit: number;
  remaining: number;
  /** In Unix ms. */
  renewsAt: number;
}

/** What an organization's plan still allows. */
export interface Allowance {
  isFree: boolean;
  minute: CallWindow;
  hour: CallWindow;
}

/** A project or a task. Commands are given its OID, which saves Quire a look-up and the plan a call. */
export interface Handle {
  oid: string;
  slug: string;
}

/** What a task is directly in. */
export interface Parent extends Handle {
  kind: "project" | "task";
}

export const INBOX: Project = { oid: "-", slug: "-", name: "Inbox" };

export function topOf({ oid, slug }: Handle): Parent {
  return { kind: "project", oid, slug };
}

/** The top of the project, or what is under the task that `oid` names. */
export function levelIn(project: Handle, oid: string | null | undefined): Parent {
  return oid ? under({ oid, slug: project.slug }) : topOf(project);
}

export function under({ oid, slug }: Handle): Parent {
  return { kind: "task", oid, slug };
}
