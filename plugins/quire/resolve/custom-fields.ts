import {
  chooseByName,
  type EarlyReply,
  findByName,
  fold,
  gap,
  invalidInput,
  type Naming,
  oneLine,
  quote,
  readList,
  together,
} from "../../core/index.ts";
import { isBuiltIn } from "../client/answers.ts";
import { describeDate, describeSeconds, describeValue } from "../format/values.ts";
import { hasTime } from "../model/dates.ts";
import type { CustomField, Project } from "../model/project.ts";
import type { QuireContext } from "../settings.ts";
import { current, customFields } from "../store/lookups.ts";
import { meansNone, readDate } from "./dates.ts";
import { parseDuration } from "./durations.ts";
import { readMoney, readQuantity } from "./money.ts";
import { findMember, pick } from "./names.ts";
import { loadTask } from "./tasks.ts";

const ARGUMENT = "custom_field";
const MAX_VALUES = 50;
const READ_ONLY_TYPES = ["formula", "lookup", "file"];
const CHECKBOX = new Map([
  ["true", true],
  ["yes", true],
  ["false", false],
  ["no", false],
]);

/** A value as Quire takes it, and in words. */
interface Value {
  sent: unknown;
  shown: string;
}

export interface FieldValue extends Value {
  field: CustomField;
}

function unclear({ name }: CustomField, typed: string, problem: string): EarlyReply {
  return gap(ARGUMENT, "unclear_value", `${quote(typed, 60)} for ${quote(name, 60)} ${problem}. Ask what is meant.`);
}

function optionNaming({ name }: CustomField): Naming<string> {
  return {
    argument: ARGUMENT,
    noun: `option of ${quote(name, 60)}`,
    advice: "It has no options. The person can add one in Quire.",
    names: (option) => [option],
    option: (option) => ({ value: `${oneLine(name)}=${oneLine(option)}`, label: "option" }),
  };
}

async function findOption(context: QuireContext, project: Project, field: CustomField, typed: string): Promise<string> {
  const naming = optionNaming(field);
  const optionsIn = (all: CustomField[]): string[] => all.find(({ name }) => name === field.name)?.options ?? [];
  const fits = (all: CustomField[]): boolean => findByName(typed, optionsIn(all), naming) !== undefined;
  return chooseByName(typed, optionsIn(await current(customFields(context, project), fits)), naming);
}

async function readOne(context: QuireContext, project: Project, field: CustomField, typed: string): Promise<Value> {
  switch (field.type) {
    case "number":
    case "money": {
      const reading = field.type === "money" ? readMoney(typed, field.currency) : readQuantity(typed, field.isPercent);
      if ("problem" in reading) throw unclear(field, typed, reading.problem);
      return { sent: reading.value, shown: describeValue(reading.value, context, field) };
    }
    case "checkbox": {
      const isTicked = CHECKBOX.get(fold(typed));
      if (isTicked === undefined) throw unclear(field, typed, "is neither yes nor no");
      return { sent: isTicked, shown: String(isTicked) };
    }
    case "duration": {
      const seconds = parseDuration(typed);
      if (seconds === undefined) throw unclear(field, typed, "is not hours and minutes, such as 2h 30m");
      return { sent: seconds, shown: describeSeconds(seconds) };
    }
    case "date": {
      const date = await readDate(typed, ARGUMENT, context);
      if (hasTime(date) && !field.hasTime) throw unclear(field, typed, "has a time, and the field holds only a day");
      return { sent: date.replace("Z", ":00Z"), shown: describeDate(date, context) };
    }
    case "select": {
      const option = await findOption(context, project, field, typed);
      return { sent: option, shown: option };
    }
    case "user": {
      const { oid, name } = await findMember(context, project, typed, ARGUMENT);
      return { sent: oid, shown: name };
    }
    case "task": {
      const task = await loadTask(context, typed, `quire.io/w/${project.slug}`, { argument: ARGUMENT });
      if (task.slug !== project.slug) throw unclear(field, typed, "is in another project, which Quire does not allow");
      return { sent: task.oid, shown: `${task.ref} ${task.name}` };
    }
    default:
      return { sent: typed, shown: typed };
  }
}

/** A JSON list, or names with commas between them, unless all of it is one option. */
function entriesOf(field: CustomField, typed: string, isOption: boolean): string[] {
  if (isOption || !["select", "user", "task"].includes(field.type)) return [typed];
  const entries = readList(typed)?.map(String) ?? (field.isMultiple ? typed.split(/[,;，、]/) : [typed]);
  const most = field.isMultiple ? MAX_VALUES : 1;
  if (entries.length > most) throw unclear(field, typed, `is ${entries.length} values, and the limit is ${most}`);
  return entries.filter((entry) => entry.trim() !== "");
}

async function readValue(context: QuireContext, project: Project, field: CustomField, typed: string): Promise<Value> {
  const isOption = findByName(typed, field.options, optionNaming(field)) !== undefined;
  // "None" is a word that a text may well be.
  const isCleared = !isOption && meansNone(typed) && !(field.type === "text" && fold(typed) === "none");
  const entries = isCleared ? [] : entriesOf(field, typed, isOption);
  // Quire refuses null for a duration.
  if (entries.length === 0) return { sent: field.type === "duration" ? 0 : null, shown: "" };
  const read = await together(entries.map((entry) => readOne(context, project, field, entry)));
  const values = new Map(read.map(({ sent, shown }) => [sent, shown]));
  const sent = [...values.keys()];
  return { sent: field.isMultiple ? sent : sent[0], shown: [...values.values()].join(", ") };
}

/** Reads `Name=value`. The name becomes a key of the request, so it must be the project's and not one of Quire's. */
export async function readCustomField(context: QuireContext, project: Project, entry: string): Promise<FieldValue> {
  const [, typedName, typedValue = ""] = /^([^=]+)=(.*)$/s.exec(entry) ?? [];
  if (!typedName) throw invalidInput(`Write ${ARGUMENT} ${quote(entry, 60)} as Name=value.`);
  const field = await pick(typedName, customFields(context, project), {
    argument: ARGUMENT,
    noun: "custom field",
    advice: "The project has none. The person can add one in Quire.",
    names: ({ name }) => [name],
    option: ({ name, type }) => ({ value: `${oneLine(name)}=…`, label: oneLine(type) }),
  });
  const name = quote(field.name, 60);
  if (isBuiltIn(field.name)) {
    throw invalidInput(`Setting the custom field ${name} would change another field. Rename it in Quire.`);
  }
  if (READ_ONLY_TYPES.includes(field.type)) {
    throw invalidInput(`${name} is a ${field.type} field, which cannot be set from here. Leave it out.`);
  }
  return { field, ...(await readValue(context, project, field, typedValue)) };
}
