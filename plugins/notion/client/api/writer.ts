import { Type } from "@sinclair/typebox";
import {
  type Details,
  ErrandError,
  isRecord,
  unless,
  unreadableAnswer,
  urlPath,
  valueAt,
} from "../../../core/index.ts";
import { spansOf } from "../../content/rich-text.ts";
import { type Block, type Position, type Setting, WORKSPACE, type WriteOf } from "../../model.ts";
import { blockTypeOf, readUpload } from "../../resolve/files.ts";
import type { NotionWriteContext } from "../../settings.ts";
import { type Reader, type Writer } from "../backend.ts";
import type { Api, Request } from "./client.ts";
import { encodeCells, encodeColumn } from "./properties.ts";
import { DatabaseRecord, listOf } from "./reader.ts";

const Made = Type.Object({ id: Type.String() });
const Comment = Type.Object({ id: Type.String(), discussion_id: Type.Optional(Type.String()) });

function encodeBlock({ type, fields, children }: Block): Details {
  return { type, [type]: children.length > 0 ? { ...fields, children: children.map(encodeBlock) } : fields };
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
  async function requestsFor(write: Setting): Promise<Request[]> {
    const { target } = write;
    const patch = (kind: string, body: Details, id = target): Request => {
      return { method: "patch", path: urlPath`${kind}/${id}`, body };
    };
    switch (write.kind) {
      case "updatePage": {
        const properties = write.title === undefined ? undefined : { title: { title: spansOf(write.title) } };
        return [patch("pages", { properties, icon: write.icon && { emoji: write.icon } })];
      }
      case "updateRow":
        return [patch("pages", { properties: encodeCells(write.cells) })];
      case "archive":
        return [patch("pages", { in_trash: true })];
      case "updateBlock":
        return [patch("blocks", { [(await read.block(target)).type]: write.fields })];
      case "delete":
        return [{ method: "delete", path: urlPath`blocks/${target}` }];
      case "move":
        return [{ method: "post", path: urlPath`pages/${target}/move`, body: { parent: { page_id: write.parent } } }];
      case "dropColumn":
        return [patch("data_sources", { properties: { [write.name]: null } })];
      case "setColumns": {
        const entries = write.columns.map((column) => {
          return [column.formerName ?? column.name, { name: column.name, ...encodeColumn(column) }] as const;
        });
        return [patch("data_sources", { properties: Object.fromEntries(entries) })];
      }
      case "renameDatabase": {
        const body = { title: spansOf(write.title) };
        const source = await api.read(Made, { method: "get", path: urlPath`data_sources/${target}` });
        const container = valueAt(source, "parent", "database_id");
        return [
          patch("data_sources", body),
          ...(typeof container === "string" ? [patch("databases", body, container)] : []),
        ];
      }
    }
  }

  async function positionOf(parent: string, { after, before }: Position): Promise<Details | undefined> {
    if (!before) return after ? { type: "after_block", after_block: { id: after } } : undefined;
    const siblings = await read.children(parent);
    const index = siblings.findIndex(({ id }) => id === before);
    if (index === -1) throw new ErrandError("not_found", `The block ${before} is not directly inside ${parent}.`);
    return index === 0 ? { type: "start" } : positionOf(parent, { after: siblings[index - 1]?.id });
  }

  async function append(context: NotionWriteContext, write: Omit<WriteOf<"append">, "kind">): Promise<string[]> {
    const { target, blocks } = write;
    const body = { children: blocks.map(encodeBlock), position: await positionOf(target, write) };
    const request = { method: "patch", path: urlPath`blocks/${target}/children`, body } as const;
    const { results } = await api.write(context, listOf(Made), request);
    if (results.length < blocks.length) throw unreadableAnswer("Notion", "fewer blocks than were sent");
    // After an insertion, the list may run on into the blocks that follow.
    return results.slice(0, blocks.length).map(({ id }) => id);
  }

  /** An upload is invisible until a block refers to it, and expires by itself, so starting one twice is harmless. */
  async function upload(context: NotionWriteContext, write: WriteOf<"upload">): Promise<string[]> {
    const { name: filename, mediaType } = write.file;
    const data = new Blob([new Uint8Array(await readUpload(context, write.file))], { type: mediaType });
    const body = { filename, content_type: mediaType };
    const { id } = await api.read(Made, { method: "post", path: "file_uploads", body });
    const formDataParams = { file: { filename, data } };
    await api.read(Made, { method: "post", path: urlPath`file_uploads/${id}/send`, formDataParams });
    const block = { type: blockTypeOf(write.file), fields: { type: "file_upload", file_upload: { id } }, children: [] };
    return append(context, { ...write, blocks: [block] });
  }

  return {
    async send(write, context) {
      const { target } = write;
      const createPage = async (parent: Details, properties: Details): Promise<string[]> => [
        (await api.write(context, Made, { method: "post", path: "pages", body: { parent, properties } })).id,
      ];
      switch (write.kind) {
        case "createPage": {
          const parent = target === WORKSPACE ? { workspace: true } : { page_id: target };
          return createPage(parent, { title: { title: spansOf(write.title) } });
        }
        case "addRow":
          return createPage({ data_source_id: target }, encodeCells(write.cells));
        case "createDatabase": {
          const properties = Object.fromEntries(write.columns.map((column) => [column.name, encodeColumn(column)]));
          const parent = { type: "page_id", page_id: target };
          const body = { parent, title: spansOf(write.title), initial_data_source: { properties } };
          const made = await api.write(context, DatabaseRecord, { method: "post", path: "databases", body });
          return made.data_sources.map(({ id }) => id);
        }
        case "append":
          return append(context, write);
        case "upload":
          return upload(context, write);
        case "comment":
        case "reply": {
          const place = write.kind === "reply" ? { discussion_id: target } : { parent: { page_id: target } };
          const body = { ...place, rich_text: spansOf(write.text) };
          const { id, discussion_id } = await api.write(context, Comment, { method: "post", path: "comments", body });
          return discussion_id ? [id, discussion_id] : [id];
        }
        default:
          for (const request of await requestsFor(write)) {
            const answer = await api.write(context, Made, request);
            if (write.kind === "archive" && valueAt(answer, "in_trash") === false) {
              throw new ErrandError("rejected", "Notion answered, but left the page out of the trash.");
            }
          }
          return [];
      }
    },

    async shows(write) {
      const get = (path: string): Promise<unknown> => api.read(Made, { method: "get", path });
      if (write.kind === "delete" || write.kind === "archive") {
        const kind = write.kind === "archive" ? "pages" : "blocks";
        const found = await get(urlPath`${kind}/${write.target}`).catch(unless("not_found"));
        return found === undefined || reflects(found, { in_trash: true });
      }
      if (write.kind === "setColumns") {
        const source = await get(urlPath`data_sources/${write.target}`);
        return write.columns.every((each) => reflects(valueAt(source, "properties", each.name), encodeColumn(each)));
      }
      for (const { path, body } of await requestsFor(write)) {
        if (!reflects(await get(path.replace(/\/move$/, "")), body)) return false;
      }
      return true;
    },
  };
}
