export type ListField = "tag" | "assignee" | "successor";

export type Field =
  | "name"
  | "description"
  | "status"
  | "priority"
  | "start"
  | "due"
  | "recurrence"
  | ListField
  | `custom:${string}`;

/** One thing that a write asks of a task. It is stored, so it is plain JSON. */
export interface Change {
  field: Field;
  /** What Quire is given. `null` clears the field. */
  sent: unknown;
  /** What the field holds afterwards or, for a removal, no longer holds, in the form in which it is compared. */
  value: string;
  isRemoval?: boolean;
  /** `sent` goes at the end of the description, and `value` is how often it was in there already. */
  isAppend?: boolean;
  /** A digest of what the field held when the change was planned. */
  before?: string;
  /** For a reply, as from → to. */
  line: string;
}

/** A task to create. */
export interface NewTask {
  changes: Change[];
  subtasks: NewTask[];
}

export function isListField(field: Field): field is ListField {
  return field === "tag" || field === "assignee" || field === "successor";
}

export function customName(field: Field): string | undefined {
  return field.startsWith("custom:") ? field.slice("custom:".length) : undefined;
}
