// What vibe-notion's commands do to a workspace. Like the real one, it stores wrong input without a word.
import type { Switches } from "./api.ts";
import { insist, type Node, Refusal, type Source, type Workspace } from "./workspace.ts";

const BLOCK_TYPES = {
  text: "paragraph",
  header: "heading_1",
  sub_header: "heading_2",
  sub_sub_header: "heading_3",
  bulleted_list: "bulleted_list_item",
  numbered_list: "numbered_list_item",
  page: "child_page",
  collection_view_page: "child_database",
};
const PROPERTY_TYPES = { text: "rich_text", person: "people" };

const privateName = (names: object, type: string) => Object.keys(names).find((key) => names[key] === type) ?? type;
const words = (segments: any[] = []) => segments.map(([text]) => text).join("");

export function privateApi(space: Workspace, switches: Switches) {
  function block(id: string) {
    const node = space.nodes.get(id);
    if (!node || (node.trashed && !switches.findsTrashed)) throw new Refusal(`Block not found: ${id}`);
    return node;
  }

  function collection(id: string) {
    insist(space.sources.has(id), `Collection not found: ${id}`);
    return space.source(id);
  }

  const brief = ({ id, type, text }: Node) => ({ id, type: privateName(BLOCK_TYPES, type), text });
  const pageData = ({ id, text }: Node) => ({ id, title: text, type: "page" });

  function valuesOf(row: Node) {
    const entries = Object.entries(collection(row.parent).properties).map(([name, { type }]) => {
      const held = space.valueOf(row, name) ?? null;
      const related = type === "relation" && (held ?? []).map((id) => ({ id, title: space.node(id).text }));
      const value = related || held;
      return [name, { type: privateName(PROPERTY_TYPES, type), value }];
    });
    return Object.fromEntries(entries);
  }

  function schemaData({ id, title, properties }: Source) {
    const schema = Object.entries(properties).map(([name, { type, options, related }]) => [
      name,
      { type: privateName(PROPERTY_TYPES, type), options, collection_id: related },
    ]);
    return { id, name: title, schema: Object.fromEntries(schema) };
  }

  function setSchema(source: Source, schema: object = {}) {
    for (const [key, { name, type, options, collection_id }] of Object.entries<any>(schema)) {
      const names = Object.keys(source.properties);
      // An id wins over a name, and a new property takes its key as its id.
      const former = names.find((each) => source.properties[each].id === key) ?? names.find((each) => each === key);
      const property = { type: PROPERTY_TYPES[type] ?? type, options: options?.map(({ value }) => value) };
      space.define(source, former ?? name, name, { ...property, related: collection_id });
      if (!former) source.properties[name].id = key;
    }
    return schemaData(source);
  }

  function checked({ properties }: Source, values: object = {}) {
    for (const name of Object.keys(values)) {
      insist(properties[name], `Unknown property: "${name}". Available: ${Object.keys(properties).join(", ")}`);
    }
    // Of several values for a multi-select, only the first reads back.
    const stored = (name: string, value: any) => (properties[name].type === "multi_select" ? value.slice(0, 1) : value);
    return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, stored(name, value)]));
  }

  function indexFor({ parent_id, after, before }: any) {
    const siblings = block(parent_id).children;
    if (!after && !before) return siblings.length;
    return siblings.indexOf(after ?? before) + (after ? 1 : 0);
  }

  function store(parent: string, blocks: any[], at: number): string[] {
    return blocks.map(({ type, children = [], ...fields }, index) => {
      const cells = type === "table_row" && Object.values<any>(fields.properties).map(words).join(" | ");
      const node = space.add(
        parent,
        BLOCK_TYPES[type] ?? type,
        cells || words(fields.properties?.title),
        fields,
        at + index,
      );
      store(node.id, children, 0);
      return node.id;
    });
  }

  const actions: Record<string, (operation: any) => unknown> = {
    "page.create": ({ parent, title }) =>
      pageData(space.add(parent ? block(parent).id : "teamspace", "child_page", title)),
    "page.update"({ page_id, title, icon }) {
      const node = block(page_id);
      return pageData(Object.assign(node, { text: title ?? node.text, icon: icon ?? node.icon }));
    },
    "page.archive": ({ page_id }) => (space.trash(block(page_id)), { archived: true, id: page_id }),
    "block.append": (operation) => ({ created: store(operation.parent_id, operation.content, indexFor(operation)) }),
    "block.update"({ block_id, content }) {
      const node = block(block_id);
      Object.assign(node.fields, content);
      if (content.properties?.title) node.text = words(content.properties.title);
      return brief(node);
    },
    "block.delete": ({ block_id }) => (space.trash(block(block_id)), { deleted: true, id: block_id }),
    "block.move"(operation) {
      const node = block(operation.block_id);
      space.detach(node);
      space.place(node, operation.parent_id, indexFor(operation));
      return { moved: true, id: node.id, parent_id: node.parent };
    },
    "block.upload"(operation) {
      const type = /\.(png|jpe?g)$/.test(operation.file) ? "image" : "file";
      const { id } = space.add(operation.parent_id, type, "", {}, indexFor(operation));
      space.uploads.set(id, { name: operation.file.split("/").at(-1), bytes: Buffer.from(operation.bytes, "base64") });
      return { id, type, url: `attachment:${id}` };
    },
    "comment.create"({ page, discussion, text }) {
      const pageId = page ? block(page).id : space.comments.find((each) => each.discussion === discussion)?.page;
      insist(pageId, `Discussion not found: ${discussion}`);
      const made = { id: space.newId(), page: pageId, discussion: discussion ?? space.newId(), text };
      space.comments.push(made);
      return { id: made.id, discussion_id: made.discussion, text };
    },
    "database.create": ({ parent, title, properties }) =>
      setSchema(space.addDatabase(block(parent).id, title, { Name: { type: "title" } }), properties),
    "database.update"({ database_id, title, properties }) {
      const source = collection(database_id);
      if (title) source.title = space.node(source.container).text = title;
      return setSchema(source, properties);
    },
    "database.delete-property"({ database_id, property }) {
      const source = collection(database_id);
      checked(source, { [property]: null });
      space.define(source, property, property, null);
      return schemaData(source);
    },
    "database.add-row": ({ database_id, title, properties }) =>
      pageData(space.addRow(database_id, title, checked(collection(database_id), properties))),
    "database.update-row"({ row_id, properties }) {
      const row = block(row_id);
      space.setValues(row, checked(collection(row.parent), properties));
      return pageData(row);
    },
  };

  function windowOf(items: unknown[], flags: any, usual: number) {
    const from = Number(flags["start-cursor"] ?? 0);
    const to = from + Number(flags.limit ?? usual);
    const has_more = to < items.length;
    return { results: items.slice(from, to), has_more, next_cursor: has_more ? String(to) : null };
  }

  const commands: Record<string, (argument: string, flags: any) => unknown> = {
    search(query, flags) {
      const fits = ({ type, text, trashed }: Node) =>
        type.startsWith("child_") && !trashed && text.toLowerCase().includes(query.toLowerCase());
      const hits = [...space.nodes.values()].filter(fits).map(({ id, text }) => ({ id, title: text, score: 1 }));
      return { ...windowOf(hits, flags, 20), total: hits.length };
    },
    "page get"(id) {
      const node = block(id);
      const properties = space.sources.has(node.parent) ? valuesOf(node) : undefined;
      return { id, title: node.text, properties, blocks: space.childrenOf(id).map(brief) };
    },
    "block get"(id) {
      const collection_id = [...space.sources.values()].find(({ container }) => container === id)?.id;
      return { ...brief(block(id)), parent_id: block(id).parent, collection_id };
    },
    "block children": (id, flags) => windowOf(space.childrenOf(block(id).id).map(brief), flags, 100),
    "database get": (id) => schemaData(collection(id)),
    "database query"(id, { limit }) {
      const rows = space.rows(collection(id).id).map((row) => ({ id: row.id, properties: valuesOf(row) }));
      return { ...windowOf(rows, { limit }, 50), next_cursor: null };
    },
    "comment list"(_none, { page }) {
      const held = space.comments.filter((each) => each.page === page);
      return {
        results: held.map(({ id, discussion, text }) => ({ id, discussion_id: discussion, text })),
        total: held.length,
      };
    },
  };

  /** A refusal is what the program itself would conclude from a 200, so it travels as `error`. */
  return (endpoint: string, body: any) => {
    try {
      if (endpoint === "saveTransactions") return { data: actions[body.action](body) };
      return { data: endpoint === "read" ? commands[body.command](body.argument, body.flags) : null };
    } catch (error) {
      if (error instanceof Refusal) return { error: error.message };
      throw error;
    }
  };
}
