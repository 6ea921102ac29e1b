export interface Node {
  id: string;
  /** As the official API names it. A row is a `child_page` whose parent is a data source. */
  type: string;
  parent: string;
  children: string[];
  text: string;
  /** A block's content, in the format of whichever API wrote it. */
  fields: any;
  /** A row's plain values, by property name. */
  values: Record<string, any>;
  icon?: string;
  trashed: boolean;
  createdAt: number;
  editedAt: number;
  createdBy: string;
  editedBy: string;
  /** The siblings that followed it when it went to the trash. */
  followers?: string[];
  /** What a unique id property shows. */
  number: number;
  /** Notion answers 400 when asked for its children, as for some kinds of block that the API does not know. */
  isUnreadable?: boolean;
}

export interface Property {
  id: string;
  type: string;
  options?: string[];
  colors?: Record<string, string>;
  related?: string;
  config?: any;
}

export interface Source {
  id: string;
  /** The database block that holds it. */
  container: string;
  title: string;
  properties: Record<string, Property>;
}

/** What either API answers with an error status. */
export class Refusal extends Error {
  status: number;
  code: string;

  constructor(message: string, status = 400, code = "validation_error") {
    super(message);
    this.status = status;
    this.code = code;
  }
}

export function insist(condition: unknown, message: string): asserts condition {
  if (!condition) throw new Refusal(message);
}

export const missing = (what: string, id: string) =>
  new Refusal(`Could not find ${what} with ID: ${id}.`, 404, "object_not_found");

export type Workspace = ReturnType<typeof createWorkspace>;

/** The pages, blocks and databases that both APIs work on. */
export function createWorkspace() {
  let serial = 0;
  const newId = () => `7c1e2a40-5b6d-4e7f-8a90-${(serial += 1).toString(16).padStart(12, "0")}`;
  const nodes = new Map<string, Node>();
  const sources = new Map<string, Source>();
  const rowsBySource = new Map<string, Node[]>();

  const workspace = {
    nodes,
    sources,
    newId,
    members: [
      { id: "a11ce000-0000-4000-8000-000000000001", name: "Inês Sample", email: "ines@example.com" },
      { id: "a11ce000-0000-4000-8000-000000000002", name: "Ben O’Brien", email: "ben@example.com" },
    ],
    comments: [] as { id: string; page: string; discussion: string; text: string }[],
    views: new Map<
      string,
      { id: string; source: string; name: string; type: string; filter?: any; sorts?: any; configuration?: any }
    >(),
    /** Each is a page outside its database's rows. */
    templates: [] as { id: string; source: string; isDefault: boolean }[],
    uploads: new Map<string, { name: string; type?: string; bytes?: Buffer }>(),
    now: () => Date.now(),
    /** Who is making changes: a colleague, except during a request to the API. */
    actor: "a11ce000-0000-4000-8000-000000000002",

    /** An edit counts for the block, and for its page. */
    touch(node: Node | undefined) {
      if (!node) return;
      Object.assign(node, { editedAt: workspace.now(), editedBy: workspace.actor });
      let page: Node | undefined = node;
      while (page && page.type !== "child_page") page = nodes.get(page.parent);
      if (page && page !== node) workspace.touch(page);
    },

    node(id: string, what = "block") {
      const node = nodes.get(id);
      if (!node) throw missing(what, id);
      return node;
    },

    editable(id: string, what = "block") {
      const node = workspace.node(id, what);
      insist(!node.trashed, "Can't edit block that is archived. You must unarchive the block before editing.");
      return node;
    },

    source(id: string) {
      const source = sources.get(id);
      if (!source) throw missing("data source", id);
      return source;
    },

    /** `at` counts among the parent's children, and defaults to the end. */
    add(parent: string, type: string, text: string, fields: any = {}, at?: number) {
      const createdAt = workspace.now();
      const node: Node = {
        id: newId(),
        type,
        parent,
        children: [],
        text,
        fields,
        values: {},
        trashed: false,
        createdAt,
        editedAt: createdAt,
        createdBy: workspace.actor,
        editedBy: workspace.actor,
        number: 0,
      };
      nodes.set(node.id, node);
      workspace.place(node, parent, at);
      if (type !== "child_page") workspace.touch(node);
      return node;
    },

    place(node: Node, parent: string, at?: number) {
      node.parent = parent;
      const siblings = nodes.get(parent)?.children;
      siblings?.splice(at ?? siblings.length, 0, node.id);
    },

    detach({ id, parent }: Node) {
      const holder = nodes.get(parent);
      if (holder) holder.children = holder.children.filter((child) => child !== id);
    },

    /** Unverified, and the worst case: a row loses the values for which its new place has no property. */
    move(node: Node, parent: string) {
      workspace.detach(node);
      workspace.place(node, parent);
      const properties = sources.get(parent)?.properties ?? {};
      node.values = Object.fromEntries(Object.entries(node.values).filter(([name]) => properties[name]));
      const rows = rowsBySource.get(parent) ?? [];
      if (sources.has(parent) && !rows.includes(node)) rowsBySource.set(parent, [...rows, node]);
    },

    trash(node: Node) {
      const siblings = nodes.get(node.parent)?.children ?? [];
      node.followers = siblings.slice(siblings.indexOf(node.id) + 1);
      workspace.detach(node);
      node.trashed = true;
    },

    restore(node: Node, isInPlace: boolean) {
      if (!node.trashed) return;
      const at = nodes.get(node.parent)?.children.findIndex((id) => node.followers?.includes(id)) ?? -1;
      workspace.place(node, node.parent, isInPlace && at !== -1 ? at : undefined);
      node.trashed = false;
    },

    addDatabase(parent: string, title: string, properties: Record<string, Omit<Property, "id">>) {
      const container = workspace.add(parent, "child_database", title).id;
      const source: Source = { id: newId(), container, title, properties: {} };
      sources.set(source.id, source);
      for (const [name, property] of Object.entries(properties)) workspace.define(source, name, name, property);
      return source;
    },

    /** Replaces a property's whole definition, or with null removes it. */
    define(source: Source, key: string, name: string, property: Omit<Property, "id"> | null) {
      const id = source.properties[key]?.id ?? (property?.type === "title" ? "title" : `p${(serial += 1)}`);
      if (key !== name || !property) delete source.properties[key];
      if (property) source.properties[name] = { ...property, id };
      for (const { values } of key === name && property ? [] : workspace.rows(source.id)) {
        if (property) values[name] = values[key];
        delete values[key];
      }
      const isGone = (option: string) => !property!.options!.includes(option);
      for (const { values } of property?.options ? workspace.rows(source.id) : []) {
        if (Array.isArray(values[name])) values[name] = values[name].filter((option) => !isGone(option));
        else if (values[name] && isGone(values[name])) values[name] = null;
      }
    },

    addRow(sourceId: string, title: string, values: Record<string, any> = {}) {
      const row = workspace.add(sourceId, "child_page", title);
      if (!rowsBySource.has(sourceId)) rowsBySource.set(sourceId, []);
      row.number = rowsBySource.get(sourceId)!.push(row);
      workspace.setValues(row, values);
      return row;
    },

    setValues(row: Node, values: Record<string, any>) {
      workspace.touch(row);
      for (const [name, value] of Object.entries(values)) {
        const property = sources.get(row.parent)!.properties[name];
        if (property.type === "title") row.text = value;
        else row.values[name] = value;
        if (property.options) property.options = [...new Set([...property.options, ...[value ?? []].flat()])];
      }
    },

    valueOf: (row: Node, name: string) =>
      sources.get(row.parent)!.properties[name].type === "title" ? row.text : row.values[name],
    rows: (sourceId: string) =>
      (rowsBySource.get(sourceId) ?? []).filter(({ parent, trashed }) => parent === sourceId && !trashed),
    childrenOf: (id: string) => workspace.node(id).children.map((child) => nodes.get(child)!),

    /** A page's content as indented `type: text` lines. */
    outline: (id: string, indent = ""): string[] =>
      workspace
        .childrenOf(id)
        .flatMap((node) => [
          `${indent}${node.type}: ${node.text}`.trimEnd(),
          ...workspace.outline(node.id, `${indent}  `),
        ]),
  };
  return workspace;
}
