// The official API, version 2026-03-11, with its limits.
import type { Received } from "../server.ts";
import { blockApi, readText, spans } from "./blocks.ts";
import { minuteOf, rowApi } from "./rows.ts";
import { viewApi } from "./views.ts";
import { insist, missing, type Node, Refusal, type Source, type Workspace } from "./workspace.ts";

export interface Switches {
  /** The member for whom a public integration acts. An internal one has none, and cannot create a top-level page. */
  owner: string | undefined;
  maxUploadBytes: number;
  /** Where a query ends. */
  maxQueryRows: number;
  /** Data sources that every query lists among its rows unless told not to, as a wiki does. */
  innerSources: Source[];
  /** Unverified: how long a new row takes to show up in queries. */
  indexLagMs: number;
  /** Reported upstream: `in_trash` is ignored, and success reported. */
  ignoresTrash: boolean;
  /** Unverified: the private API still finds a block that is in the trash. */
  findsTrashed: boolean;
  /** Unverified: a block that is restored stands where it stood, and not at the end. */
  restoresInPlace: boolean;
  /** Documented, not recorded: a filter by day takes the day that a time has in UTC, and not in its own zone. */
  comparesDaysInUtc: boolean;
  /** How long a row from a template stays blank. */
  templateLagMs: number;
}

const BOT = "b0700000-0000-4000-8000-000000000000";

function paged(items: unknown[], size: unknown = 100, cursor: unknown = 0) {
  insist(Number(size) <= 100, "page_size should be ≤ `100`");
  const from = Number(cursor);
  insist(Number.isInteger(from), "start_cursor is invalid");
  const to = from + Number(size);
  const has_more = to < items.length;
  return { object: "list", results: items.slice(from, to), has_more, next_cursor: has_more ? String(to) : null };
}

function shown(list: ReturnType<typeof paged>, show: (item: any) => unknown) {
  return { ...list, results: list.results.map(show) };
}

export function officialApi(space: Workspace, switches: Switches) {
  const { parentOf, showBlock, checkBlocks, storeBlocks, updateBlock } = blockApi(space);
  const { user, showProperties, propertyItems, readValues, showSchema, readProperty, select } = rowApi(space, switches);
  const views = viewApi(space, select, paged);
  /** Templates that are yet to be applied. */
  const pending: { row: Node; template: Node; dueAt: number }[] = [];

  function applyTemplates() {
    for (const each of pending.filter(({ dueAt }) => dueAt <= space.now())) {
      const { row, template } = pending.splice(pending.indexOf(each), 1)[0];
      for (const { type, text, fields } of space.childrenOf(template.id)) space.add(row.id, type, text, { ...fields });
      space.setValues(row, { ...template.values, ...row.values });
    }
  }
  /** The rows of each query that has more to give. */
  const queries: Node[][] = [];

  function showPage(node: Node) {
    const source = space.sources.get(node.parent);
    return {
      object: "page",
      id: node.id,
      created_time: minuteOf(node.createdAt),
      last_edited_time: minuteOf(node.editedAt),
      in_trash: node.trashed,
      url: `https://www.notion.so/${node.id.replaceAll("-", "")}`,
      icon: node.icon ? { type: "emoji", emoji: node.icon } : null,
      created_by: { object: "user", id: node.createdBy },
      last_edited_by: { object: "user", id: node.editedBy },
      parent: parentOf(node),
      properties: source
        ? showProperties(node, source)
        : { title: { id: "title", type: "title", title: spans(node.text) } },
    };
  }

  function showSource(source: Source) {
    const { id, container, title } = source;
    const [parent, in_trash] = [{ type: "database_id", database_id: container }, space.node(container).trashed];
    return { object: "data_source", id, parent, in_trash, title: spans(title), properties: showSchema(source) };
  }

  function showDatabase(id: string) {
    const held = [...space.sources.values()].filter(({ container }) => container === id);
    if (held.length === 0) throw missing("database", id);
    const data_sources = held.map((source) => ({ id: source.id, name: source.title }));
    return { object: "database", id, title: spans(space.node(id).text), data_sources };
  }

  function append(id: string, { children, position, ...rest }: any) {
    const parent = space.editable(id);
    insist(Object.keys(rest).length === 0, `body.${Object.keys(rest)[0]} should be not present`);
    insist(checkBlocks(children) <= 1000, "A request holds at most 1000 blocks.");
    const after = position?.after_block && parent.children.indexOf(position.after_block.id) + 1;
    insist(after !== 0, "The block to insert after is not a child of this parent.");
    const made = storeBlocks(id, children, position?.type === "start" ? 0 : after);
    // After an insertion the answer runs on into the blocks that follow.
    const listed = position ? space.childrenOf(id).slice(parent.children.indexOf(made[0].id)) : made;
    return { object: "list", results: listed.map(showBlock) };
  }

  function createPage({ parent, properties, template }: any) {
    insist(typeof parent === "object", "body.parent should be an object");
    if (parent.data_source_id) {
      const row = space.addRow(parent.data_source_id, "", readValues(space.source(parent.data_source_id), properties));
      if (template)
        pending.push({ row, template: page(template.template_id), dueAt: space.now() + switches.templateLagMs });
      return row;
    }
    insist(!parent.workspace || switches.owner, "Internal integrations cannot create workspace-level pages.");
    const holder = parent.workspace ? "workspace" : space.editable(parent.page_id, "page").id;
    return space.add(holder, "child_page", readText(properties.title.title));
  }

  function page(id: string) {
    if (space.node(id, "page").type !== "child_page") throw missing("page", id);
    return space.node(id);
  }

  function updatePage(id: string, { properties, icon, in_trash }: any) {
    if (in_trash === false) space.restore(page(id), switches.restoresInPlace);
    const node = space.editable(page(id).id);
    const source = space.sources.get(node.parent);
    for (const [name, { rich_text }] of Object.entries<any>(properties ?? {})) {
      if (rich_text && source?.properties[name]) node.fields[source.properties[name].id] = rich_text;
    }
    if (source) space.setValues(node, readValues(source, properties));
    else if (properties) node.text = readText(properties.title.title);
    if (icon !== undefined) node.icon = icon?.emoji;
    if (in_trash && !switches.ignoresTrash) space.trash(node);
    return showPage(node);
  }

  function updateSource(source: Source, { title, properties = {} }: any) {
    const changes = Object.entries<any>(properties).map(([key, given]) => {
      insist(given || source.properties[key], `${key} is not a property that exists.`);
      return [
        key,
        given?.name ?? key,
        given && readProperty(given, { ...source.properties, ...properties }, source.properties[key]),
      ] as const;
    });
    for (const change of changes) space.define(source, ...change);
    if (title) source.title = readText(title);
    return showSource(source);
  }

  function query(source: Source, { page_size, start_cursor, result_type, ...body }: any = {}) {
    const isIndexed = (row: Node) => !switches.indexLagMs || row.createdAt + switches.indexLagMs <= space.now();
    const [known, from] = start_cursor?.split(":") ?? [];
    const rows = queries[known] ?? select(source, body).filter(isIndexed);
    const list = paged(rows.slice(0, switches.maxQueryRows), page_size, from);
    const inner = result_type === "page" || known ? [] : switches.innerSources.map(showSource);
    return {
      ...list,
      results: [...inner, ...(list.results as Node[]).map(showPage)],
      next_cursor: list.next_cursor && `${known ?? queries.push(rows) - 1}:${list.next_cursor}`,
      request_status: { type: !list.has_more && rows.length > switches.maxQueryRows ? "incomplete" : "complete" },
    };
  }

  function comment({ parent, discussion_id, rich_text }: any) {
    const pageId = parent ? page(parent.page_id).id : space.comments.find((c) => c.discussion === discussion_id)?.page;
    if (!pageId) throw missing("discussion", discussion_id);
    const made = {
      id: space.newId(),
      page: pageId,
      discussion: discussion_id ?? space.newId(),
      text: readText(rich_text),
    };
    space.comments.push(made);
    return { object: "comment", id: made.id, discussion_id: made.discussion };
  }

  function showComment({ id, discussion, page: blockId, text }: Workspace["comments"][number]) {
    return {
      id,
      discussion_id: discussion,
      parent: { type: "page_id", page_id: blockId },
      created_time: minuteOf(space.node(blockId).createdAt),
      display_name: { type: "user", resolved_name: space.members[0]?.name },
      rich_text: spans(text),
    };
  }

  function findComment(id: string) {
    const found = space.comments.find((each) => each.id === id);
    if (!found) throw missing("comment", id);
    return found;
  }

  /** The first comment of a discussion takes the others with it. */
  function deleteComment(id: string) {
    const found = findComment(id);
    const thread = space.comments.filter(({ discussion }) => discussion === found.discussion);
    for (const each of thread[0] === found ? thread : [found]) space.comments.splice(space.comments.indexOf(each), 1);
    return showComment(found);
  }

  async function receiveFile(id: string, { raw, headers }: Received) {
    const form = await new Response(new Uint8Array(raw), {
      headers: { "content-type": headers["content-type"]! },
    }).formData();
    const [upload, file] = [space.uploads.get(id)!, form.get("file") as File];
    insist(file.type === upload.type, "The content type does not match the upload.");
    insist(file.size <= switches.maxUploadBytes, "The file is over the workspace's limit.");
    upload.bytes = Buffer.from(await file.arrayBuffer());
    return { id, status: "uploaded" };
  }

  function answer(request: Received): unknown {
    const { method, path, headers, raw, json: body, query: search } = request;
    insist(headers["notion-version"] === "2026-03-11", "Notion-Version is not supported.");
    const [, , kind, id, ...rest] = path.split("/");
    if (kind !== "file_uploads" && raw.length > 500_000) throw new Refusal("Request body too large.", 413);
    applyTemplates();
    if (kind === "views") return views(request);
    const window = [search.get("page_size") ?? undefined, search.get("start_cursor") ?? undefined];
    switch ([`${method} ${kind}`, ...(id ? [":id"] : []), ...rest.slice(0, 1)].join("/")) {
      case "GET users":
        return paged(
          [...space.members.map((member) => user(member.id)), { id: BOT, type: "bot", name: "Errands" }],
          ...window,
        );
      case "GET users/:id": {
        const owner = switches.owner
          ? { type: "user", user: user(switches.owner) }
          : { type: "workspace", workspace: true };
        const workspace_limits = { max_file_upload_size_in_bytes: switches.maxUploadBytes };
        return { object: "user", id: BOT, type: "bot", bot: { owner, workspace_limits } };
      }
      case "GET pages/:id/properties":
        return paged(propertyItems(page(id), decodeURIComponent(rest[1])), ...window);
      case "POST search": {
        const pages = [...space.nodes.values()].filter(
          ({ type, trashed }) => type === "child_page" && trashed === Boolean(body.filter?.in_trash),
        );
        const has = (title: string) => title.toLowerCase().includes(body.query.toLowerCase());
        const databases = [...space.sources.values()].filter(
          ({ title, container }) => has(title) && space.node(container).trashed === Boolean(body.filter?.in_trash),
        );
        const hits = [...databases, ...pages.filter(({ text }) => has(text))];
        return shown(paged(hits, body.page_size, body.start_cursor), (hit) =>
          hit.container ? showSource(hit) : showPage(hit),
        );
      }
      case "POST pages":
        return showPage(createPage(body));
      case "GET pages/:id":
        return showPage(page(id));
      case "PATCH pages/:id":
        return updatePage(id, body);
      case "POST pages/:id/move": {
        const { page_id, data_source_id } = body.parent;
        space.move(page(id), data_source_id ? space.source(data_source_id).id : page(page_id).id);
        return showPage(page(id));
      }
      case "GET blocks/:id":
        return showBlock(space.node(id));
      case "PATCH blocks/:id": {
        if (body.in_trash === false) space.restore(space.node(id), switches.restoresInPlace);
        const node = space.editable(id);
        if (body.in_trash === undefined) updateBlock(node, body);
        return showBlock(node);
      }
      case "DELETE blocks/:id":
        space.trash(space.editable(id));
        return showBlock(space.node(id));
      case "GET blocks/:id/children":
        insist(!space.node(id).isUnreadable, "Block type ai_block is not supported via the API.");
        return shown(paged(space.node(id).children, ...window), (child) => showBlock(space.nodes.get(child)!));
      case "PATCH blocks/:id/children":
        return append(id, body);
      case "POST databases": {
        const { properties } = body.initial_data_source;
        const schema = Object.entries(properties).map(
          ([name, given]) => [name, readProperty(given, properties)] as const,
        );
        insist(schema.filter(([, { type }]) => type === "title").length === 1, "One title property is needed.");
        const parent = page(body.parent.page_id).id;
        return showDatabase(space.addDatabase(parent, readText(body.title), Object.fromEntries(schema)).container);
      }
      case "PATCH databases/:id":
        space.node(id, "database").text = readText(body.title);
        return showDatabase(id);
      case "GET databases/:id":
        return showDatabase(id);
      case "GET data_sources/:id":
        return showSource(space.source(id));
      case "PATCH data_sources/:id":
        return updateSource(space.source(id), body);
      case "GET data_sources/:id/templates": {
        const held = space.templates.filter(({ source }) => source === id);
        const templates = held.map((each) => ({
          id: each.id,
          name: space.node(each.id).text,
          is_default: each.isDefault,
        }));
        return { templates, has_more: false, next_cursor: null };
      }
      case "POST data_sources/:id/query":
        return query(space.source(id), body);
      case "POST comments":
        return comment(body);
      case "GET comments": {
        const held = space.comments.filter((each) => each.page === search.get("block_id"));
        return paged(held.map(showComment), ...window);
      }
      case "GET comments/:id":
        return showComment(findComment(id));
      case "DELETE comments/:id":
        return deleteComment(id);
      case "POST file_uploads": {
        const uploadId = space.newId();
        space.uploads.set(uploadId, { name: body.filename, type: body.content_type });
        return { id: uploadId, status: "pending" };
      }
      case "POST file_uploads/:id/send":
        return receiveFile(id, request);
      default:
        throw new Refusal("Invalid request URL.", 400, "invalid_request_url");
    }
  }

  return (request: Received): unknown => {
    const colleague = space.actor;
    space.actor = BOT;
    try {
      return answer(request);
    } finally {
      space.actor = colleague;
    }
  };
}
