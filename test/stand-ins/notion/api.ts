// The official API, version 2026-03-11, with its limits.
import type { Received } from "../server.ts";
import { insist, missing, type Node, Refusal, type Source, type Workspace } from "./workspace.ts";

export interface Switches {
  /** Unverified upstream: whether the key may create a page at the top level. */
  allowsTopLevel: boolean;
  /** Unverified: an insertion answers with the blocks after it too. */
  appendListsSiblings: boolean;
  /** Unverified: how long a new row takes to show up in queries. */
  indexLagMs: number;
  /** Reported upstream: `in_trash` is ignored, and success reported. */
  ignoresTrash: boolean;
  /** Unverified: the private API still finds a block that is in the trash. */
  findsTrashed: boolean;
}

const TEXT_BLOCKS = /^(paragraph|heading_[123]|(bulleted|numbered)_list_item|to_do|toggle|quote|callout|code)$/;
const LIST_TYPES = ["multi_select", "relation", "people"];

const spans = (text: string) => (text ? [{ type: "text", text: { content: text }, plain_text: text }] : []);

function readText(richText: any): string {
  insist(Array.isArray(richText) && richText.length <= 100, "rich_text.length should be ≤ `100`");
  for (const { text } of richText) {
    insist(text.content.length <= 2000 && text.content.isWellFormed(), "text.content.length should be ≤ `2000`");
    insist(!text.link || URL.canParse(text.link.url), "Invalid URL for link.");
  }
  return richText.map(({ text }) => text.content).join("");
}

function paged(items: unknown[], size: unknown = 100, cursor: unknown = 0) {
  insist(Number(size) <= 100, "page_size should be ≤ `100`");
  const from = Number(cursor);
  insist(Number.isInteger(from), "start_cursor is invalid");
  const to = from + Number(size);
  const has_more = to < items.length;
  return { object: "list", results: items.slice(from, to), has_more, next_cursor: has_more ? String(to) : null };
}

export function officialApi(space: Workspace, switches: Switches) {
  const minuteOf = ({ createdAt }: Node) => new Date(createdAt - (createdAt % 60_000)).toISOString();

  function showValue(type: string, value: any) {
    if (type === "title" || type === "rich_text") return spans(value ?? "");
    if (LIST_TYPES.includes(type)) return (value ?? []).map((v) => (type === "multi_select" ? { name: v } : { id: v }));
    if (type === "formula") return { type: "number", number: 42 };
    if (type === "checkbox") return value ?? false;
    return value && (type === "select" || type === "status") ? { name: value } : (value ?? null);
  }

  function showPage(node: Node) {
    const source = space.sources.get(node.parent);
    const properties = Object.entries(source?.properties ?? { title: { id: "title", type: "title" } }).map(
      ([name, { id, type }]) => [
        name,
        { id, type, [type]: showValue(type, source ? space.valueOf(node, name) : node.text) },
      ],
    );
    return {
      object: "page",
      id: node.id,
      created_time: minuteOf(node),
      in_trash: node.trashed,
      icon: node.icon ? { type: "emoji", emoji: node.icon } : null,
      parent: source ? { data_source_id: source.id, database_id: source.container } : { page_id: node.parent },
      properties: Object.fromEntries(properties),
    };
  }

  function showBlock({ id, type, text, fields, children, trashed }: Node) {
    const content = type.startsWith("child_")
      ? { title: text }
      : { ...(text && { rich_text: spans(text) }), ...fields };
    return { object: "block", id, type, has_children: children.length > 0, in_trash: trashed, [type]: content };
  }

  function showSource({ id, container, title, properties }: Source) {
    const shown = Object.entries(properties).map(([name, { id: key, type, options, related, config }]) => {
      const settings = { ...config, options: options?.map((option) => ({ name: option })), data_source_id: related };
      return [name, { id: key, name, type, [type]: settings }];
    });
    const parent = { database_id: container };
    return { object: "data_source", id, parent, title: spans(title), properties: Object.fromEntries(shown) };
  }

  function showDatabase(id: string) {
    const held = [...space.sources.values()].filter(({ container }) => container === id);
    if (held.length === 0) throw missing("database", id);
    const data_sources = held.map((source) => ({ id: source.id, name: source.title }));
    return { object: "database", id, title: spans(space.node(id).text), data_sources };
  }

  function readValues(source: Source, properties: any = {}) {
    const entries = Object.entries<any>(properties).map(([key, given]) => {
      const [name, property] = Object.entries(source.properties).find(([n, { id }]) => n === key || id === key) ?? [];
      insist(property, `${key} is not a property that exists.`);
      const { type, options, related } = property;
      const value = given[type];
      insist(value !== undefined && type !== "formula", `${key} is expected to be ${type}.`);
      if (type === "title" || type === "rich_text") return [name, readText(value)];
      if (LIST_TYPES.includes(type)) {
        insist(value.length <= 100, `${type}.length should be ≤ \`100\``);
        for (const { id } of type === "relation" ? value : []) {
          insist(space.node(id, "page").parent === related, "The page is not in the related database.");
        }
        return [name, value.map((entry) => entry.name ?? entry.id)];
      }
      if (value === null) return [name, null];
      if (type === "status") insist(options!.includes(value.name), "Invalid status option.");
      if (type === "select") insist(!value.name.includes(","), "Invalid select option, commas not allowed.");
      if (type === "date") insist(Date.parse(value.start), "start should be a valid ISO 8601 date string");
      if (type === "number") insist(typeof value === "number", "number should be a number or `null`");
      if (type === "checkbox") insist(typeof value === "boolean", "checkbox should be a boolean");
      insist(value !== "", `${type} should be populated or \`null\``);
      return [name, value.name ?? value];
    });
    return Object.fromEntries(entries);
  }

  function readProperty(definition: any, siblings: object) {
    const type = Object.keys(definition).find((key) => key !== "name")!;
    const { options, data_source_id: related, ...config } = definition[type];
    if (type === "relation") insist(space.source(related) && Object.keys(config).length > 0, "relation needs a kind");
    if (type === "rollup") insist(config.relation_property_name in siblings && config.function, "Invalid rollup.");
    return { type, options: options?.map(({ name }) => name), related, config };
  }

  /** Checks a whole tree before any of it is stored, and counts its blocks. */
  function checkBlocks(blocks: any[], depth: number): number {
    insist(blocks.length <= 100, "children.length should be ≤ `100`");
    let count = blocks.length;
    for (const { type, [type]: fields } of blocks) {
      insist(fields && (TEXT_BLOCKS.test(type) || /^(divider|table|table_row|image|file)$/.test(type)), "Bad block.");
      if (TEXT_BLOCKS.test(type)) readText(fields.rich_text);
      if (type === "code")
        insist(/^(plain text|javascript|typescript|python|shell)$/.test(fields.language), "language");
      if (type === "table") {
        const isEven = fields.children?.every((row) => row.table_row.cells.length === fields.table_width);
        insist(isEven, "A table needs rows, with as many cells as its width.");
      }
      fields.cells?.forEach(readText);
      if (type === "image" || type === "file") {
        insist(
          fields.external?.url || space.uploads.get(fields.file_upload?.id)?.bytes,
          "File upload is not uploaded.",
        );
      }
      insist(!fields.children || depth < 2, "children should be not present");
      count += checkBlocks(fields.children ?? [], depth + 1);
    }
    return count;
  }

  function storeBlocks(parent: string, blocks: any[], at?: number): Node[] {
    return blocks.map(({ type, [type]: { children = [], ...fields } }, index) => {
      const text = fields.cells?.map(readText).join(" | ") ?? readText(fields.rich_text ?? []);
      const node = space.add(parent, type, text, fields, at === undefined ? at : at + index);
      storeBlocks(node.id, children);
      return node;
    });
  }

  function append(id: string, { children, position, ...rest }: any) {
    const parent = space.editable(id);
    insist(Object.keys(rest).length === 0, `body.${Object.keys(rest)[0]} should be not present`);
    insist(checkBlocks(children, 0) <= 1000, "A request holds at most 1000 blocks.");
    const after = position?.after_block && parent.children.indexOf(position.after_block.id) + 1;
    insist(after !== 0, "The block to insert after is not a child of this parent.");
    const made = storeBlocks(id, children, position?.type === "start" ? 0 : after);
    const listed = switches.appendListsSiblings
      ? space.childrenOf(id).slice(parent.children.indexOf(made[0].id))
      : made;
    return { object: "list", results: listed.map(showBlock) };
  }

  function createPage({ parent, properties }: any) {
    insist(typeof parent === "object", "body.parent should be an object");
    if (parent.data_source_id) {
      return space.addRow(parent.data_source_id, "", readValues(space.source(parent.data_source_id), properties));
    }
    insist(!parent.workspace || switches.allowsTopLevel, "Internal integrations cannot create workspace-level pages.");
    const holder = parent.workspace ? "workspace" : space.editable(parent.page_id, "page").id;
    return space.add(holder, "child_page", readText(properties.title.title));
  }

  function page(id: string) {
    if (space.node(id, "page").type !== "child_page") throw missing("page", id);
    return space.node(id);
  }

  function updatePage(id: string, { properties, icon, in_trash }: any) {
    const node = space.editable(page(id).id);
    const source = space.sources.get(node.parent);
    if (source) space.setValues(node, readValues(source, properties));
    else if (properties) node.text = readText(properties.title.title);
    node.icon = icon?.emoji ?? node.icon;
    if (in_trash && !switches.ignoresTrash) space.trash(node);
    return showPage(node);
  }

  function updateSource(source: Source, { title, properties = {} }: any) {
    const changes = Object.entries<any>(properties).map(([key, given]) => {
      insist(given || source.properties[key], `${key} is not a property that exists.`);
      return [key, given?.name ?? key, given && readProperty(given, { ...source.properties, ...properties })] as const;
    });
    for (const change of changes) space.define(source, ...change);
    if (title) source.title = readText(title);
    return showSource(source);
  }

  function query(source: Source, { filter, sorts, page_size, start_cursor }: any = {}) {
    const nameOf = (key: string) =>
      Object.keys(source.properties).find((n) => [n, source.properties[n].id].includes(key))!;
    const fits = (row: Node, { and, timestamp, created_time, property, ...rest }: any): boolean => {
      if (and) return and.every((each) => fits(row, each));
      if (timestamp) return minuteOf(row) >= created_time.on_or_after;
      const condition = rest[source.properties[nameOf(property)].type];
      insist(condition, "The filter does not match the property's type.");
      const value = space.valueOf(row, nameOf(property));
      if ("equals" in condition) return (value?.start ?? value ?? false) === condition.equals;
      return Array.isArray(value)
        ? value.includes(condition.contains)
        : new RegExp(RegExp.escape(condition.contains), "i").test(value);
    };
    const isIndexed = (row: Node) => !switches.indexLagMs || row.createdAt + switches.indexLagMs <= space.now();
    const rows = space.rows(source.id).filter((row) => isIndexed(row) && (!filter || fits(row, filter)));
    for (const { timestamp, property, direction } of sorts ?? []) {
      const key = (row: Node) => {
        const value = timestamp ? minuteOf(row) : space.valueOf(row, property);
        return value?.start ?? value;
      };
      rows.sort((a, b) => (Number(key(a) > key(b)) - Number(key(a) < key(b))) * (direction === "descending" ? -1 : 1));
    }
    const list = paged(rows, page_size, start_cursor);
    return { ...list, results: (list.results as Node[]).map(showPage) };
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

  async function receiveFile(id: string, { raw, headers }: Received) {
    const form = await new Response(new Uint8Array(raw), {
      headers: { "content-type": headers["content-type"]! },
    }).formData();
    const [upload, file] = [space.uploads.get(id)!, form.get("file") as File];
    insist(file.type === upload.type, "The content type does not match the upload.");
    upload.bytes = Buffer.from(await file.arrayBuffer());
    return { id, status: "uploaded" };
  }

  return (request: Received): unknown => {
    const { method, path, headers, raw, json: body, query: search } = request;
    insist(headers["notion-version"] === "2026-03-11", "Notion-Version is not supported.");
    const [, , kind, id, ...rest] = path.split("/");
    if (kind !== "file_uploads" && raw.length > 500_000) throw new Refusal("Request body too large.", 413);
    const window = [search.get("page_size") ?? undefined, search.get("start_cursor") ?? undefined];
    switch ([`${method} ${kind}`, ...(id ? [":id"] : []), ...rest].join("/")) {
      case "POST search": {
        const pages = [...space.nodes.values()].filter(({ type, trashed }) => type === "child_page" && !trashed);
        const has = (title: string) => title.toLowerCase().includes(body.query.toLowerCase());
        const databases = [...space.sources.values()].filter(({ title }) => has(title)).map(showSource);
        const hits = [...databases, ...pages.filter(({ text }) => has(text)).map(showPage)];
        return paged(hits, body.page_size, body.start_cursor);
      }
      case "POST pages":
        return showPage(createPage(body));
      case "GET pages/:id":
        return showPage(page(id));
      case "PATCH pages/:id":
        return updatePage(id, body);
      case "POST pages/:id/move": {
        const parent = page(body.parent.page_id).id;
        space.detach(page(id));
        space.place(page(id), parent);
        return showPage(page(id));
      }
      case "GET blocks/:id":
        return showBlock(space.node(id));
      case "PATCH blocks/:id": {
        const node = space.editable(id);
        insist(body[node.type], `Block type mismatch: expected ${node.type}.`);
        if (body[node.type].rich_text) node.text = readText(body[node.type].rich_text);
        Object.assign(node.fields, body[node.type]);
        return showBlock(node);
      }
      case "DELETE blocks/:id":
        space.trash(space.editable(id));
        return showBlock(space.node(id));
      case "GET blocks/:id/children":
        return paged(space.childrenOf(id).map(showBlock), ...window);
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
      case "POST data_sources/:id/query":
        return query(space.source(id), body);
      case "POST comments":
        return comment(body);
      case "GET comments": {
        const held = space.comments.filter((each) => each.page === search.get("block_id"));
        return paged(
          held.map((c) => ({ id: c.id, discussion_id: c.discussion, rich_text: spans(c.text) })),
          ...window,
        );
      }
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
  };
}
