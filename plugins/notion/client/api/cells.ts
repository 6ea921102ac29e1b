// Between plain values and the official API's page properties.
import type { CreatePageParameters, PageObjectResponse, RichTextItemResponse } from "@notionhq/client";
import { instantAt, isRecord } from "../../../core/index.ts";
import { readRuns, spansIn } from "../../content/received.ts";
import { plainText, spansOf } from "../../content/rich-text.ts";
import { localTime } from "../../format.ts";
import { type Cell, type DateRange, listIn } from "../../model/records.ts";

type Properties = NonNullable<CreatePageParameters["properties"]>;
type DateRequest = NonNullable<Extract<Properties[string], { date: unknown }>["date"]>;
type RichText = Extract<Properties[string], { rich_text: unknown }>["rich_text"];
type Property = PageObjectResponse["properties"][string];
type Rollup = Extract<Property, { type: "rollup" }>["rollup"];
type Formula = Extract<Property, { type: "formula" }>["formula"];
type Value = Property | Rollup | Formula | Extract<Rollup, { type: "array" }>["array"][number];

/** A page comes with no more references than this in any one property. */
const MAX_REFERENCES = 25;
const OFFSET = /(Z|[+-]\d\d:\d\d)$/;

export function richText(text: string): RichText {
  return spansOf(text).map((span) => ({ text: { content: span.text.content } }));
}

/** A time goes with the name of its zone, unless only its offset tells it from the same hour before a clock change. */
function encodeDate(range: DateRange, timeZone: string): DateRequest {
  const wall = (time: string): string => time.replace(OFFSET, "");
  const isNamed = (time: string): boolean =>
    time.includes("T") && instantAt(Date.parse(`${wall(time)}Z`), timeZone) === Date.parse(time);
  const { start, end } = range;
  if (!timeZone.includes("/") || !isNamed(start) || !isNamed(end ?? start)) return range;
  return { start: wall(start), end: end && wall(end), time_zone: timeZone };
}

function encodeCell(cell: Cell, timeZone: string): Properties[string] {
  const { type, value } = cell;
  const text = typeof value === "string" ? value : "";
  const ids = listIn(cell).map((id) => ({ id }));
  const spans = (): RichText => (cell.spans as RichText | undefined) ?? richText(text);
  switch (type) {
    case "title":
      return { title: spans() };
    case "number":
      return { number: typeof value === "number" ? value : null };
    case "checkbox":
      return { checkbox: value === true };
    case "select":
      return { select: text ? { name: text } : null };
    case "status":
      return { status: text ? { name: text } : null };
    case "multi_select":
      return { multi_select: listIn(cell).map((name) => ({ name })) };
    case "people":
      return { people: ids };
    case "relation":
      return { relation: ids };
    case "date":
      return { date: isRecord(value) ? encodeDate(value, timeZone) : null };
    case "url":
      return { url: text || null };
    case "email":
      return { email: text || null };
    case "phone_number":
      return { phone_number: text || null };
    default:
      return { rich_text: spans() };
  }
}

export function encodeCells(cells: Cell[], timeZone: string): Properties {
  return Object.fromEntries(cells.map((cell) => [cell.name, encodeCell(cell, timeZone)]));
}

function decodeTime(time: string, ownZone: string | null | undefined, timeZone: string): string {
  if (!time.includes("T")) return time;
  const instant = OFFSET.test(time) ? Date.parse(time) : instantAt(Date.parse(`${time}Z`), ownZone ?? "UTC");
  return localTime(instant, timeZone);
}

function nameOf(user: { id: string; name?: string | null }): string {
  return user.name ?? user.id;
}

function isPlain({ type, href, annotations }: RichTextItemResponse): boolean {
  return type === "text" && !href && Object.values(annotations ?? {}).every((look) => !look || look === "default");
}

export function decodeText(items: RichTextItemResponse[]): Omit<Cell, "name" | "type"> {
  if (items.every(isPlain)) return { value: plainText(items) };
  const mentions = items.filter(({ type }) => type === "mention");
  return { value: plainText(items), spans: spansIn(readRuns(items)), isCut: mentions.length >= MAX_REFERENCES };
}

export function decodeValue(given: Value, timeZone: string): Omit<Cell, "name" | "type"> {
  switch (given.type) {
    case "title":
      return decodeText(given.title);
    case "rich_text":
      return decodeText(given.rich_text);
    case "string":
      return { value: given.string };
    case "number":
      return { value: given.number };
    case "boolean":
      return { value: given.boolean };
    case "checkbox":
      return { value: given.checkbox };
    case "url":
      return { value: given.url };
    case "email":
      return { value: given.email };
    case "phone_number":
      return { value: given.phone_number };
    case "select":
      return { value: given.select?.name ?? null };
    case "status":
      return { value: given.status?.name ?? null };
    case "multi_select":
      return { value: given.multi_select.map(({ name }) => name) };
    case "files":
      return { value: given.files.map(({ name }) => name) };
    case "relation":
      return { value: given.relation.map(({ id }) => id), isCut: "has_more" in given && given.has_more === true };
    case "people": {
      const { people } = given;
      return { value: people.map(({ id }) => id), names: people.map(nameOf), isCut: people.length >= MAX_REFERENCES };
    }
    case "created_by":
      return { value: nameOf(given.created_by) };
    case "last_edited_by":
      return { value: nameOf(given.last_edited_by) };
    case "created_time":
      return { value: decodeTime(given.created_time, null, timeZone) };
    case "last_edited_time":
      return { value: decodeTime(given.last_edited_time, null, timeZone) };
    case "date": {
      if (!given.date) return { value: null };
      const { start, end, time_zone: zone } = given.date;
      return {
        value: { start: decodeTime(start, zone, timeZone), ...(end && { end: decodeTime(end, zone, timeZone) }) },
      };
    }
    case "unique_id":
      return { value: [given.unique_id.prefix, given.unique_id.number].filter(Boolean).join("-") };
    case "formula":
      return { ...decodeValue(given.formula, timeZone), result: { type: given.formula.type, isList: false } };
    case "rollup":
      return { result: { type: given.rollup.type, isList: false }, ...decodeValue(given.rollup, timeZone) };
    case "array": {
      const entries = given.array.map((entry) => decodeValue(entry, timeZone));
      const value = entries.map((entry) => JSON.stringify(entry.names ?? entry.value));
      return { value, result: given.array[0] && { type: given.array[0].type, isList: true } };
    }
    default:
      return { value: null, ...(["unsupported", "incomplete"].includes(given.type) && { isUncomputed: true }) };
  }
}

export function decodeCells(properties: PageObjectResponse["properties"], timeZone: string): Cell[] {
  return Object.entries(properties).map(([name, each]) => ({ name, type: each.type, ...decodeValue(each, timeZone) }));
}
