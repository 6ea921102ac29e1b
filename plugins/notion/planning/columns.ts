import { type Details, fold, invalidInput, isOneOf, isRecord, quote, readList, valueAt } from "../../core/index.ts";
import { HUES } from "../content/colors.ts";
import { PRIVATE_TYPES } from "../content/private-format.ts";
import type { ColumnType, OptionColor } from "../model/official.ts";
import type { BackendName, Column } from "../model/records.ts";
import { readOption, sameName } from "../resolve/names.ts";

const TYPES: ColumnType[] = [
  "title",
  "rich_text",
  "number",
  "checkbox",
  "select",
  "multi_select",
  "status",
  "date",
  "people",
  "files",
  "url",
  "email",
  "phone_number",
  "relation",
  "rollup",
  "formula",
  "created_time",
  "created_by",
  "last_edited_time",
  "last_edited_by",
  "unique_id",
];

/** What `vibe-notion` calls a rollup's settings. */
const ROLLUP_FIELDS = new Map([
  ["relation_property", "relation_property_name"],
  ["target_property", "rollup_property_name"],
  ["aggregation", "function"],
]);

function typeNamed(typed: unknown): string | undefined {
  const name = typeof typed === "string" ? fold(typed).replaceAll(/[ -]/g, "_") : "";
  return TYPES.find((type) => type === name || PRIVATE_TYPES.get(type) === name);
}

function readColor(given: unknown, option: string, held: Column | undefined): OptionColor {
  const color = typeof given === "string" ? fold(given).replace("grey", "gray") : "";
  if (!isOneOf(color, HUES)) throw invalidInput(`The colour of ${quote(option)} must be one of ${HUES.join(", ")}.`);
  const current = valueAt(held?.colors, option) ?? color;
  if (current === color) return color;
  throw invalidInput(`Notion's API cannot change the colour of the option ${quote(option)}. Change it in Notion.`);
}

/** The options that it has and those that are given, since Notion drops any that an update leaves out. */
function readOptions(
  given: unknown,
  { name, type }: Column,
  held: Column | undefined,
): Pick<Column, "options" | "colors"> {
  const options = [...(held?.options ?? [])];
  const colors = new Map<string, OptionColor>();
  for (const entry of readList(given) ?? [given ?? []].flat()) {
    const typed = valueAt(entry, "name") ?? valueAt(entry, "value") ?? entry;
    if (typeof typed !== "string")
      throw invalidInput(`The options of ${quote(name)} (${type}) must be a list of names.`);
    const option = readOption(typed, { name, type: "select", options });
    if (!options.includes(option)) options.push(option);
    const color = valueAt(entry, "color");
    if (color != null) colors.set(option, readColor(color, option, held));
  }
  return { options, colors: Object.fromEntries(colors) };
}

function readConfig({ name, type }: Column, settings: Details, backend: BackendName): Details {
  const entries = Object.entries(settings).map(([key, value]) => [ROLLUP_FIELDS.get(key) ?? key, value] as const);
  const config = Object.fromEntries(entries);
  if (type === "rollup" && !(config.relation_property_name && config.rollup_property_name)) {
    throw invalidInput(`The rollup ${quote(name)} needs relation_property and target_property.`);
  }
  if (backend === "api") return type === "rollup" ? { function: "show_original", ...config } : config;
  const stranger = Object.keys(config).find((key) => !key.endsWith("_property_name"));
  if (stranger) throw invalidInput(`The setting ${quote(stranger, 40)} of ${quote(name)} needs the api back end.`);
  return config;
}

/**
 * One entry of a schema, as `vibe-notion` writes it (`{"name": "Stage", "type": "select"}`), as the official API does
 * (`{"select": {…}}`), or as a bare type. `related` is left as it was typed.
 */
export function readColumn(key: string, given: unknown, existing: Column[], backend: BackendName): Column {
  const { name: typedName, type: typedType, ...rest }: Details = isRecord(given) ? given : { type: given };
  const names = existing.map(({ name }) => name);
  const named = (typed: unknown): Column | undefined => {
    const found = typeof typed === "string" ? sameName(typed, names) : undefined;
    return existing.find(({ name }) => name === found);
  };
  const former = named(key) ?? existing.find((column) => column.key === key) ?? named(typedName);
  const name = typeof typedName === "string" && typedName.trim() ? typedName : (former?.name ?? key);

  const wrapper = Object.keys(rest).find((field) => typeNamed(field) && isRecord(rest[field]));
  const type = typedType === undefined ? (typeNamed(wrapper) ?? former?.type) : typeNamed(typedType);
  if (!type) throw invalidInput(`The property ${quote(name, 60)} needs a type: one of ${TYPES.join(", ")}.`);
  if (former && (former.type === "title") !== (type === "title")) {
    throw invalidInput(`${quote(former.name)} cannot change to or from the type title.`);
  }
  const { options, collection_id, database_id, data_source_id, ...settings } = wrapper
    ? (rest[wrapper] as Details)
    : rest;
  const stranger = Object.keys(settings).find((field) => !wrapper && !ROLLUP_FIELDS.has(field));
  if (stranger) {
    const fields = "name, type, options, collection_id, relation_property, target_property";
    throw invalidInput(`The property ${quote(name, 60)} has no field ${quote(stranger, 40)}. It has ${fields}.`);
  }

  const kept = former?.type === type ? former : undefined;
  // A key that is only the name must not find the property again once it is renamed.
  const newKey = key === name ? undefined : key;
  const column: Column = { name, type, key: former ? former.key : newKey, formerName: former?.name };
  if (["select", "multi_select", "status"].includes(type)) Object.assign(column, readOptions(options, column, former));
  if (type === "relation") {
    const related = collection_id ?? data_source_id ?? database_id ?? kept?.related;
    if (typeof related !== "string") throw invalidInput(`The relation ${quote(name)} needs collection_id.`);
    column.related = related;
  }
  return { ...column, config: readConfig(column, settings, backend) };
}

/** A schema after `changes`. */
export function withColumns(columns: Column[], changes: Column[]): Column[] {
  const merged = [...columns.filter(({ name }) => changes.every((each) => each.formerName !== name)), ...changes];
  const twice = merged.find(({ name }, index) => merged.findIndex((other) => other.name === name) !== index);
  if (twice) throw invalidInput(`Two properties would be called ${quote(twice.name, 60)}.`);
  if (merged.filter(({ type }) => type === "title").length > 1) throw invalidInput("A database has only one title.");
  return merged;
}
