import {
  fold,
  invalidInput,
  isRecord,
  joinParts,
  listReply,
  type PageArguments,
  pageOf,
  plural,
  quote,
  type Reply,
  unless,
} from "../../core/index.ts";
import type { Reader, RowFilter } from "../client/backend.ts";
import { shownValue } from "../format.ts";
import { dayIn, shiftDay } from "../model/matching.ts";
import {
  type BackendName,
  type Cell,
  cellNamed,
  type Column,
  type Database,
  isEmptyValue,
  listIn,
  type NotionPage,
} from "../model/records.ts";
import type { NotionContext } from "../settings.ts";

const COMPUTED = ["formula", "rollup"];

const PERIODS = ["day", "week", "month", "year"] as const;
type Period = (typeof PERIODS)[number];

export interface Totalling {
  backend: BackendName;
  read: Reader;
  database: Database;
  filter: RowFilter;
  scope: string;
  sum: Column | undefined;
  group: Column | undefined;
  period: Period | undefined;
}

/** A count and a sum that carries its rounding error along, so that many small amounts add up exactly. */
class Tally {
  count = 0;
  #sum = 0;
  #lost = 0;

  add(amount: number): void {
    const next = this.#sum + amount;
    this.#lost += Math.abs(this.#sum) >= Math.abs(amount) ? this.#sum - next + amount : amount - next + this.#sum;
    this.#sum = next;
    this.count += 1;
  }

  /** To the digits that a number can be trusted for: 0.1 and 0.2 make 0.3. */
  get sum(): number {
    const sum = this.#sum + this.#lost;
    return Number.isInteger(sum) ? sum : Number(sum.toPrecision(15));
  }
}

function isDate({ type }: Pick<Column, "type">): boolean {
  return type === "date" || type.endsWith("_time");
}

/** Takes `Due`, `Due by month`, `Due:month`, or `month` alone where there is one date. */
export function readGrouping(typed: string | undefined, { columns }: Database): { property?: string; period?: Period } {
  if (typed === undefined || columns.some(({ name }) => fold(name) === fold(typed))) return { property: typed };
  const [, property = "", word = ""] =
    /^(.*?)(?:^|[\s:.,(/]+)(?:(?:by|per) )?(day|week|month|year)\)?$/i.exec(typed.trim()) ?? [];
  const period = PERIODS.find((each) => each === fold(word));
  if (!period || property) return { property: period ? property : typed, period };
  const [only, ...others] = columns.filter(isDate);
  if (only && others.length === 0) return { property: only.name, period };
  throw invalidInput(`Name the date to group by, as in ${quote(`${only?.name ?? "Due"} by ${period}`)}.`);
}

function periodName(day: string, period: Period = "day"): string {
  if (period === "week") return `week of ${shiftDay(day, -((new Date(day).getUTCDay() + 6) % 7))}`;
  return day.slice(0, { day: 10, month: 7, year: 4 }[period]);
}

/** Why a total may be less than it should, if it may. */
function shortfall(rows: NotionPage[], { name, type }: Column): string | undefined {
  const uncomputed = rows.filter((row) => cellNamed(row, name)?.isUncomputed).length;
  if (uncomputed > 0)
    return `INCOMPLETE: Notion could not compute ${quote(name)} for ${plural(uncomputed, "row")}, so the total is short of them.`;
  const cut = rows.filter(({ cells }) => cells.some((cell) => cell.type === "relation" && cell.isCut)).length;
  if (cut === 0 || !COMPUTED.includes(type)) return undefined;
  return `It may be short: in ${plural(cut, "row")}, Notion may have computed ${quote(name)} from only 25 related pages.`;
}

function assertTotallable({ backend, sum, group, period }: Totalling): void {
  if (period && group && !isDate(group) && !COMPUTED.includes(group.type)) {
    throw invalidInput(`Only a date can be grouped by ${period}, and ${quote(group.name)} is a ${group.type}.`);
  }
  if (sum && !["number", ...COMPUTED].includes(sum.type)) {
    throw invalidInput(
      `sum needs a number, and ${quote(sum.name)} is a ${sum.type}. group_by counts rows by any property.`,
    );
  }
  const hidden = [sum, group].find((column) => column && [...COMPUTED, "multi_select"].includes(column.type));
  if (hidden && backend === "cli")
    throw invalidInput(`vibe-notion does not show all of a ${hidden.type}. Use the api back end.`);
}

function amountIn(cell: Cell | undefined): number | undefined {
  if (!cell || isEmptyValue(cell.value)) return undefined;
  if (typeof cell.value === "number") return cell.value;
  throw invalidInput(`sum needs a number, and ${quote(cell.name)} does not come to one.`);
}

/** The groups that a cell puts its row in, each as a key and a name. A list puts it in one for each entry. */
function groupsOf(
  cell: Cell | undefined,
  titles: Map<string, string>,
  period?: Period,
): [key: string, name: string | null][] {
  const value = cell ? shownValue(cell) : null;
  if (cell?.isUncomputed) return [["\0", "(not computed)"]];
  if (isEmptyValue(value)) return [["", null]];
  if (Array.isArray(value)) return listIn(cell).map((key, at) => [key, titles.get(key) || (value[at] ?? key)]);
  const day = isRecord(value) || (cell && isDate(cell)) ? dayIn(cell) : undefined;
  const name = day ? periodName(day, period) : String(isRecord(value) ? value.start : value);
  return [[name, name]];
}

/** Counts and sums over every row that matches. */
export async function totalsReply(totalling: Totalling, args: PageArguments, context: NotionContext): Promise<Reply> {
  const { read, database, filter, scope, sum, group, period } = totalling;
  assertTotallable(totalling);
  const rows = await read.allRows(database.id, filter);
  const related = group?.related && (await read.allRows(group.related).catch(unless("not_found", "too_large")));
  const titles = new Map((related || []).map(({ id, title }) => [id, title]));

  const [total, groups] = [new Tally(), new Map<string, { name: string | null; tally: Tally }>()];
  let [blanks, placings] = [0, 0];
  for (const row of rows) {
    const amount = sum && amountIn(cellNamed(row, sum.name));
    if (sum && amount === undefined && !cellNamed(row, sum.name)?.isUncomputed) blanks += 1;
    total.add(amount ?? 0);
    for (const [key, name] of group
      ? groupsOf(cellNamed(await read.uncut(row, [group.name]), group.name), titles, period)
      : []) {
      const entry = groups.get(key) ?? { name, tally: new Tally() };
      groups.set(key, entry);
      entry.tally.add(amount ?? 0);
      placings += 1;
    }
  }

  const all = [...groups.values()].map(({ name, tally }) => ({
    group: name,
    count: tally.count,
    sum: sum && tally.sum,
  }));
  const short = sum && shortfall(rows, sum);
  const heading = [
    `${plural(total.count, "row")} ${scope}.`,
    sum && `Sum of ${quote(sum.name)}: ${total.sum}${blanks > 0 ? ` (${blanks} without a value)` : ""}.`,
    short,
    placings > total.count && "A row with several values counts in each of their groups.",
    group && all.length > 0 && `By ${quote(group.name)}:`,
  ];
  const ordered = all.toSorted((a, b) =>
    period ? (a.group ?? "~").localeCompare(b.group ?? "~", "en") : (b.sum ?? 0) - (a.sum ?? 0) || b.count - a.count,
  );
  const reply = listReply({
    format: args.format,
    heading: joinParts(heading, " "),
    ...pageOf(context, ordered, args),
    line: (each) =>
      joinParts([
        each.group === null ? "(empty)" : quote(each.group, 100),
        plural(each.count, "row"),
        sum && `sum ${each.sum}`,
      ]),
    item: (each) => each,
  });
  const counted = { ...(!group && { count: total.count }), total: total.count, sum: sum && total.sum };
  return { ...reply, details: { ...reply.details, ...counted, ...(short && { partial: true }) } };
}
