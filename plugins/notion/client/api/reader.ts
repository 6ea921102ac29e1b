import type {
  BlockObjectResponse,
  CommentObjectResponse,
  DataSourceObjectResponse,
  PageObjectResponse,
  RichTextItemResponse,
  QueryDataSourceParameters,
} from "@notionhq/client";
import { type Details, hasCode, invalidInput, quote, unless, valueAt } from "../../../core/index.ts";
import { inlineMarkdown } from "../../content/inline-markdown.ts";
import { sendableIcon } from "../../content/received.ts";
import { plainText, stringAt, textIn } from "../../content/rich-text.ts";
import { passes } from "../../model/matching.ts";
import type { BlockView, Cell, Database, NotionComment, NotionPage } from "../../model/records.ts";
import { type Reader, type RowFilter, type Slice, sliceOf } from "../backend.ts";
import { decodeCells, decodeText, decodeValue } from "./cells.ts";
import type { Api } from "./client.ts";
import { decodeColumns, encodeQuery } from "./columns.ts";
import * as endpoints from "./endpoints.ts";
import { type Cursor, cursorOf, isCapped, type List, MAX_PAGES, readAll } from "./lists.ts";
import { viewReader } from "./views.ts";

const REFUSED = ["not_found", "rejected"];

/** Whether the times come newest first, and have got past the newest. */
function passesNewest(rows: { createdAt: string }[]): boolean {
  const times = rows.map(({ createdAt }) => createdAt);
  return times[0] !== times.at(-1) && times.every((time, index) => time <= (times[index - 1] ?? time));
}

function titleIn({ properties }: PageObjectResponse): string {
  return plainText(Object.values(properties).find((property) => property.type === "title")?.title);
}

/** A wiki lists its inner databases among its rows. */
function isPage(record: PageObjectResponse | DataSourceObjectResponse): record is PageObjectResponse {
  return record.object === "page";
}

function toBlock(record: BlockObjectResponse): BlockView {
  const { id, type, has_children: hasChildren, last_edited_time: editedAt, in_trash: isTrashed } = record;
  const fields = (valueAt(record, type) ?? {}) as Details;
  const checked = record.type === "to_do" ? record.to_do.checked : undefined;
  const [parentId, isRow] = [holderOf(record), valueAt(record.parent, "database_id") !== undefined];
  return { id, type, text: textIn(fields), checked, fields, hasChildren, parentId, isRow, editedAt, isTrashed };
}

function holderOf({ parent }: { parent: unknown }): string | undefined {
  return stringAt(parent, "page_id") ?? stringAt(parent, "block_id");
}

function toComment(record: CommentObjectResponse): NotionComment {
  return {
    id: record.id,
    discussionId: record.discussion_id,
    blockId: holderOf(record),
    text: plainText(record.rich_text),
    markdown: inlineMarkdown(record.rich_text),
    author: record.display_name?.resolved_name ?? undefined,
    createdAt: Date.parse(record.created_time) || undefined,
  };
}

function editedByMaker(page: PageObjectResponse): NotionPage["editedByMaker"] {
  if (!page.created_by || page.created_by.id !== page.last_edited_by?.id) return undefined;
  return page.created_time === page.last_edited_time ? "at_once" : "later";
}

export function apiReader(api: Api, timeZone: string): Reader {
  /** The property ids of cut cells. Notion gives them ready for a path, where they would be encoded again. */
  const propertyIds = new WeakMap<Cell, string>();

  function toPage(record: PageObjectResponse): NotionPage {
    const { id, parent, properties, last_edited_time: editedAt, in_trash: isTrashed } = record;
    const cells = decodeCells(properties, timeZone);
    for (const cell of cells)
      if (cell.isCut) propertyIds.set(cell, decodeURIComponent(properties[cell.name]?.id ?? ""));
    const container = "database_id" in parent ? parent.database_id : undefined;
    const databaseId = "data_source_id" in parent ? parent.data_source_id : container;
    return {
      id,
      title: titleIn(record),
      databaseId,
      parentId: stringAt(parent, "page_id"),
      icon: sendableIcon(record.icon),
      cells,
      editedAt,
      editedByMaker: editedByMaker(record),
      isTrashed,
    };
  }

  async function wholeCell(page_id: string, cell: Cell): Promise<Cell> {
    const property_id = propertyIds.get(cell) ?? cell.name;
    const items = await readAll((cursor) => api.read(endpoints.getProperty, { page_id, property_id, ...cursor }));
    const people = items.flatMap((item) => (item.type === "people" ? item.people : []));
    const relation = items.flatMap((item) => (item.type === "relation" ? item.relation : []));
    if (cell.type === "relation") return { ...cell, value: relation.map(({ id }) => id), isCut: false };
    const spans = items.map((item) => valueAt(item, item.type) as RichTextItemResponse);
    const whole = cell.type === "people" ? decodeValue({ type: "people", people }, timeZone) : decodeText(spans);
    return { ...cell, ...whole, isCut: false };
  }

  /** Each answer is reduced at once, so that thousands of rows are never held as Notion spells them. */
  async function query<Row>(
    request: QueryDataSourceParameters,
    reduce: (row: PageObjectResponse) => Row,
  ): Promise<List<Row>> {
    const list = await api.read(endpoints.querySource, { ...request, result_type: "page" });
    return { ...list, results: list.results.filter(isPage).map(reduce) };
  }

  async function dataSource(data_source_id: string): Promise<Database> {
    const source = await api.read(endpoints.getSource, { data_source_id });
    const [title, isTrashed] = "title" in source ? [plainText(source.title), source.in_trash] : ["", false];
    const blockId = stringAt(source, "parent", "database_id");
    return { id: source.id, title, columns: decodeColumns(source.properties), blockId, isTrashed };
  }

  const page = async (page_id: string): Promise<NotionPage> => toPage(await api.read(endpoints.getPage, { page_id }));

  async function matching(data_source_id: string, filter: RowFilter, cursor: Cursor): Promise<List<NotionPage>> {
    const list = await query({ data_source_id, ...encodeQuery(filter), ...cursor }, toPage);
    const byDay = filter.where?.filter(({ days }) => days) ?? [];
    return { ...list, results: list.results.filter((row) => byDay.every((condition) => passes(row, condition))) };
  }

  async function allRows(
    databaseId: string,
    filter: RowFilter = {},
    reduce = (row: NotionPage): NotionPage => row,
  ): Promise<NotionPage[]> {
    const { among, sort } = filter;
    const load = async (cursor: Cursor): Promise<List<NotionPage>> => {
      const list = await matching(databaseId, filter, cursor);
      return { ...list, results: list.results.map(reduce) };
    };
    const rows = among?.length === 0 ? [] : await readAll(load);
    if (!among) return rows;
    const places = new Map(among.map((id, at) => [id, at]));
    const shown = rows.filter(({ id }) => places.has(id));
    return sort ? shown : shown.toSorted((a, b) => Number(places.get(a.id)) - Number(places.get(b.id)));
  }

  return {
    ...viewReader(api),

    async search(words, paging, isInTrash) {
      const filter = isInTrash ? { in_trash: true } : undefined;
      const list = await api.read(endpoints.search, { query: words, filter, ...cursorOf(paging) });
      const items = list.results.map((hit) => {
        const [type, title] = isPage(hit)
          ? (["page", titleIn(hit)] as const)
          : (["database", plainText(hit.title)] as const);
        return { id: hit.id, type, title, isTrashed: hit.in_trash };
      });
      return { items, next: list.next_cursor ?? undefined };
    },

    page,

    async uncut(row, names) {
      const cells: Cell[] = [];
      for (const cell of row.cells) {
        const isWanted = cell.isCut && (names?.includes(cell.name) ?? true);
        cells.push(isWanted ? await wholeCell(row.id, cell) : cell);
      }
      return { ...row, cells };
    },

    async block(block_id) {
      try {
        return toBlock(await api.read(endpoints.getBlock, { block_id }));
      } catch (error) {
        const found = hasCode(error, ...REFUSED) && (await page(block_id).catch(unless(...REFUSED)));
        if (!found) throw error;
        return { id: found.id, type: "child_page", text: found.title, isTrashed: found.isTrashed };
      }
    },

    async children(block_id) {
      return (await readAll((cursor) => api.read(endpoints.listChildren, { block_id, ...cursor }))).map(toBlock);
    },

    async database(givenId) {
      const direct = await dataSource(givenId).catch(unless("not_found"));
      if (direct) return direct;
      const { data_sources: sources } = await api.read(endpoints.getDatabase, { database_id: givenId });
      const [only, ...others] = sources;
      if (!only) {
        throw invalidInput("That database has no rows of its own. If it is a linked view, give the original database.");
      }
      if (others.length === 0) return dataSource(only.id);
      const choices = sources.map(({ id, name }) => `${id} ${quote(name, 60)}`);
      throw invalidInput(`That database has several data sources. Ask which is meant: ${choices.join(", ")}.`);
    },

    async rows(databaseId, filter, paging) {
      if (filter.among) return sliceOf(await allRows(databaseId, filter), paging);
      const slice: Slice<NotionPage> = { items: [], next: paging.start };
      // Rows of the neighbouring days are dropped, and may have been all of an answer.
      const mayDrop = filter.where?.some(({ days }) => days);
      for (let pages = 0; pages < MAX_PAGES; pages += 1) {
        const list = await matching(
          databaseId,
          filter,
          cursorOf({ limit: paging.limit - slice.items.length, start: slice.next }),
        );
        Object.assign(slice, {
          items: [...slice.items, ...list.results],
          next: list.next_cursor ?? undefined,
          isCapped: isCapped(list),
        });
        if (!mayDrop || !slice.next || slice.items.length >= paging.limit) break;
      }
      return slice;
    },

    allRows,

    // Notion rounds creation times to the minute, so the newest minute's rows are told apart by id. Its clock is
    // never compared with ours. The filter and the order only save requests: neither is relied on.
    async recentRows(data_source_id, earlier) {
      const list = (request: Omit<QueryDataSourceParameters, "data_source_id">) => (cursor: Cursor) =>
        query({ data_source_id, ...request, ...cursor }, (row) => ({
          id: row.id,
          text: titleIn(row),
          createdAt: row.created_time,
        }));
      const since = earlier?.since ?? "";
      const newestFirst = list({
        filter: since ? { timestamp: "created_time", created_time: { on_or_after: since } } : undefined,
        sorts: [{ timestamp: "created_time", direction: "descending" }],
      });
      const newest = readAll(newestFirst, (seen) => !earlier && passesNewest(seen));
      const all = (await newest.catch(unless("rejected"))) ?? (await readAll(list({})));
      const rows = all.filter(({ createdAt }) => createdAt >= since);
      return {
        rows,
        since: rows
          .map(({ createdAt }) => createdAt)
          .toSorted()
          .at(-1),
      };
    },

    async comments(block_id) {
      const records = await readAll((cursor) => api.read(endpoints.listComments, { block_id, ...cursor }));
      return records.map(toComment);
    },

    comment: async (comment_id) => toComment(await api.read(endpoints.getComment, { comment_id })),

    async members() {
      const users = await readAll((cursor) => api.read(endpoints.listUsers, cursor));
      return users.flatMap((user) =>
        user.type === "person" ? { id: user.id, name: user.name ?? user.id, email: user.person.email } : [],
      );
    },

    async integration() {
      const self = await api.read(endpoints.getSelf, {});
      if (self.type === "person") return { isInternal: false, ownerId: self.id };
      const { owner, workspace_limits: limits } = self.bot;
      return {
        isInternal: owner?.type === "workspace",
        ownerId: owner?.type === "user" ? owner.user.id : undefined,
        maxUploadBytes: limits?.max_file_upload_size_in_bytes,
      };
    },
  };
}
