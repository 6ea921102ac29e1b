// A change in words: on one line for a reply, and with people's words whole for a prompt.
import { clip, joinParts, oneLine, type PromptLine } from "../../core/index.ts";
import { type Change, customName, isDateField, isListField } from "../model/change.ts";
import { shownRef } from "./prompts.ts";

const WORDLESS_TYPES = ["number", "money", "checkbox", "duration", "date"];
const LABELS: Record<string, string> = {
  name: "Name",
  description: "Description",
  status: "Status",
  priority: "Priority",
  start: "Start",
  due: "Due",
  recurrence: "Repeats",
  section: "Kind",
};

interface Wording {
  label: string;
  /** Undefined where nothing is replaced. */
  from?: string;
  to: string;
  /** They are someone's own words. */
  isText: boolean;
}

function listLabel({ field, isRemoval, from }: Change): string {
  if (field === "successor") return joinParts([isRemoval ? "No longer blocks" : "Blocks", from && shownRef(from)], " ");
  return `${isRemoval ? "Remove" : "Add"} ${field}`;
}

function wordingOf(change: Change): Wording {
  const { field, sent, was, from, to = "", type, isAppend, isRemoval } = change;
  if (isListField(field)) return { label: listLabel(change), to, isText: field === "successor" };
  if (isAppend)
    return { label: `${isRemoval ? "Take out of" : "Add to"} the description`, to: String(sent), isText: true };
  const label = oneLine(customName(field) ?? LABELS[field] ?? field);
  if (field === "name" || field === "description")
    return { label, from: was && String(was.sent), to: String(sent), isText: true };
  return { label, from, to, isText: type !== undefined && !WORDLESS_TYPES.includes(type) };
}

function briefly(words: string, isText: boolean): string {
  if (words === "") return "none";
  return isText ? `“${clip(words, 60)}”` : words;
}

export function changeLine(change: Change): string {
  const { label, from, to, isText } = wordingOf(change);
  return change.line ?? `${label}: ${from === undefined ? "" : `${briefly(from, isText)} → `}${briefly(to, isText)}`;
}

/** For what was asked and needs no change. */
export function inPlaceLine(change: Change): string {
  const { field, isRemoval } = change;
  const { label, to, isText } = wordingOf(change);
  if (!isListField(field)) return `${label} is already ${briefly(to, isText)}`;
  if (field === "successor") return `It ${isRemoval ? "does not block" : "already blocks"} ${briefly(to, isText)}`;
  return `It ${isRemoval ? "does not have" : "already has"} the ${field} ${oneLine(to)}`;
}

export function promptLines(change: Change): PromptLine[] {
  const { label, from, to, isText } = wordingOf(change);
  if (!isText || (!from && to === "")) return [changeLine(change)];
  if (!from) return [{ label, text: to }];
  if (to === "") return [{ label: `${label} to erase`, text: from }];
  return [
    { label: `${label} was`, text: from },
    { label: `${label} becomes`, text: to },
  ];
}

/** What a change has in common with the same change to other tasks. */
export function sharedLine(change: Change): PromptLine {
  const { label, to, isText } = wordingOf(change);
  if (change.asked) return change.asked;
  return isText && to !== "" ? { label, text: to } : `${label}: ${to || "none"}`;
}

/** All of a change, to stand beside its task's name. */
export function particulars(change: Change): PromptLine[] {
  return promptLines(change).map((line) =>
    typeof line === "string" && !change.type
      ? line.replace(/^[\w ]+:/, (label) => label.slice(0, -1).toLowerCase())
      : line,
  );
}

/** What `sharedLine` leaves out. */
export function ownLines(change: Change): PromptLine[] {
  const { label, from, to, isText } = wordingOf(change);
  const keepsTime = change.asked !== undefined && `${label}: ${to}`.startsWith(change.asked);
  if (change.asked && !keepsTime) return particulars(change);
  if (!from) return [];
  if (isText) return [{ label: `${label} was`, text: from }];
  return [
    joinParts(
      [change.field === "status" ? `was ${from}` : `${label.toLowerCase()} was ${from}`, keepsTime && "time kept"],
      ", ",
    ),
  ];
}

export function fieldNames(changes: Change[]): string {
  const names = changes.map(({ field }) => customName(field) ?? (isDateField(field) ? `${field} date` : field));
  return [...new Set(names)].join(", ");
}
