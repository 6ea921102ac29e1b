import { type TArray, type TObject, type TOptional, type TString, Type } from "@sinclair/typebox";
import { choice, cursorParameter, formatParameter, limitParameter, toolsFor, unlisted } from "../core/index.ts";
import { describeActions, MAX_OPERATIONS } from "./planning/operations.ts";
import { getDatabase, queryDatabase } from "./reads/database.ts";
import { exportDatabase } from "./reads/export.ts";
import { getPage } from "./reads/page.ts";
import { DEFAULT_LIMIT } from "./reads/paging.ts";
import { search } from "./reads/search.ts";
import { batchStatus, DEFAULT_RESULTS } from "./reads/status.ts";
import { MAX_CONDITIONS } from "./resolve/conditions.ts";
import type { Settings } from "./settings.ts";
import { performBatch, planBatch } from "./writes/batch.ts";
import { DECISIONS, performResumption, planResumption } from "./writes/resume.ts";
import { settleRun } from "./writes/settle.ts";
import { performUndo, planUndo } from "./writes/undo.ts";

const { readTool, localTool, writeTool, inverseTool } = toolsFor<Settings>();

const text = (description: string): TString => Type.String({ maxLength: 2000, description });
const id = text("Id or link");
const runId = Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER });
const paging = { limit: limitParameter(DEFAULT_LIMIT, 100), cursor: cursorParameter, format: formatParameter };
const where = (description: string): TOptional<TArray<TObject>> =>
  Type.Optional(
    Type.Array(Type.Object({ property: Type.Optional(Type.String()) }, { additionalProperties: true }), {
      maxItems: MAX_CONDITIONS,
      description,
    }),
  );

const RESULT = ["index", "action", "success", "data", "error"];
const TOTALS = { run_id: "number", total: "number", succeeded: "number", failed: "number" } as const;
const LISTED = { count: "number", cursor: "string" } as const;

const batchWork = {
  untrusted: true,
  howToCheck: "notion_batch_status shows how far it came, and notion_resume_batch looks before it goes on.",
  irreversible: false as const,
  settle: settleRun,
};

export const tools = [
  writeTool({
    name: "notion_batch",
    description: `Create, change, import or delete Notion pages, blocks, comments, databases and rows, one or thousands at once.
${describeActions()}
Ids may be links. properties are plain values by name (a list also takes {add, remove}), or for a schema {name: {type, options, collection_id}}. where: as in notion_query_database. An operation with ref: "a" is "$ref:a" to others.`,
    keywords:
      "new Notion page, write down, save notes or meeting minutes to Notion, append, edit doc, wiki, add table entry, import spreadsheet or CSV",
    parameters: Type.Object({
      operations: Type.Optional(
        Type.Array(Type.Object({ action: Type.Optional(Type.String()) }, { additionalProperties: true }), {
          maxItems: MAX_OPERATIONS,
          description: "Each an action and its fields",
        }),
      ),
      file: Type.Optional(text("A JSON file of operations, instead")),
      dry_run: Type.Optional(Type.Boolean({ description: "Only check" })),
    }),
    result: { ...TOTALS, results: RESULT, dry_run: "boolean" },
    ...batchWork,
    plan: planBatch,
    perform: performBatch,
  }),

  writeTool({
    name: "notion_resume_batch",
    description: "Continue a Notion batch that stopped or paused, without repeating what it did.",
    parameters: Type.Object({
      run_id: runId,
      decision: Type.Optional(
        choice(DECISIONS, { description: "The person's, about the operation it stopped at. discard drops the rest" }),
      ),
      created_ids: Type.Optional(Type.Array(id, { maxItems: 100, description: "With happened, when asked for" })),
    }),
    result: { ...TOTALS, results: RESULT },
    ...batchWork,
    plan: planResumption,
    perform: performResumption,
  }),

  readTool({
    name: "notion_batch_status",
    description: "Show a Notion batch's results and ids, or without run_id list recent and unfinished batches.",
    parameters: Type.Object({
      run_id: Type.Optional(runId),
      from: Type.Optional(Type.Integer({ minimum: 0, description: "First index to show" })),
      limit: limitParameter(DEFAULT_RESULTS, 500),
      format: formatParameter,
    }),
    result: {
      ...TOTALS,
      state: "string",
      count: "number",
      next: "number",
      items: [...RESULT, ...Object.keys(TOTALS), "state", "summary", "updated_at"],
    },
    untrusted: true,
    run: batchStatus,
  }),

  readTool({
    name: "notion_search",
    description: "Find Notion pages and databases by title, or by their text, with their ids.",
    keywords: "look up a document, doc, note, wiki",
    parameters: Type.Object({
      query: Type.Optional(text("Default: everything")),
      inside: Type.Optional(text("A page or database, to search the text under it")),
      in_trash: Type.Optional(Type.Boolean({ description: "Search the trash instead" })),
      ...paging,
    }),
    result: { ...LISTED, items: ["id", "type", "title", "in_trash", "excerpt"] },
    untrusted: true,
    run: search,
  }),

  readTool({
    name: "notion_get_page",
    description: "Read a Notion page, row or block: its properties, and its text with each block's id.",
    keywords: "open or summarize a document, doc, note, wiki",
    parameters: Type.Object({
      page_id: id,
      markdown: Type.Optional(Type.Boolean({ description: "The whole text instead, to rewrite" })),
      comments: Type.Optional(Type.Boolean({ description: "Its comments instead, with discussion ids" })),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    result: {
      ...LISTED,
      items: [
        "id",
        "type",
        "text",
        "markdown",
        "checked",
        "depth",
        "children",
        "discussion_id",
        "author",
        "created_at",
      ],
    },
    untrusted: true,
    run: getPage,
  }),

  readTool({
    name: "notion_get_database",
    description: "Show a Notion database's properties, with their types and options.",
    parameters: Type.Object({
      database_id: id,
      views: Type.Optional(Type.Boolean({ description: "Its views and templates instead" })),
      cursor: unlisted(text("From the last reply")),
      format: formatParameter,
    }),
    result: { ...LISTED, items: ["name", "type", "options", "related", "format", "link"] },
    untrusted: true,
    run: getDatabase,
  }),

  readTool({
    name: "notion_query_database",
    description: "List, count or add up the rows of a Notion database.",
    keywords: "total, how many, how much, filter table entries, expenses",
    parameters: Type.Object({
      database_id: id,
      where: where(
        "{property, is, value}; all must hold. is: Notion's operator, such as equals, does_not_equal, contains, before, on_or_after, greater_than, is_empty. value: plain, such as today, me or a name; a list means any",
      ),
      search: Type.Optional(text("Words of the title")),
      sum: Type.Optional(text("A property to total over all matches, with their count")),
      group_by: Type.Optional(text('A property to count and sum by, or such as "Due by month"')),
      property: Type.Optional(text("Only rows where this property…")),
      equals: Type.Optional(text("…is or includes this")),
      sort: Type.Optional(text("A property")),
      descending: Type.Optional(Type.Boolean()),
      ...paging,
    }),
    aliases: { query: "search" },
    result: {
      ...LISTED,
      total: "number",
      sum: "number",
      items: ["id", "title", "properties", "group", "count", "sum"],
    },
    untrusted: true,
    run: queryDatabase,
  }),

  localTool({
    name: "notion_export_database",
    description: "Save the rows of a Notion database as a CSV file that Excel opens.",
    keywords: "download table, spreadsheet, backup",
    parameters: Type.Object({
      database_id: id,
      file: text("A new .csv in the workspace"),
      where: where("As in notion_query_database"),
    }),
    result: { file: "string", count: "number" },
    untrusted: true,
    run: exportDatabase,
  }),
];

export const inverses = [inverseTool({ name: "notion_undo_run", ...batchWork, plan: planUndo, perform: performUndo })];
