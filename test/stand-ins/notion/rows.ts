import { readText, showSpan, spans } from "./blocks.ts";
// The official API's schemas, values and queries.
import { insist, type Node, type Property, type Source, type Workspace } from "./workspace.ts";

const LIST_TYPES = ["multi_select", "relation", "people"];
const COMPUTED = /^(formula|rollup|unique_id|created_|last_edited_)/;
const MAX_REFERENCES = 25;

const PRESENCE = "is_empty is_not_empty";
const TEXT = `equals does_not_equal contains does_not_contain starts_with ends_with ${PRESENCE}`;
const NUMBER = `equals does_not_equal greater_than less_than greater_than_or_equal_to less_than_or_equal_to ${PRESENCE}`;
const DATE = `equals before after on_or_before on_or_after past_week next_week ${PRESENCE}`;
const LIST = `contains does_not_contain ${PRESENCE}`;
const CHOICE = `equals does_not_equal ${PRESENCE}`;
const OPERATORS = {
  title: TEXT,
  rich_text: TEXT,
  url: TEXT,
  email: TEXT,
  phone_number: TEXT,
  string: TEXT,
  number: NUMBER,
  unique_id: NUMBER,
  date: DATE,
  created_time: DATE,
  last_edited_time: DATE,
  multi_select: LIST,
  people: LIST,
  relation: LIST,
  select: CHOICE,
  status: CHOICE,
  checkbox: "equals does_not_equal",
};

export const minuteOf = (time: number) => new Date(time - (time % 60_000)).toISOString();

/** A time comes back with the offset that it had, or that its zone gives it, and never as `Z`. */
function withOffset(time: string, timeZone?: string) {
  if (!time.includes("T")) return time;
  const [, wall, offset] = /^(.{16}(?::\d\d)?)(?:\.\d+)?(.*)$/.exec(time)!;
  insist(!(timeZone && offset), "A date with a time_zone must not have a UTC offset.");
  const format = timeZone && new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  const named = format && format.format(Date.parse(`${wall}Z`)).split("GMT")[1];
  return `${wall.slice(0, 16)}:00.000${named || offset.replace("Z", "") || "+00:00"}`;
}

export function rowApi(space: Workspace, switches: { comparesDaysInUtc: boolean }) {
  function plainValue(row: Node, name: string, { type, config }: Property) {
    if (type === "formula") return config?.compute ? config.compute(row) : 42;
    if (type === "unique_id") return row.number;
    if (type === "created_time") return minuteOf(row.createdAt);
    return space.valueOf(row, name);
  }

  const user = (id: string) => {
    const member = space.members.find((each) => each.id === id);
    return {
      object: "user",
      id,
      ...(member && { name: member.name, type: "person", person: { email: member.email } }),
    };
  };

  function showValue({ type, config }: Property, value: any) {
    if (type === "title" || type === "rich_text") return spans(value ?? "");
    if (type === "multi_select") return (value ?? []).map((name) => ({ name }));
    if (type === "relation") return (value ?? []).map((id) => ({ id }));
    if (type === "people") return (value ?? []).map(user);
    if (type === "files") return [];
    if (type === "formula" && value === undefined) return { type: "unsupported", unsupported: {} };
    if (type === "formula") return { type: typeof value, [typeof value]: value };
    if (type === "rollup") return { type: "number", number: value ?? null };
    if (type === "unique_id") return { prefix: config?.prefix ?? null, number: value };
    if (type === "checkbox") return value ?? false;
    if (type === "date" && value) return { start: withOffset(value.start), end: value.end ?? null, time_zone: null };
    return value && (type === "select" || type === "status") ? { name: value } : (value ?? null);
  }

  function showProperties(row: Node, source: Source) {
    const entries = Object.entries(source.properties).map(([name, property]) => {
      const { id, type } = property;
      const value = plainValue(row, name, property);
      // A row's `fields` hold its texts as they were sent.
      const isStyled = row.fields[id] && readText(row.fields[id]) === value;
      const shown = isStyled ? row.fields[id].map(showSpan) : showValue(property, value);
      if (type !== "relation" && type !== "people") return [name, { id, type, [type]: shown }];
      const more = type === "relation" && { has_more: shown.length > MAX_REFERENCES };
      return [name, { id, type, [type]: shown.slice(0, MAX_REFERENCES), ...more }];
    });
    return Object.fromEntries(entries);
  }

  function propertyOf(source: Source, key: string) {
    const found = Object.entries(source.properties).find(([name, { id }]) => name === key || id === key);
    insist(found, `${key} is not a property that exists.`);
    return found;
  }

  function propertyItems(row: Node, key: string) {
    const [name, property] = propertyOf(space.source(row.parent), key);
    const { id, type } = property;
    return showValue(property, space.valueOf(row, name)).map((item) => ({
      object: "property_item",
      id,
      type,
      [type]: item,
    }));
  }

  function readValue({ type, options, related }: Property, value: any) {
    if (type === "title" || type === "rich_text") return readText(value);
    if (LIST_TYPES.includes(type)) {
      insist(value.length <= 100, `${type}.length should be ≤ \`100\``);
      for (const { id, name } of value) {
        if (type === "relation")
          insist(space.node(id, "page").parent === related, "The page is not in the related database.");
        if (type === "multi_select") insist(!name.includes(","), "Invalid select option, commas not allowed.");
        if (type === "people") insist(/^[\da-f-]{36}$/.test(id), "people.id should be a valid uuid");
      }
      return value.map((entry) => entry.name ?? entry.id);
    }
    if (value === null) return null;
    if (type === "status") insist(options!.includes(value.name), "Invalid status option.");
    if (type === "select") insist(!value.name.includes(","), "Invalid select option, commas not allowed.");
    if (type === "number") insist(typeof value === "number", "number should be a number or `null`");
    if (type === "checkbox") insist(typeof value === "boolean", "checkbox should be a boolean");
    insist(value !== "", `${type} should be populated or \`null\``);
    if (type !== "date") return value.name ?? value;
    const { start, end, time_zone } = value;
    insist(Date.parse(start), "start should be a valid ISO 8601 date string");
    return { start: withOffset(start, time_zone), ...(end && { end: withOffset(end, time_zone) }) };
  }

  function readValues(source: Source, properties: any = {}) {
    const entries = Object.entries<any>(properties).map(([key, given]) => {
      const [name, property] = propertyOf(source, key);
      const value = given[property.type];
      insist(value !== undefined && !COMPUTED.test(property.type), `${key} is expected to be ${property.type}.`);
      return [name, readValue(property, value)];
    });
    return Object.fromEntries(entries);
  }

  function showSchema({ properties }: Source) {
    const entries = Object.entries(properties).map(([name, { id, type, options, colors, related, config }]) => {
      const shown = options?.map((option) => ({ name: option, color: colors?.[option] ?? "default" }));
      return [name, { id, name, type, [type]: { ...config, options: shown, data_source_id: related } }];
    });
    return Object.fromEntries(entries);
  }

  /** A name alone keeps the definition. Anything more replaces it, and an option that is left out is gone. */
  function readProperty(definition: any, siblings: object, held?: Property) {
    const type = Object.keys(definition).find((key) => key !== "name");
    if (type === undefined) {
      insist(held, "A new property needs a type.");
      return held;
    }
    const { options, data_source_id: related, ...config } = definition[type];
    if (type === "relation") insist(space.source(related) && Object.keys(config).length > 0, "relation needs a kind");
    if (type === "rollup") insist(config.relation_property_name in siblings && config.function, "Invalid rollup.");
    const colors = { ...held?.colors };
    for (const { name, color } of options ?? []) {
      const isRecolored = color && held?.options?.includes(name) && color !== (colors[name] ?? "default");
      insist(!isRecolored, `Cannot update color of select with name: ${name}.`);
      if (color) colors[name] = color;
    }
    return { type, options: options?.map(({ name }) => name), colors, related, config };
  }

  function passes(type: string, held: any, test: object) {
    const [[operator, wanted], ...others] = Object.entries(test);
    insist(
      others.length === 0 && OPERATORS[type]?.split(" ").includes(operator),
      `${type}.${operator} should be not present`,
    );
    const isEmpty = held == null || held.length === 0;
    if (operator.startsWith("is_")) return isEmpty === (operator === "is_empty");
    if (OPERATORS[type] === NUMBER) insist(typeof wanted === "number", `${operator} should be a number`);
    let [a, b] = [type === "checkbox" ? (held ?? false) : held, wanted];
    if (OPERATORS[type] === TEXT) [a, b] = [(a ?? "").toLowerCase(), b.toLowerCase()];
    if (OPERATORS[type] === DATE) {
      if (isEmpty) return false;
      const start = held.start ?? held;
      const days = (Date.parse(start) - space.now()) / 86_400_000;
      if (operator.endsWith("_week")) return operator === "past_week" ? days > -8 && days <= 0 : days > -1 && days <= 7;
      [a, b] = b.includes("T")
        ? [Date.parse(start), Date.parse(b)]
        : [(switches.comparesDaysInUtc ? new Date(start).toISOString() : start).slice(0, 10), b];
    }
    if (operator.endsWith("contain") || operator === "contains")
      return (a ?? []).includes(b) === (operator === "contains");
    if (operator.endsWith("_with")) return operator === "starts_with" ? a.startsWith(b) : a.endsWith(b);
    if (operator === "does_not_equal") return a !== b;
    if (a == null) return false;
    if (a === b) return /equal|^on_or/.test(operator);
    return a < b ? /less|before/.test(operator) : /greater|after/.test(operator);
  }

  function fits(source: Source, row: Node, { and, or, timestamp, property: key, ...rest }: any): boolean {
    if (and) return and.every((each) => fits(source, row, each));
    if (or) return or.some((each) => fits(source, row, each));
    if (timestamp)
      return passes(timestamp, minuteOf(timestamp === "created_time" ? row.createdAt : row.editedAt), rest[timestamp]);
    const [name, property] = propertyOf(source, key);
    const [test, value] = [rest[property.type], plainValue(row, name, property)];
    insist(test, "The filter does not match the property's type.");
    if (property.type !== "formula" && property.type !== "rollup") return passes(property.type, value, test);
    const kind = { boolean: "checkbox", string: "string" }[typeof value] ?? "number";
    insist(test[kind], "Unable to filter based on a formula of unknown type.");
    return passes(kind, value, test[kind]);
  }

  function select(source: Source, { filter, sorts = [] }: any) {
    let rows = space.rows(source.id).filter((row) => !filter || fits(source, row, filter));
    for (const { timestamp, property, direction } of sorts) {
      const sign = direction === "descending" ? -1 : 1;
      const keyOf = (row: Node) => (timestamp ? Math.floor(row.createdAt / 60_000) : space.valueOf(row, property));
      const keyed = rows.map((row) => [keyOf(row)?.start ?? keyOf(row), row] as const);
      rows = keyed.toSorted(([a], [b]) => (Number(a > b) - Number(a < b)) * sign).map(([, row]) => row);
    }
    return rows;
  }

  return { user, showProperties, propertyItems, readValues, showSchema, readProperty, select };
}
