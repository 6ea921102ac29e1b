// Tests a row where Notion cannot: by the person's own days, and as earlier steps of a batch will leave it.
import { DAY, fold, isRecord } from "../../core/index.ts";
import { type Cell, cellNamed, type Condition, isEmptyValue, type NotionPage } from "./records.ts";

type Value = NonNullable<Condition["value"]>;

export function shiftDay(day: string, days: number): string {
  return new Date(Date.parse(day) + days * DAY).toISOString().slice(0, 10);
}

/** The day on which a date starts. Times are read in the person's zone. */
export function dayIn(cell: Cell | undefined): string | undefined {
  const start = isRecord(cell?.value) ? cell.value.start : cell?.value;
  return typeof start === "string" && /^\d{4}-\d\d-\d\d/.test(start) ? start.slice(0, 10) : undefined;
}

export function wordsOfSearch(search = ""): string[] {
  return search.split(/\s+/).filter(Boolean);
}

export function hasEveryWord(text: string, search: string | undefined): boolean {
  const folded = fold(text);
  return wordsOfSearch(search).every((word) => folded.includes(fold(word)));
}

function compares({ type, value: held }: Cell, operator: string, wanted: Value): boolean | undefined {
  if (operator.startsWith("does_not_")) {
    const positive = compares({ name: "", type, value: held }, `${operator.slice("does_not_".length)}s`, wanted);
    return positive === undefined ? undefined : !positive;
  }
  if (typeof wanted === "boolean") return (held === true) === wanted;
  if (isEmptyValue(held)) return false;
  if (Array.isArray(held)) return held.includes(String(wanted));
  if (typeof held === "number" && typeof wanted === "number") {
    return held === wanted ? operator.includes("equal") : operator.startsWith(held < wanted ? "less" : "greater");
  }
  if (typeof held !== "string" || typeof wanted !== "string") return undefined;
  const [text, part] = [held.toLowerCase(), wanted.toLowerCase()];
  return {
    equals: text === part,
    contains: text.includes(part),
    starts_with: text.startsWith(part),
    ends_with: text.endsWith(part),
  }[operator];
}

/** Undefined where only Notion can tell. */
export function passes(row: NotionPage, { name, type, operator, value, anyOf, days }: Condition): boolean | undefined {
  const cell = cellNamed(row, name) ?? { name, type, value: null };
  if (days) {
    const day = dayIn(cell);
    return day !== undefined && days.some(({ first = day, last = day }) => first <= day && day <= last);
  }
  if (operator.startsWith("is_")) return isEmptyValue(cell.value) === (operator === "is_empty");
  const results = (anyOf ?? [value]).map((each) => (each === undefined ? undefined : compares(cell, operator, each)));
  return results.includes(undefined) ? undefined : results.includes(true);
}
