import type { Received } from "../server.ts";
import { insist, missing, type Node, type Source, type Workspace } from "./workspace.ts";

type Paged = (items: unknown[], size?: unknown, cursor?: unknown) => object;

/** Answers all that lies under /v1/views. */
export function viewApi(space: Workspace, select: (source: Source, query: any) => Node[], paged: Paged) {
  const queries = new Map<string, { object: string; id: string }[]>();

  function create({ data_source_id, database_id, name, type, filter, sorts, configuration }: any) {
    const source = space.source(data_source_id);
    insist(database_id === source.container, "Exactly one of database_id, view_id or create_database is needed.");
    const keys = Object.values(source.properties).map(({ id }) => id);
    if (type === "board") insist(keys.includes(configuration?.group_by.property_id), "A board needs group_by.");
    if (type === "calendar" || type === "timeline")
      insist(keys.includes(configuration?.date_property_id), "It needs a date.");
    select(source, { filter, sorts });
    const view = { id: space.newId(), source: source.id, name, type, filter, sorts, configuration };
    space.views.set(view.id, view);
    return view;
  }

  return ({ method, path, json: body, query }: Received) => {
    const [id, part, queryId] = path.split("/").slice(3);
    const window = [query.get("page_size") ?? undefined, query.get("start_cursor") ?? undefined];
    if (!id && method === "GET") {
      const held = [...space.views.values()].filter(({ source }) => source === query.get("data_source_id"));
      return paged(
        held.map((view) => ({ object: "view", id: view.id })),
        ...window,
      );
    }
    const view = id ? space.views.get(id) : create(body);
    if (!view) throw missing("view", id);
    if (queryId) return paged(queries.get(queryId)!, ...window);
    if (part) {
      const made = space.newId();
      queries.set(
        made,
        select(space.source(view.source), view).map((row) => ({ object: "page", id: row.id })),
      );
      return { ...paged(queries.get(made)!, body.page_size), object: "view_query", id: made };
    }
    if (method === "DELETE") space.views.delete(id);
    return { ...view, object: "view", data_source_id: view.source };
  };
}
