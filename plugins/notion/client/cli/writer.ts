import { randomUUID } from "node:crypto";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Type } from "@sinclair/typebox";
import {
  type Details,
  expectShape,
  fingerprint,
  readApprovedFile,
  unless,
  valueAt,
  withPrivateFolder,
} from "../../../core/index.ts";
import { PRIVATE_TYPES, toPrivate } from "../../content/private-format.ts";
import { isCreation, WORKSPACE, type Write } from "../../model/changes.ts";
import { type Cell, cellNamed, type Column, isSameValue } from "../../model/records.ts";
import { MAX_UPLOAD_BYTES, needsApi, type Reader, type Writer } from "../backend.ts";
import type { Cli } from "./client.ts";

const Made = Type.Object({ id: Type.String(), discussion_id: Type.Optional(Type.String()) });
const Appended = Type.Object({ created: Type.Array(Type.String(), { minItems: 1 }) });

function valuesOf(cells: Cell[]): Details {
  return Object.fromEntries(cells.map(({ name, value }) => [name, value]));
}

function schemaOf(columns: Column[]): Details {
  const entries = columns.map(({ name, type, formerName, options, colors = {}, related, config = {} }) => {
    const definition = {
      name,
      type: PRIVATE_TYPES.get(type) ?? type,
      options: options?.map((value) => ({ id: fingerprint(value).slice(0, 8), value, color: valueAt(colors, value) })),
      collection_id: related,
      relation_property: config.relation_property_name,
      target_property: config.rollup_property_name,
    };
    // The key of a new property becomes its id, which the program matches before any name. So it must be no name.
    return [type === "title" ? "title" : (formerName ?? randomUUID().slice(0, 8)), definition] as const;
  });
  return Object.fromEntries(entries);
}

/** Markdown is never passed on: the program would upload any file that it names, even inside a code fence. */
function operationFor(write: Write): Details & { action: string } {
  const { target } = write;
  const place = { after: valueAt(write, "after"), before: valueAt(write, "before") };
  switch (write.kind) {
    case "createPage":
      return { action: "page.create", title: write.title, parent: target === WORKSPACE ? undefined : target };
    case "createDatabase":
      return { action: "database.create", parent: target, title: write.title, properties: schemaOf(write.columns) };
    case "addRow": {
      const properties = valuesOf(write.cells.filter(({ type }) => type !== "title"));
      return { action: "database.add-row", database_id: target, title: write.title, properties };
    }
    case "append":
      return { action: "block.append", parent_id: target, content: write.blocks.map(toPrivate), ...place };
    case "upload":
      return { action: "block.upload", parent_id: target, ...place };
    case "comment":
      return { action: "comment.create", page: target, text: write.text };
    case "reply":
      return { action: "comment.create", discussion: target, text: write.text };
    case "updatePage":
      return { action: "page.update", page_id: target, title: write.title, icon: write.icon };
    case "updateRow":
      return { action: "database.update-row", row_id: target, properties: valuesOf(write.cells) };
    case "updateBlock":
      return { action: "block.update", block_id: target, content: write.fields };
    case "renameDatabase":
      return { action: "database.update", database_id: target, title: write.title };
    case "setColumns":
      return { action: "database.update", database_id: target, properties: schemaOf(write.columns) };
    case "dropColumn":
      return { action: "database.delete-property", database_id: target, property: write.name };
    case "archive":
      return { action: "page.archive", page_id: target };
    case "delete":
      return { action: "block.delete", block_id: target };
    case "move":
      return { action: "block.move", block_id: target, parent_id: write.parent, ...place };
    default:
      return needsApi();
  }
}

function idsIn(data: unknown, write: Write): string[] {
  if (write.kind === "append") return expectShape(Appended, data, "vibe-notion").created;
  if (!isCreation(write)) return [];
  const { id, discussion_id } = expectShape(Made, data, "vibe-notion");
  return discussion_id ? [id, discussion_id] : [id];
}

export function cliWriter(cli: Cli, read: Reader): Writer {
  return {
    async send(write, context) {
      if (write.kind !== "upload") return idsIn(await cli.write(context, operationFor(write)), write);
      // The program gets a copy of the approved bytes, so the path cannot change under it.
      return withPrivateFolder(async (folder) => {
        const file = join(folder, write.file.name);
        await writeFile(file, await readApprovedFile(context, write.file, MAX_UPLOAD_BYTES), { mode: 0o600 });
        return idsIn(await cli.write(context, { ...operationFor(write), file }), write);
      });
    },

    async shows(write) {
      const { target } = write;
      switch (write.kind) {
        case "archive":
        case "delete":
          return (await read.block(target).catch(unless("not_found"))) === undefined;
        case "updatePage":
          return write.icon === undefined && (await read.block(target)).text === write.title;
        case "updateRow": {
          const row = await read.page(target);
          return write.cells.every(({ name, value }) => isSameValue(cellNamed(row, name)?.value ?? null, value));
        }
        case "renameDatabase":
          return (await read.database(target)).title === write.title;
        case "dropColumn":
          return (await read.database(target)).columns.every(({ name }) => name !== write.name);
        case "setColumns": {
          const outline = ({ name, type, options = [], related }: Column): string =>
            fingerprint([name, type, options, related]);
          const held = (await read.database(target)).columns.map(outline);
          return write.columns.every((column) => held.includes(outline(column)));
        }
        default:
          // The program shows neither a block's formatting nor its place. Setting either twice changes nothing.
          return false;
      }
    },
  };
}
