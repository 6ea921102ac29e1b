import { fold, invalidInput, quote } from "../../core/index.ts";
import { DATE_ORDERS, type DateOrder, meaningsOf } from "./date-cells.ts";
import type { ColumnScan, Entry, Reading } from "./types.ts";

const ORDER_WORDS = { dmy: "day first", mdy: "month first", ymd: "year first" };

interface DateEntry extends Entry {
  /** What it means in each order in which it is a date or a range of dates. */
  meanings: Map<DateOrder, { start: string; end?: string }>;
}

const ZONE = / ?\([^()]+\)$/;
const TIME_ALONE = /^\d{1,2}:\d\d/;

/** Notion's own export gives the end of a range only its time if it is on the same day, and names the zone once. */
function endsOf(text: string): string[] {
  const [start = "", end, ...more] = text.split(/→|->| – /, 3).map((part) => part.trim());
  if (end === undefined) return [start];
  const day = TIME_ALONE.test(end) ? start.replace(/\d{1,2}:\d\d.*/s, "") : "";
  const [zone = ""] = ZONE.exec(start) ?? ZONE.exec(end) ?? [];
  return [...[start, day + end].map((part) => (ZONE.test(part) ? part : part + zone)), ...more];
}

function dateEntryOf(entry: Entry, given?: DateOrder): DateEntry {
  const [starts = {}, ends, ...more] = endsOf(entry.text).map((end) => meaningsOf(end, given));
  const meanings: DateEntry["meanings"] = new Map();
  for (const order of more.length > 0 ? [] : DATE_ORDERS) {
    const [start, end] = [starts[order], ends?.[order]];
    if (start && (end || !ends)) meanings.set(order, { start, ...(end && { end }) });
  }
  return { ...entry, meanings };
}

function readOrder(typed: string | undefined): DateOrder | undefined {
  const letters = fold(typed ?? "").replaceAll(/[^a-z]|(\w)(?=\1)/g, "");
  const order = DATE_ORDERS.find((known) => known === letters || ORDER_WORDS[known].replace(" ", "") === letters);
  if (typed && !order) throw invalidInput('date_order must be "dmy", "mdy" or "ymd".');
  return order;
}

function describe({ text, row, meanings }: DateEntry, orders: readonly DateOrder[]): string {
  const readings = orders.flatMap((order) => {
    const meaning = meanings.get(order);
    return meaning ? `${meaning.start} (${order})` : [];
  });
  return `${quote(text, 40)} in row ${row} is ${readings.join(" or ")}`;
}

/** The order in which every cell is a date. Where there are several that differ, or none, it is asked for. */
function chooseOrder(name: string, dates: DateEntry[], given?: DateOrder): DateOrder {
  const possible = DATE_ORDERS.filter((order) => dates.every(({ meanings }) => meanings.has(order)));
  const [first] = possible;
  if (given) return given;
  const column = `Column ${quote(name, 60)}`;
  if (!first) {
    const examples = new Set(
      DATE_ORDERS.slice(0, 2).flatMap((order) => dates.find(({ meanings }) => !meanings.has(order)) ?? []),
    );
    const described = [...examples].map((date) => describe(date, DATE_ORDERS));
    throw invalidInput(`${column} mixes orders of day and month: ${described.join(", but ")}. Write them all one way.`);
  }
  const open = dates.find(
    ({ meanings }) => new Set(possible.map((order) => JSON.stringify(meanings.get(order)))).size > 1,
  );
  if (!open) return first;
  throw invalidInput(
    `${column} does not tell its date order: ${describe(open, possible)}. Ask which, and set date_order to it.`,
  );
}

export function readDates({ name, entries }: ColumnScan, typedOrder?: string): Reading[] {
  const given = readOrder(typedOrder);
  const dates = entries.map((entry) => dateEntryOf(entry, given));
  const order = chooseOrder(
    name,
    dates.filter(({ meanings }) => meanings.size > 0),
    given,
  );
  return dates.map(({ text, meanings }) => {
    const value = meanings.get(order);
    if (value) return { value };
    if (meanings.size > 0) return { problem: `is not a date with the ${ORDER_WORDS[order]}` };
    if (/^\d{5}([.,]\d+)?$/.test(text))
      return { problem: "is a spreadsheet's number for a day. Format the column as dates" };
    return { problem: "is not a whole date, such as 2027-05-03 or 2027-05-03 19:30" };
  });
}
