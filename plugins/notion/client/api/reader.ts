import { type Static, type TArray, type TObject, type TSchema, Type } from "@sinclair/typebox";
import {
  type Details,
  ErrandError,
  hasCode,
  invalidInput,
  quote,
  unless,
  urlPath,
  valueAt,
} from "../../../core/index.ts";
import { MOST_ITEMS, plainText, textIn } from "../../content/rich-text.ts";
import { type BlockView, type Database, type Page, type Reader, type Window } from "../backend.ts";
import type { Api, Request } from "./client.ts";
import { decodeCells, decodeColumns, encodeFilter } from "./properties.ts";

/** Notion itself ends a query at 10,000 rows. */
const MOST_PAGES = 100;
const REFUSED = ["not_found", "rejected"];

const id = Type.String();
const properties = Type.Record(Type.String(), Type.Object({}));
const anything = Type.Optional(Type.Unknown());

const PageRecord = Type.Object({ id, properties, parent: anything, created_time: Type.Optional(Type.String()) });
const SourceRecord = Type.Object({ id, properties, title: anything });
const HitRecord = Type.Object({ id, object: Type.String(), properties: Type.Optional(properties), title: anything });
const BlockRecord = Type.Object({ id, type: Type.String(), has_children: Type.Optional(Type.Boolean()) });
const CommentRecord = Type.Object({ id, discussion_id: Type.String(), rich_text: anything });
export const DatabaseRecord = Type.Object({
  data_sources: Type.Array(Type.Object({ id, name: Type.Optional(Type.String()) }), { minItems: 1 }),
});

export function listOf<Item extends TSchema>(item: Item): TObject<{ results: TArray<Item> }> {
  return Type.Object({ results: Type.Array(item) });
}

function nextOf(list: unknown): string | undefined {
  const next = valueAt(list, "next_cursor");
  return typeof next === "string" ? next : undefined;
}

function titleIn(cells: Page["cells"]): string {
  const title = cells.find(({ type }) => type === "title")?.value;
  return typeof title === "string" ? title : "";
}

function toPage(record: Static<typeof PageRecord>): Page {
  const cells = decodeCells(record.properties);
  const databaseId = valueAt(record.parent, "data_source_id") ?? valueAt(record.parent, "database_id");
  return { id: record.id, title: titleIn(cells), databaseId: databaseId as string | undefined, cells };
}

function timeOf({ created_time = "" }: Static<typeof PageRecord>): string {
  return created_time;
}

/** Whether the rows come newest first, and have got past the newest time. */
function passesNewest(records: Static<typeof PageRecord>[]): boolean {
  const times = records.map(timeOf);
  return times[0] !== times.at(-1) && times.every((time, index) => time <= (times[index - 1] ?? time));
}

function toBlock(record: Static<typeof BlockRecord>): BlockView {
  const fields = valueAt(record, record.type);
  const checked = valueAt(fields, "checked") as boolean | undefined;
  return { id: record.id, type: record.type, text: textIn(fields), checked, hasChildren: record.has_children };
}

function windowOf({ limit, start }: Window): Record<string, string | number> {
  return { page_size: Math.min(limit, MOST_ITEMS), ...(start && { start_cursor: start }) };
}

export function apiReader(api: Api): Reader {
  /** Every item of a list, or those up to the page at which `isEnough`. */
  async function readAll<Item extends TSchema>(
    item: Item,
    request: Request,
    isEnough: (items: Static<Item>[]) => boolean = () => false,
  ): Promise<Static<Item>[]> {
    const items: Static<Item>[] = [];
    const part = request.method === "get" ? "query" : "body";
    const given = request[part] as Details;
    let start: string | undefined;
    for (let pages = 0; pages < MOST_PAGES; pages += 1) {
      const paged = { ...request, [part]: { ...given, ...windowOf({ limit: MOST_ITEMS, start }) } };
      const list: unknown = await api.read(listOf(item), paged);
      items.push(...(valueAt(list, "results") as Static<Item>[]));
      if (valueAt(list, "request_status", "type") === "incomplete") break;
      start = nextOf(list);
      if (!start || isEnough(items)) return items;
    }
    throw new ErrandError("too_large", "That list in Notion has more than the 10,000 entries that can be read.");
  }

  async function dataSource(sourceId: string): Promise<Database> {
    const source = await api.read(SourceRecord, { method: "get", path: urlPath`data_sources/${sourceId}` });
    return { id: source.id, title: plainText(source.title), columns: decodeColumns(source.properties) };
  }

  async function page(pageId: string): Promise<Page> {
    return toPage(await api.read(PageRecord, { method: "get", path: urlPath`pages/${pageId}` }));
  }

  return {
    async search(query, window) {
      const body = { query, ...windowOf(window) };
      const list = await api.read(listOf(HitRecord), { method: "post", path: "search", body });
      const items = list.results.map((hit) =>
        hit.object === "page"
          ? ({ id: hit.id, type: "page", title: titleIn(decodeCells(hit.properties ?? {})) } as const)
          : ({ id: hit.id, type: "database", title: plainText(hit.title) } as const),
      );
      return { items, next: nextOf(list) };
    },

    page,

    async block(blockId) {
      try {
        return toBlock(await api.read(BlockRecord, { method: "get", path: urlPath`blocks/${blockId}` }));
      } catch (error) {
        // That a page also answers as a block is unconfirmed.
        const found = hasCode(error, ...REFUSED) && (await page(blockId).catch(unless(...REFUSED)));
        if (!found) throw error;
        return { id: found.id, type: "child_page", text: found.title };
      }
    },

    async children(blockId) {
      return (await readAll(BlockRecord, { method: "get", path: urlPath`blocks/${blockId}/children` })).map(toBlock);
    },

    async database(givenId) {
      const direct = await dataSource(givenId).catch(unless("not_found"));
      if (direct) return direct;
      const container = await api.read(DatabaseRecord, { method: "get", path: urlPath`databases/${givenId}` });
      const [only, ...others] = container.data_sources;
      if (only && others.length === 0) return dataSource(only.id);
      const choices = container.data_sources.map((source) => `${source.id} ${quote(source.name ?? "", 60)}`);
      throw invalidInput(`That database has several data sources. Ask which is meant: ${choices.join(", ")}.`);
    },

    async rows(database, { search, where, sort, ...window }) {
      const titleName = database.columns.find(({ type }) => type === "title")?.name ?? "title";
      const and = [
        ...(search ? [{ property: titleName, title: { contains: search } }] : []),
        ...(where ? encodeFilter(where) : []),
      ];
      const sorts = sort && [{ property: sort.name, direction: sort.descending ? "descending" : "ascending" }];
      const body = { ...(and.length > 0 && { filter: { and } }), sorts, ...windowOf(window) };
      const path = urlPath`data_sources/${database.id}/query`;
      const list = await api.read(listOf(PageRecord), { method: "post", path, body });
      return { items: list.results.map(toPage), next: nextOf(list) };
    },

    // Notion rounds creation times to the minute, so the newest minute's rows are told apart by id. Its clock is
    // never compared with ours. The filter and the order only save requests: neither is relied on.
    async recentRows(databaseId, earlier) {
      const filter = earlier?.since && { timestamp: "created_time", created_time: { on_or_after: earlier.since } };
      const body = { filter, sorts: [{ timestamp: "created_time", direction: "descending" }] };
      const query = { method: "post", path: urlPath`data_sources/${databaseId}/query` } as const;
      const newest = readAll(PageRecord, { ...query, body }, (seen) => !earlier && passesNewest(seen));
      const records = (await newest.catch(unless("rejected"))) ?? (await readAll(PageRecord, query));
      const recent = records.filter((record) => timeOf(record) >= (earlier?.since ?? ""));
      const rows = recent.map(toPage).map((row) => ({ id: row.id, text: row.title }));
      return { rows, since: recent.map(timeOf).toSorted().at(-1) || undefined };
    },

    async comments(block_id) {
      const records = await readAll(CommentRecord, { method: "get", path: "comments", query: { block_id } });
      return records.map((each) => ({
        id: each.id,
        text: plainText(each.rich_text),
        discussionId: each.discussion_id,
      }));
    },
  };
}
