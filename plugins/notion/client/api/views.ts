import type { CreateViewParameters } from "@notionhq/client";
import { fingerprint } from "../../../core/index.ts";
import type { ViewDesign } from "../../model/changes.ts";
import type { Database } from "../../model/records.ts";
import type { Reader } from "../backend.ts";
import { Api } from "./client.ts";
import { encodeQuery, encodeWhere } from "./columns.ts";
import * as endpoints from "./endpoints.ts";
import { readAll } from "./lists.ts";

export function viewReader(api: Api): Pick<Reader, "view" | "viewRowIds" | "viewIds" | "templates"> {
  return {
    async view(view_id) {
      const { id, name, type, data_source_id, filter, sorts, last_edited_time } = await api.read(endpoints.getView, {
        view_id,
      });
      const digest = fingerprint([name, type, filter, sorts, last_edited_time]);
      return { id, name, type, databaseId: data_source_id ?? undefined, digest };
    },

    // A query changes nothing, and expires by itself.
    async viewRowIds(view_id) {
      let query_id: string | undefined;
      const rows = await readAll<{ id: string }>(async (cursor) => {
        if (query_id) return api.read(endpoints.getViewResults, { view_id, query_id, ...cursor });
        const query = await api.read(endpoints.queryView, { view_id, page_size: cursor.page_size });
        query_id = query.id;
        return query;
      });
      return rows.map(({ id }) => id);
    },

    async viewIds(data_source_id) {
      return (await readAll((cursor) => api.read(endpoints.listViews, { data_source_id, ...cursor }))).map(
        ({ id }) => id,
      );
    },

    async templates(data_source_id) {
      const templates = await readAll(async (cursor) => {
        const list = await api.read(endpoints.listTemplates, { data_source_id, ...cursor });
        return { ...list, results: list.templates };
      });
      return templates.map(({ id, name, is_default }) => ({ id, name, isDefault: is_default }));
    },
  };
}

function layoutOf({ type, by }: ViewDesign, { columns }: Database): CreateViewParameters["configuration"] {
  const column = columns.find(({ name }) => name === by);
  if (!column?.key) return undefined;
  if (type === "calendar" || type === "timeline") return { type, date_property_id: column.key };
  const kind = column.type === "people" ? "person" : column.type;
  const group_by = {
    type: kind,
    property_id: column.key,
    sort: { type: "manual" },
    ...(kind === "status" && { group_by: "option" }),
  };
  return { type, group_by } as CreateViewParameters["configuration"];
}

export function encodeView(design: ViewDesign, database: Database): CreateViewParameters {
  const { title: name, type, where, sort } = design;
  // In a view, a period such as `past_week` moves on with the calendar.
  const and = encodeWhere(
    where.map((each) => (/^(this|past|next)_/.test(each.operator) ? { ...each, days: undefined } : each)),
    0,
  );
  // The SDK's types leave a view's filter and sorts open. They are those of a query.
  const query = { filter: and.length > 0 ? { and } : undefined, sorts: encodeQuery({ sort }).sorts } as Pick<
    CreateViewParameters,
    "filter" | "sorts"
  >;
  return {
    data_source_id: database.id,
    database_id: database.blockId,
    name,
    type,
    ...query,
    configuration: layoutOf(design, database),
  };
}
