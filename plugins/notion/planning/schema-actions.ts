import { invalidInput, joinParts, quote } from "../../core/index.ts";
import { pointer, stepPointedAt } from "../model/changes.ts";
import { readId } from "../model/ids.ts";
import type { Column, Database } from "../model/records.ts";
import { findColumn } from "../resolve/names.ts";
import { readColumn, withColumns } from "./columns.ts";
import type { Description, OperationDraft } from "./draft.ts";
import { noteUnchecked } from "./losses.ts";
import { labelOfNew } from "./targets.ts";

/** Types whose definition has no part that `vibe-notion` hides, but for the colours of options. */
const FULLY_SHOWN = "title rich_text checkbox url email phone_number people files select multi_select".split(" ");

async function readColumns(draft: OperationDraft, existing: Column[]): Promise<Column[]> {
  const columns: Column[] = [];
  const given = Object.entries(draft.operation.properties ?? {});
  for (const [key, definition] of given) {
    await draft.attempt(() => columns.push(readColumn(key, definition, existing, draft.planning.backend)));
  }
  // A rollup may name its relation by key, which the official API does not keep.
  for (const { config } of columns) {
    const relation = columns.find(({ key }) => key !== undefined && key === config?.relation_property_name);
    if (config && relation) config.relation_property_name = relation.name;
  }
  return columns;
}

async function linkColumns(draft: OperationDraft, columns: Column[], index: number): Promise<void> {
  const { targets } = draft.planning;
  for (const column of columns) {
    if (!column.related || stepPointedAt(column.related) !== undefined) continue;
    const made = targets.referenced(column.related, "database", index);
    const { id, label } = made ?? (await targets.database(readId(column.related, "collection_id", "database")));
    column.related = id;
    draft.lines.push(`${quote(column.name)} relates to ${label}`);
  }
}

/** Resolves the columns that can be made now. The others, and rollups over them, follow once their databases exist. */
async function splitColumns(draft: OperationDraft, columns: Column[], database: Database): Promise<Column[]> {
  const { targets, schemasDue } = draft.planning;
  const ahead = columns.filter(({ related = "" }) => targets.liesAhead(related, draft.index));
  const { later, now = [] } = Object.groupBy(columns, (column) =>
    ahead.some((relation) => relation === column || relation.name === column.config?.relation_property_name)
      ? "later"
      : "now",
  );
  await draft.attempt(() => linkColumns(draft, now, draft.index));
  if (!later) return now;
  schemasDue.push({
    waitsFor: ahead.flatMap(({ related }) => related ?? []),
    finish: (index) =>
      draft.attempt(async () => {
        await linkColumns(draft, later, index);
        draft.add({ kind: "setColumns", target: database.id, columns: later }, true);
      }),
  });
  return now;
}

function typeName(type: string): string {
  return type.replace("rich_", "").replaceAll("_", " ");
}

function describeColumn(
  draft: OperationDraft,
  { name, type, options = [], colors = {}, config = {} }: Column,
  former?: Column,
): void {
  const added = options.filter((option) => !former?.options?.includes(option));
  if (!former) draft.show(`New ${typeName(type)} property`, name);
  if (former && former.name !== name) draft.show("Rename the property", `${former.name} → ${name}`);
  if (former && former.type !== type)
    draft.show(`Type of ${quote(name)}`, `${typeName(former.type)} → ${typeName(type)}`);
  const colored = added.map((option) =>
    joinParts([option, Object.hasOwn(colors, option) && `(${colors[option]})`], " "),
  );
  if (former && added.length > 0) draft.addsOptions = true;
  if (added.length > 0) draft.show(`New options of ${quote(name)}`, colored.join(", "));
  for (const [setting, value] of Object.entries(config)) {
    const label = `The ${setting.replaceAll("_", " ")} of ${quote(name)}`;
    draft.show(label, typeof value === "string" ? value : JSON.stringify(value));
  }
}

export async function createDatabase(draft: OperationDraft): Promise<Description> {
  const given = await readColumns(draft, []);
  const place = await draft.target("parent", "page");
  const title = draft.text("title");
  const defaults = given.some(({ type }) => type === "title") ? [] : [{ name: "Name", type: "title" }];
  const database = { id: "", title, columns: withColumns(defaults, given) };
  for (const column of given) describeColumn(draft, column);
  const columns = await splitColumns(draft, database.columns, database);
  const id = pointer(draft.add({ kind: "createDatabase", target: place.id, title, columns: structuredClone(columns) }));
  database.id = id;
  const target = { kind: "database", id, label: labelOfNew(title), database } as const;
  return { target, place, subject: title, data: { id, name: title } };
}

function isRedefined({ type, related, config = {} }: Column, former: Column): boolean {
  return type !== former.type || related !== former.related || Object.keys(config).length > 0;
}

/** What a change to an existing property costs, as a clause. */
function lossIn(draft: OperationDraft, column: Column, former: Column, database: Database): string | undefined {
  if (former.type !== column.type || former.related !== column.related) {
    noteUnchecked(draft, database);
    return "which can lose values";
  }
  if (draft.planning.backend === "api" || stepPointedAt(database.id) !== undefined) return undefined;
  if (FULLY_SHOWN.includes(column.type))
    return former.options?.length ? "which resets the colours of options" : undefined;
  const cause = `vibe-notion would erase the settings of ${quote(former.name)} (${former.type}), which it does not show`;
  throw invalidInput(`${cause}. Change it in Notion, or on the api back end.`);
}

export async function updateDatabase(draft: OperationDraft): Promise<Description> {
  const { title, properties = {} } = draft.operation;
  const [place, database] = await draft.database();
  if (!title && Object.keys(properties).length === 0) {
    throw invalidInput("database.update has nothing to change. notion_get_database reads a schema.");
  }
  const changes = await readColumns(draft, database.columns);
  const pairs = changes.map(
    (column) => [column, database.columns.find(({ name }) => name === column.formerName)] as const,
  );
  if (title) draft.show("Title", `${database.title} → ${title}`);
  for (const [column, former] of pairs) describeColumn(draft, column, former);

  database.columns = withColumns(database.columns, changes);
  const columns = await splitColumns(draft, changes, database);
  const losses = pairs.flatMap(([column, former]) => (former && lossIn(draft, column, former, database)) ?? []);
  const redefined = pairs.flatMap(([column, former]) =>
    former && isRedefined(column, former) ? quote(former.name, 60) : [],
  );
  if (title) {
    const isAsRead = draft.isFirstToChange(`${database.id} title`) && stepPointedAt(database.id) === undefined;
    draft.add({ kind: "renameDatabase", target: database.id, title, was: isAsRead ? database.title : undefined });
  }
  if (columns.length > 0) draft.add({ kind: "setColumns", target: database.id, columns: structuredClone(columns) });
  return {
    target: place,
    place,
    subject: title ?? changes.map(({ name }) => name).join(", "),
    sets: [...(title ? ["title"] : []), ...changes.map(({ key, name }) => key ?? name)],
    danger: [...new Set(losses)].join(" and ") || undefined,
    lasting: redefined.length > 0 ? `changing the type or settings of ${redefined.join(", ")}` : undefined,
    data: { id: database.id, name: title ?? database.title },
  };
}

export async function deleteProperty(draft: OperationDraft): Promise<Description> {
  const [place, database] = await draft.database();
  const { name, type } = findColumn(database, draft.text("property"));
  if (type === "title") throw invalidInput(`${quote(name)} is the title, which cannot be deleted.`);
  database.columns = database.columns.filter((column) => column.name !== name);
  noteUnchecked(draft, database);
  draft.add({ kind: "dropColumn", target: database.id, name });
  return {
    target: place,
    place,
    subject: name,
    danger: "with all its values",
    lasting: `deleting the property ${quote(name, 60)}`,
    data: { id: database.id, name: database.title },
  };
}
