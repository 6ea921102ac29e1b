export type ListField = "tag" | "assignee" | "successor";

export type Field =
  | "name"
  | "description"
  | "status"
  | "priority"
  | "start"
  | "due"
  | "recurrence"
  | "section"
  | ListField
  | `custom:${string}`;

export interface FieldState {
  /** What Quire is given. `null` clears the field. */
  sent: unknown;
  /** What the field holds afterwards or, for a removal, no longer holds, in the form in which it is compared. */
  value: string;
}

/** One thing that a write asks of a task. It is stored, so it is plain JSON. */
export interface Change extends FieldState {
  field: Field;
  isRemoval?: boolean;
  /** `sent` is a line at the end of the description, and `value` is how often it is in there besides. */
  isAppend?: boolean;
  /** A digest of what the field held when the change was planned. */
  before?: string;
  /** What it replaces, for an undo. */
  was?: FieldState;
  /** The two values in words, and empty for none. A name or a description is its own words. */
  from?: string;
  to?: string;
  /** What was asked in words, where that gives each task another value. */
  asked?: string;
  /** A custom field's. */
  type?: string;
  /** Released versions stored this in place of `from` and `to`. */
  line?: string;
}

/** A task to create. */
export interface NewTask {
  changes: Change[];
  subtasks: NewTask[];
}

export function isListField(field: Field): field is ListField {
  return field === "tag" || field === "assignee" || field === "successor";
}

export function isDateField(field: Field): field is "start" | "due" {
  return field === "start" || field === "due";
}

export function customName(field: Field): string | undefined {
  return field.startsWith("custom:") ? field.slice("custom:".length) : undefined;
}

/** Quire may trim a text or change its line endings, which loses nothing. */
export function comparable(text: string): string {
  return text.replaceAll("\r\n", "\n").trim();
}

/** Undefined unless `addition` still stands on lines of its own. */
export function withoutLine(description: string, addition: string): string | undefined {
  const [lines, added] = [description.split("\n"), comparable(addition)];
  const { length } = added.split("\n");
  const [firstLine = ""] = added.split("\n", 1);
  const start = lines.findLastIndex((line, index) => {
    return line.trim() === firstLine.trim() && comparable(lines.slice(index, index + length).join("\n")) === added;
  });
  return start === -1 ? undefined : lines.toSpliced(start, length).join("\n");
}

/** The whole description that a change leaves. */
export function descriptionAfter(description: string, { sent, isAppend, isRemoval }: Change): string {
  const text = String(sent);
  if (!isAppend) return text;
  if (isRemoval) return withoutLine(description, text) ?? description;
  return description === "" || description.endsWith("\n") ? description + text : `${description}\n${text}`;
}
