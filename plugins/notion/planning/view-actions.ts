import { fold, invalidInput, isOneOf, joinParts, quote } from "../../core/index.ts";
import { pointer, type ViewDesign } from "../model/changes.ts";
import type { Column, Database } from "../model/records.ts";
import { readWhere } from "../resolve/conditions.ts";
import { findColumn } from "../resolve/names.ts";
import { type Description, OperationDraft } from "./draft.ts";

const TYPES = ["table", "board", "list", "calendar", "timeline", "gallery"] as const;
const GROUPABLE = ["status", "select", "multi_select", "people", "checkbox", "relation"];

/** A board needs a property to group by, and a calendar or a timeline a date. The first that fits is the default. */
function findLayoutColumn(type: ViewDesign["type"], typed: string | undefined, database: Database): Column | undefined {
  const fitting = type === "calendar" || type === "timeline" ? ["date"] : GROUPABLE;
  if (typed === undefined && (type === "table" || type === "list" || type === "gallery")) return undefined;
  if (type === "list" || type === "gallery")
    throw invalidInput(`Notion's API cannot group a ${type}. Leave group_by out.`);
  const column =
    typed === undefined
      ? fitting.flatMap((each) => database.columns.filter((held) => held.type === each))[0]
      : findColumn(database, typed);
  if (column && fitting.includes(column.type)) return column;
  throw invalidInput(`A ${type} needs group_by: a property of type ${fitting.join(", ")}.`);
}

export async function createView(draft: OperationDraft): Promise<Description> {
  draft.assertApi();
  const { read, directory } = draft.planning;
  const { type: typed = "table", where: given = [], sort: sorted, descending = false, group_by } = draft.operation;
  const [[place, database], title, type] = [await draft.database(), draft.text("title"), fold(typed)];
  if (!isOneOf(type, TYPES)) throw invalidInput(`type must be one of ${TYPES.join(", ")}.`);
  const { conditions: where, words } = await readWhere(given, database, read, directory);
  if (where.some(({ days = [] }) => days.length > 1))
    throw invalidInput("A view cannot hold a list of dates. Give a range.");
  const sort = sorted === undefined ? undefined : { name: findColumn(database, sorted).name, descending };
  const by = findLayoutColumn(type, group_by, database)?.name;
  draft.lines.push(
    joinParts(
      [
        `A ${type}`,
        by && `by ${quote(by, 60)}`,
        words && `where ${words}`,
        sort && `sorted by ${quote(sort.name, 60)}`,
        sort?.descending && "descending",
      ],
      ", ",
    ),
  );
  const id = pointer(draft.add({ kind: "createView", target: database.id, title, type, where, sort, by }));
  return { target: place, place, subject: title, data: { id, name: title } };
}
