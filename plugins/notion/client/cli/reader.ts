import { type Static, Type } from "@sinclair/typebox";
import { ErrandError, invalidInput, isRecord, unless, unreadableAnswer, valueAt } from "../../../core/index.ts";
import { officialType, PRIVATE_TYPES } from "../../content/private-format.ts";
import { hasEveryWord, passes } from "../../model/matching.ts";
import {
  type BlockView,
  type Cell,
  cellNamed,
  type Condition,
  type Database,
  type NotionPage,
} from "../../model/records.ts";
import { needsApi, type Reader, type RowFilter, sliceOf } from "../backend.ts";
import type { Cli } from "./client.ts";

/** The program cannot page through rows, so they are read in one go. */
const MAX_ROWS = 10_000;

const id = Type.String();
const text = Type.Optional(Type.String());
const paging = { has_more: Type.Optional(Type.Boolean()), next_cursor: Type.Optional(Type.Unknown()) };

const Hits = Type.Object({ results: Type.Array(Type.Object({ id, title: text })), ...paging });
const PageRecord = Type.Object({ id, title: text, properties: Type.Optional(Type.Unknown()) });
const Rows = Type.Object({ results: Type.Array(PageRecord), ...paging });
const BlockRecord = Type.Object({ id, type: Type.String(), text, parent_id: text, collection_id: text });
const Children = Type.Object({ results: Type.Array(BlockRecord), ...paging });
const Comments = Type.Object({ results: Type.Array(Type.Object({ id, text, discussion_id: text })) });
const Collection = Type.Object({
  id,
  name: text,
  schema: Type.Record(
    Type.String(),
    Type.Object({ type: Type.String(), options: Type.Optional(Type.Array(Type.Unknown())), collection_id: text }),
  ),
});

function columnType(type: unknown): string {
  return [...PRIVATE_TYPES].find(([, name]) => name === type)?.[0] ?? String(type);
}

function nextOf({ has_more, next_cursor }: Static<typeof Hits>): string | undefined {
  return has_more && typeof next_cursor === "string" ? next_cursor : undefined;
}

function toPage(record: Static<typeof PageRecord>, databaseId: string | undefined): NotionPage {
  const cells = Object.entries(isRecord(record.properties) ? record.properties : {}).map(([name, property]): Cell => {
    const given = isRecord(property) && "value" in property ? property.value : property;
    const value = Array.isArray(given) ? given.map((entry: unknown) => valueAt(entry, "id") ?? entry) : given;
    return { name, type: columnType(valueAt(property, "type")), value: (value ?? null) as Cell["value"] };
  });
  const title = record.title ?? cells.find(({ type }) => type === "title")?.value;
  return { id: record.id, title: typeof title === "string" ? title : "", databaseId, cells };
}

function toBlock(record: Static<typeof BlockRecord>): BlockView {
  const checked = valueAt(record, "checked") as boolean | undefined;
  return { id: record.id, type: officialType(record.type), text: record.text ?? "", checked };
}

function comparable(row: NotionPage, name: string): string | number | boolean | string[] {
  const value = cellNamed(row, name)?.value ?? "";
  return typeof value === "object" && "start" in value ? value.start : value;
}

/** The program shows too little of a row for anything but an exact match. */
function assertExact({ type, operator }: Condition): void {
  const isExact = operator === (["multi_select", "people", "relation"].includes(type) ? "contains" : "equals");
  if (isExact && !/^(formula|rollup|unique_id|created_|last_edited_)/.test(type)) return;
  throw invalidInput(
    `The cli back end finds rows only by an exact value. ${operator} on ${type} needs the api back end.`,
  );
}

/** The program's own filters need property ids, which it does not show. */
function select(rows: NotionPage[], { search = "", where = [], sort }: RowFilter): NotionPage[] {
  where.forEach(assertExact);
  const found = rows.filter((row) => hasEveryWord(row.title, search) && where.every((each) => passes(row, each)));
  if (!sort) return found;
  return found.toSorted((first, second) => {
    const [a, b] = [comparable(first, sort.name), comparable(second, sort.name)];
    const order = typeof a === "number" && typeof b === "number" ? a - b : String(a).localeCompare(String(b));
    return sort.descending ? -order : order;
  });
}

export function cliReader(cli: Cli): Reader {
  const getBlock = (blockId: string): Promise<Static<typeof BlockRecord>> =>
    cli.read(BlockRecord, ["block", "get"], blockId);

  async function collection(collectionId: string): Promise<Database> {
    const { name: title = "", schema } = await cli.read(Collection, ["database", "get"], collectionId);
    const columns = Object.entries(schema).map(([name, { type, options, collection_id }]) => ({
      name,
      type: columnType(type),
      options: options?.filter((option) => typeof option === "string"),
      related: collection_id,
    }));
    return { id: collectionId, title, columns };
  }

  async function allRows(databaseId: string): Promise<NotionPage[]> {
    const { results, has_more } = await cli.read(Rows, ["database", "query", `--limit=${MAX_ROWS}`], databaseId);
    if (!has_more) return results.map((row) => toPage(row, databaseId));
    throw new ErrandError("too_large", "That database has more than 10,000 rows. Use the api back end for it.");
  }

  return {
    async search(query, { limit, start }, isInTrash) {
      if (isInTrash) needsApi();
      const hits = await cli.read(Hits, ["search", `--limit=${limit}`, ...cursorFlag(start)], query);
      return { items: hits.results.map((hit) => ({ id: hit.id, title: hit.title ?? "" })), next: nextOf(hits) };
    },

    async page(pageId) {
      const record = await cli.read(PageRecord, ["page", "get"], pageId);
      // Only a row has properties, and its parent is the collection.
      return toPage(record, record.properties ? (await getBlock(pageId)).parent_id : undefined);
    },

    uncut: async (page) => page,

    block: async (blockId) => toBlock(await getBlock(blockId)),

    async children(blockId) {
      const blocks: BlockView[] = [];
      const cursors = new Set<string | undefined>();
      let start: string | undefined;
      do {
        if (cursors.has(start)) throw unreadableAnswer("vibe-notion", "a list that does not end");
        cursors.add(start);
        const list = await cli.read(Children, ["block", "children", "--limit=100", ...cursorFlag(start)], blockId);
        blocks.push(...list.results.map(toBlock));
        start = nextOf(list);
      } while (start);
      return blocks;
    },

    // Links and search results hold the id of the block that shows a collection.
    database: async (givenId) =>
      (await collection(givenId).catch(unless("not_found"))) ??
      collection((await getBlock(givenId)).collection_id ?? givenId),

    allRows: async (databaseId, filter = {}) => select(await allRows(databaseId), filter),

    rows: async (databaseId, filter, wanted) => sliceOf(select(await allRows(databaseId), filter), wanted),

    async recentRows(databaseId) {
      return { rows: (await allRows(databaseId)).map((row) => ({ id: row.id, text: row.title })) };
    },

    async comments(pageId) {
      const { results } = await cli.read(Comments, ["comment", "list", `--page=${pageId}`]);
      return results.map((each) => ({ id: each.id, text: each.text ?? "", discussionId: each.discussion_id }));
    },

    comment: needsApi,
    view: needsApi,
    viewRowIds: needsApi,
    viewIds: needsApi,
    templates: needsApi,

    async members() {
      throw invalidInput("The cli back end cannot look up people. Give a user's id, or use the api back end.");
    },

    integration: async () => ({ isInternal: false }),
  };
}

function cursorFlag(start: string | undefined): string[] {
  return start ? [`--start-cursor=${start}`] : [];
}
