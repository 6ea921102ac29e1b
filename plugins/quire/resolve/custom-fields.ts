import { fold, invalidInput, isRecord, oneLine, quote } from "../../core/index.ts";
import { isBuiltIn } from "../client/answers.ts";
import type { Project } from "../model.ts";
import type { QuireContext } from "../settings.ts";
import { fields } from "../store.ts";
import { fromQuire, readDate } from "./dates.ts";
import { pick } from "./names.ts";

const CHECKBOX = new Map([
  ["true", "true"],
  ["yes", "true"],
  ["false", "false"],
  ["no", "false"],
]);

export interface FieldEntry {
  name: string;
  type: string;
  value: string;
}

/** Each entry of a field's value as text: a person or a task by name, a date in the form that is sent. */
export function fieldValues(value: unknown): string[] {
  return [value ?? []].flat().map((entry: unknown) => {
    if (typeof entry === "string") return fromQuire(entry) ?? entry;
    return isRecord(entry) && typeof entry.name === "string" ? entry.name : JSON.stringify(entry);
  });
}

/** The CLI can send only text, so it is spelled as Quire will answer it. */
async function readValue(context: QuireContext, name: string, type: string, typed: string): Promise<string> {
  const wrong = (expected: string): Error => invalidInput(`The custom field ${quote(name, 60)} takes ${expected}.`);
  if (typed.trim() === "") return "";
  switch (type) {
    case "number":
    case "money":
      if (!/^[+-]?\d{1,15}(\.\d+)?$/.test(fold(typed))) throw wrong("a number, such as 12.5");
      return String(Number(fold(typed)));
    case "checkbox": {
      const ticked = CHECKBOX.get(fold(typed));
      if (!ticked) throw wrong("true or false");
      return ticked;
    }
    case "date":
      return readDate(typed, "custom_field", context);
    default:
      return typed;
  }
}

/** Reads `Name=value`. The name becomes a key of the request, so it must be the project's and not one of Quire's. */
export async function readCustomField(context: QuireContext, project: Project, entry: string): Promise<FieldEntry> {
  const [, typedName, typedValue = ""] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
  if (!typedName) throw invalidInput(`Write custom_field ${quote(entry, 60)} as Name=value.`);
  const { name, type } = await pick(typedName, fields(context, project), {
    argument: "custom_field",
    noun: "custom field",
    names: (field) => [field.name],
    option: (field) => ({ value: `${oneLine(field.name)}=…`, label: oneLine(field.type) }),
  });
  if (isBuiltIn(name) || name.includes("=")) {
    throw invalidInput(`Setting the custom field ${quote(name, 60)} would change another field. Rename it in Quire.`);
  }
  return { name, type, value: await readValue(context, name, type, typedValue) };
}
