import type { AppendBlockChildrenParameters, BlockObjectRequest, UpdatePageParameters } from "@notionhq/client";
import { ErrandError, isRecord, readApprovedFile, unless, unreadableAnswer, valueAt } from "../../../core/index.ts";
import { newBlock } from "../../content/rich-text.ts";
import {
  type Block,
  blockTypeOf,
  type Creation,
  isCreation,
  type Placement,
  type Thing,
  type Update,
  WORKSPACE,
  type WriteOf,
} from "../../model/changes.ts";
import { cellNamed, isSameValue } from "../../model/records.ts";
import type { NotionWriteContext } from "../../settings.ts";
import { MAX_UPLOAD_BYTES, type Reader, type Writer } from "../backend.ts";
import { encodeCells, richText } from "./cells.ts";
import type { Api } from "./client.ts";
import { encodeChanges, encodeColumn } from "./columns.ts";
import * as endpoints from "./endpoints.ts";
import { encodeView } from "./views.ts";

/** The fields have been checked: by the compiler where Errands composed them, and as they were read where the caller did. */
function encodeBlock({ type, fields, children }: Block): BlockObjectRequest {
  const content = children.length > 0 ? { ...fields, children: children.map(encodeBlock) } : fields;
  return { type, [type]: content } as BlockObjectRequest;
}

function encodePageChange({ target, title, icon }: WriteOf<"updatePage">): UpdatePageParameters {
  return {
    page_id: target,
    properties: title === undefined ? undefined : { title: { title: richText(title) } },
    icon: icon ? { emoji: icon } : undefined,
  };
}

function parentOf({ parent, isIntoDatabase }: WriteOf<"move">): { page_id: string } | { data_source_id: string } {
  return isIntoDatabase ? { data_source_id: parent } : { page_id: parent };
}

/** Whether `actual` holds all that `wanted` asks for. Notion answers in the form of the request, with more in it. */
function reflects(actual: unknown, wanted: unknown): boolean {
  if (wanted === undefined) return true;
  if (Array.isArray(wanted)) {
    const isAsLong = Array.isArray(actual) && actual.length === wanted.length;
    return isAsLong && wanted.every((entry, index) => reflects(actual[index], entry));
  }
  if (!isRecord(wanted)) return (actual ?? null) === wanted;
  return isRecord(actual) && Object.entries(wanted).every(([key, entry]) => reflects(actual[key], entry));
}

export function apiWriter(api: Api, read: Reader): Writer {
  async function positionOf(
    parent: string,
    { after, before }: Placement,
  ): Promise<AppendBlockChildrenParameters["position"]> {
    if (!before) return after ? { type: "after_block", after_block: { id: after } } : undefined;
    const siblings = await read.children(parent);
    const index = siblings.findIndex(({ id }) => id === before);
    if (index === -1) throw new ErrandError("not_found", `The block ${before} is not directly inside ${parent}.`);
    return index === 0 ? { type: "start" } : positionOf(parent, { after: siblings[index - 1]?.id });
  }

  async function append(context: NotionWriteContext, write: Omit<WriteOf<"append">, "kind">): Promise<string[]> {
    const { target, blocks } = write;
    const request = { block_id: target, children: blocks.map(encodeBlock), position: await positionOf(target, write) };
    const { results } = await api.write(context, endpoints.appendChildren, request);
    if (results.length < blocks.length) throw unreadableAnswer("Notion", "fewer blocks than were sent");
    // After an insertion, the list runs on into the blocks that follow.
    return results.slice(0, blocks.length).map(({ id }) => id);
  }

  /** An upload is invisible until a block refers to it, and expires by itself, so starting one twice is harmless. */
  async function upload(context: NotionWriteContext, write: WriteOf<"upload">): Promise<string[]> {
    const { name: filename, mediaType } = write.file;
    const bytes = await readApprovedFile(context, write.file, MAX_UPLOAD_BYTES);
    const data = new Blob([new Uint8Array(bytes)], { type: mediaType });
    const { id } = await api.read(endpoints.createUpload, { filename, content_type: mediaType });
    await api.read(endpoints.sendUpload, { file_upload_id: id, file: { filename, data } });
    const block = newBlock(blockTypeOf(write.file), { type: "file_upload", file_upload: { id } });
    return append(context, { ...write, blocks: [block] });
  }

  /** The database that goes by a data source's name. One with several sources has a name of its own. */
  async function namesakeOf(data_source_id: string): Promise<{ id: string; title: unknown } | undefined> {
    const source = await api.read(endpoints.getSource, { data_source_id });
    if (!("parent" in source)) return undefined;
    const database = await api.read(endpoints.getDatabase, { database_id: source.parent.database_id });
    return database.data_sources.length === 1 ? database : undefined;
  }

  async function create(write: Creation, context: NotionWriteContext): Promise<string[]> {
    const { target } = write;
    switch (write.kind) {
      case "createPage": {
        const parent = target === WORKSPACE ? ({ workspace: true } as const) : { page_id: target };
        const properties = { title: { title: richText(write.title) } };
        return [(await api.write(context, endpoints.createPage, { parent, properties })).id];
      }
      case "addRow": {
        const { timeZone: timezone } = context;
        const template =
          write.template === undefined
            ? undefined
            : ({ type: "template_id", template_id: write.template, timezone } as const);
        const request = {
          parent: { data_source_id: target },
          properties: encodeCells(write.cells, timezone),
          template,
        };
        return [(await api.write(context, endpoints.createPage, request)).id];
      }
      case "createView":
        return [(await api.write(context, endpoints.createView, encodeView(write, await read.database(target)))).id];
      case "createDatabase": {
        const properties = Object.fromEntries(write.columns.map((column) => [column.name, encodeColumn(column)]));
        const made = await api.write(context, endpoints.createDatabase, {
          parent: { type: "page_id", page_id: target },
          title: richText(write.title),
          initial_data_source: { properties },
        });
        return made.data_sources.map(({ id }) => id);
      }
      case "append":
        return append(context, write);
      case "upload":
        return upload(context, write);
      case "comment":
      case "reply": {
        const place = write.kind === "reply" ? { discussion_id: target } : { parent: { page_id: target } };
        const made = await api.write(context, endpoints.createComment, { ...place, rich_text: richText(write.text) });
        return "discussion_id" in made ? [made.id, made.discussion_id] : [made.id];
      }
    }
  }

  async function setTrashed(context: NotionWriteContext, id: string, thing: Thing, in_trash: boolean): Promise<void> {
    const send = (): Promise<object> => {
      if (thing === "page" || thing === "row")
        return api.write(context, endpoints.updatePage, { page_id: id, in_trash });
      if (in_trash) return api.write(context, endpoints.deleteBlock, { block_id: id });
      return api.write(context, endpoints.updateBlock, { block_id: id, in_trash });
    };
    if ((valueAt(await send(), "in_trash") ?? in_trash) === in_trash) return;
    throw new ErrandError(
      "rejected",
      `Notion answered, but left the ${thing} ${in_trash ? "out of" : "in"} the trash.`,
    );
  }

  async function update(write: Update, context: NotionWriteContext): Promise<unknown> {
    const { target: id } = write;
    switch (write.kind) {
      case "updatePage":
        return api.write(context, endpoints.updatePage, encodePageChange(write));
      case "updateRow":
        return api.write(context, endpoints.updatePage, {
          page_id: id,
          properties: encodeCells(write.cells, context.timeZone),
        });
      case "setIcon":
        return api.write(context, endpoints.updatePage, {
          page_id: id,
          icon: write.icon as UpdatePageParameters["icon"],
        });
      case "archive":
        return setTrashed(context, id, "page", true);
      case "withdraw":
      case "restore":
        return setTrashed(context, id, write.thing, write.kind === "withdraw");
      case "deleteView":
        return api.write(context, endpoints.deleteView, { view_id: id });
      case "deleteComment":
        return api.write(context, endpoints.deleteComment, { comment_id: id });
      case "updateBlock":
        return api.write(context, endpoints.updateBlock, {
          block_id: id,
          [write.type ?? (await read.block(id)).type]: write.fields,
        });
      case "delete":
        return api.write(context, endpoints.deleteBlock, { block_id: id });
      case "move":
        return api.write(context, endpoints.movePage, { page_id: id, parent: parentOf(write) });
      case "dropColumn":
        return api.write(context, endpoints.updateSource, { data_source_id: id, properties: { [write.name]: null } });
      case "setColumns":
        return api.write(context, endpoints.updateSource, {
          data_source_id: id,
          properties: encodeChanges(write.columns),
        });
      case "renameDatabase": {
        const [title, database] = [richText(write.title), await namesakeOf(id)];
        await api.write(context, endpoints.updateSource, { data_source_id: id, title });
        return database && api.write(context, endpoints.updateDatabase, { database_id: database.id, title });
      }
    }
  }

  return {
    async send(write, context) {
      if (isCreation(write)) return create(write, context);
      await update(write, context);
      return [];
    },

    async shows(write) {
      const { target: id } = write;
      switch (write.kind) {
        case "restore":
          return (await read.block(id)).isTrashed !== true;
        case "deleteView":
          return (await read.view(id).catch(unless("not_found"))) === undefined;
        case "deleteComment":
          return (await read.comment(id).catch(unless("not_found"))) === undefined;
        case "setIcon":
          return reflects((await read.page(id)).icon, write.icon);
        case "withdraw":
        case "archive":
        case "delete": {
          const found = await (write.kind === "archive" ? read.page(id) : read.block(id)).catch(unless("not_found"));
          return found === undefined || found.isTrashed === true;
        }
        case "updatePage": {
          const [page, { icon }] = [await api.read(endpoints.getPage, { page_id: id }), encodePageChange(write)];
          const title = Object.values(page.properties).find((property) => property.type === "title")?.title;
          return reflects(page.icon, icon) && (write.title === undefined || reflects(title, richText(write.title)));
        }
        case "updateRow": {
          const row = await read.uncut(
            await read.page(id),
            write.cells.map(({ name }) => name),
          );
          return write.cells.every(({ name, value }) => isSameValue(cellNamed(row, name)?.value ?? null, value));
        }
        case "updateBlock":
          return reflects((await read.block(id)).fields, write.fields);
        case "move":
          return reflects((await api.read(endpoints.getPage, { page_id: id })).parent, parentOf(write));
        case "dropColumn":
          return (await read.database(id)).columns.every(({ name }) => name !== write.name);
        case "setColumns": {
          const { properties } = await api.read(endpoints.getSource, { data_source_id: id });
          return write.columns.every((column) =>
            reflects(valueAt(properties, column.name), column.keepsDefinition ? {} : encodeColumn(column)),
          );
        }
        case "renameDatabase": {
          const [source, database] = [await read.database(id), await namesakeOf(id)];
          return source.title === write.title && (!database || reflects(database.title, richText(write.title)));
        }
      }
    },
  };
}
