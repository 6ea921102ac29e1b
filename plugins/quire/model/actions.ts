// What the plans of writes store. The later steps of a group read these, to foresee what they will find.
import type { Change, NewTask } from "./change.ts";
import type { QuireDate } from "./dates.ts";
import type { Handle, Parent } from "./project.ts";
import type { Ancestor, NamedTask, Task } from "./task.ts";

/** How many of the plan's calls a write takes, by the organization's OID. */
export type Calls = Record<string, number>;

export interface Beside {
  oid: string;
  position: "before" | "after";
}

/** Where tasks go: at the end of `parent`, or beside one of its tasks. */
export interface Placement {
  parent: Parent;
  beside?: Beside;
}

export interface CreateAction extends Placement {
  tasks: NewTask[];
  calls?: Calls;
}

export interface TaskUpdate {
  oid: string;
  ref: string;
  /** Released versions stored none. */
  name?: string;
  /** Undefined at the top level. */
  parentOid?: string;
  changes: Change[];
  /** What is already so, and was asked for or is rested on. It is not sent, but must still be so. */
  inPlace: Change[];
  /** For completing a repeating task: its due date before, since Quire may move that on and leave it open. */
  occurrence?: QuireDate;
  /** It gets a rule and no due date, so Quire may give it one. */
  isUndated?: boolean;
  /** For reopening a repeating task: the copy that Quire made of it, which is deleted. */
  copy?: NamedTask & { digest: string };
}

/** The tasks of one project. */
export interface Batch {
  slug: string;
  /** With it they change in one bulk command, and without it one by one. */
  projectOid?: string;
  tasks: TaskUpdate[];
}

export interface UpdateAction {
  batches: Batch[];
  /** What the reply must say besides. */
  notes?: string[];
  /** It is an undo that leaves something as it is. */
  isPartial?: boolean;
  calls?: Calls;
}

/** Where a task is, and for a move to another project who and how many subtasks would go along. */
export type Whereabouts = [slug: string, parentOid: string | null, along: false | [string[], number | null]];

export interface MovedTask extends NamedTask {
  /** What the prompt rested on. Released versions stored a digest of it. */
  before: Whereabouts | string;
}

/** The tasks that once stood on either side of some others. */
export interface Neighbours {
  previous?: string;
  next?: string;
}

/** Tasks of one project that go to one place, in this order. */
export interface Move extends Placement {
  tasks: MovedTask[];
  from: Handle;
  to: Handle;
  /** What they will be under, the nearest first. */
  ancestors: Ancestor[];
  /** The new parent's name. */
  parentName?: string;
  /** For going back, in place of `beside`. */
  neighbours?: Neighbours;
}

export interface MoveAction {
  moves: Move[];
  notes?: string[];
  isPartial?: boolean;
  calls?: Calls;
}

/** A task with all that is under it. */
export interface TaskTree extends NamedTask {
  parentOid?: string;
  /** One for it and one for each subtask, at every level. */
  digests: string[];
  /** When the latest comment in it was written, in Unix ms. */
  commentedAt?: number;
}

export interface DeletedTask extends TaskTree {
  /** For the steps of an undo that come after its restoring. */
  snapshot?: Task;
}

export interface DeleteAction {
  deletions: { project: Handle; tasks: DeletedTask[] }[];
  /** A new comment then stops it too. */
  isUndo?: boolean;
  notes?: string[];
  isPartial?: boolean;
  calls?: Calls;
}

export interface RestoreAction {
  restored: DeletedTask[];
}

export interface CommentAction {
  task: Handle & { ref: string; name?: string };
  text: string;
}

/** A change to a comment that exists, or did. `null` stands for a comment that is deleted. */
export interface CommentEdit {
  task: NamedTask;
  comment: string;
  from: string | null;
  to: string | null;
}

export interface TimeLogAction {
  task: NamedTask;
  log: { start: number; end: number; note?: string };
  isRemoval?: boolean;
}

export interface TagAction {
  project: Handle & { name: string };
  tag: string;
}

export type ForeseenAction =
  | CreateAction
  | UpdateAction
  | MoveAction
  | DeleteAction
  | RestoreAction
  | CommentAction
  | CommentEdit
  | TimeLogAction
  | TagAction;
