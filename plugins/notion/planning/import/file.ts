import { basename } from "node:path";
// An import's file, read as the columns of its database.
import { createBreather, fold, invalidInput, isBlank, quote, readLocalFile } from "../../../core/index.ts";
import { usualCodePage } from "../../csv/code-pages.ts";
import { readColumn } from "../../csv/columns.ts";
import { readMark } from "../../csv/numbers.ts";
import { BY_LETTER, MAX_CSV_BYTES, readTable, type Table } from "../../csv/table.ts";
import type { CsvFile, Reading } from "../../csv/types.ts";
import type { Column, Database } from "../../model/records.ts";
import { columnNamed, findColumn, noSuchColumns } from "../../resolve/names.ts";
import { isSettable } from "../../resolve/values.ts";
import { OperationDraft } from "../draft.ts";
import type { Operation } from "../operations.ts";

/** A column of the file, read as its property's type. */
export interface FileColumn {
  column: Column;
  index: number;
  readings: Reading[];
}

function readMapping({ columns }: Operation, database: Database): CsvFile["mapping"] {
  const entries = Object.entries(columns ?? {}).map(([header, property]): [string, string | null] => {
    if (isBlank(property) || property === false) return [header, null];
    if (typeof property !== "string") throw invalidInput("columns maps each header to a property's name, or to null.");
    return [header, findColumn(database, property).name];
  });
  return columns && Object.fromEntries(entries);
}

export async function readFile(draft: OperationDraft, database: Database): Promise<Table> {
  const { context, files } = draft.planning;
  const { operation } = draft;
  const { path, bytes } = await readLocalFile(context, draft.text("file"), MAX_CSV_BYTES);
  const skipRows = operation.skip_rows?.map(Number);
  if (skipRows?.some((row) => !Number.isInteger(row)))
    throw invalidInput("skip_rows is a list of row numbers, such as [14, 15].");
  const isSummed = ({ type, name }: Column): boolean => type === "number" && fold(name) !== fold(operation.key ?? "");
  const table = await readTable(context, bytes, {
    name: basename(path),
    columns: database.columns.map(({ name }) => name),
    encoding: operation.encoding,
    usualEncoding: usualCodePage(context.timeZone, context.env.LC_ALL || context.env.LANG),
    sheet: operation.sheet,
    decimalMark: readMark(operation.decimal_mark),
    mapping: readMapping(operation, database),
    numbers: operation.keep_totals ? [] : database.columns.filter(isSummed).map(({ name }) => name),
    skipRows,
  });
  files.add(path);
  draft.show("From the file", basename(path));
  draft.lines.push(...table.notes);
  return table;
}

/** Every column that is a property. One that takes no value, as in an export, is only there to be the key. */
export async function readColumns(draft: OperationDraft, table: Table, database: Database): Promise<FileColumn[]> {
  const [columns, unknown]: [FileColumn[], string[]] = [[], []];
  const options = {
    ...draft.operation,
    decimal_mark: draft.operation.decimal_mark ?? (table.isWorkbook ? "." : undefined),
  };
  const breathe = createBreather(draft.planning.context);
  for (const [index, heading] of table.header.entries()) {
    await breathe();
    const read = (): void => {
      const column = columnNamed(database, heading);
      if (!column) {
        unknown.push(heading);
        return;
      }
      if (columns.some((other) => other.column === column)) throw invalidInput(`It is ${quote(column.name)} again.`);
      columns.push({
        column,
        index,
        readings: readColumn(table, index, isSettable(column) ? column.type : "rich_text", options),
      });
    };
    await draft.planning.problems.attempt(draft.index, read, { column: heading });
  }
  if (unknown.length > 0) {
    const advice = `columns maps a header to a property, and then leaves out the others that name none. ${BY_LETTER}`;
    draft.planning.problems.add(draft.index, `${noSuchColumns(database, unknown)} ${advice}`);
  }
  const computed = columns.flatMap(({ column }) => (isSettable(column) ? [] : quote(column.name, 60)));
  if (computed.length > 0) draft.lines.push(`Left out, as they take no value: ${computed.join(", ")}`);
  return columns;
}
