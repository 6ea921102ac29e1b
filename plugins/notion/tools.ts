import { Type } from "@sinclair/typebox";
import { choice, cursorParameter, formatParameter, limitParameter, toolsFor } from "../core/index.ts";
import { describeActions, MOST_OPERATIONS } from "./planning/operations.ts";
import { getDatabase, getPage, queryDatabase, search, USUAL_LIMIT } from "./reads.ts";
import { runsReply, statusReply } from "./running/report.ts";
import type { Settings } from "./settings.ts";
import { findRun, latestRuns } from "./store.ts";
import { performBatch, planBatch } from "./writes/batch.ts";
import { DECISIONS, performResumption, planResumption } from "./writes/resume.ts";

const { readTool, writeTool } = toolsFor<Settings>();

const USUAL_RESULTS = 100;
const RUNS_LISTED = 20;

const id = Type.String({ maxLength: 2000, description: "Id or link" });
const runId = Type.Integer({ minimum: 1, maximum: Number.MAX_SAFE_INTEGER });
const text = (description: string): ReturnType<typeof Type.String> => Type.String({ maxLength: 2000, description });
const paging = { limit: limitParameter(USUAL_LIMIT, 100), cursor: cursorParameter, format: formatParameter };

const howToCheck = "notion_batch_status shows how far it came, and notion_resume_batch looks before it goes on.";

export const tools = [
  writeTool({
    name: "notion_batch",
    description: `Create, change or delete Notion pages, blocks, comments, databases and rows, one or thousands at once.
${describeActions()}
Ids may be links. properties are plain values by name, or for a schema {name: {type, options, collection_id}}. An operation with ref: "a" is "$ref:a" to others.`,
    parameters: Type.Object({
      operations: Type.Optional(
        Type.Array(Type.Object({ action: Type.Optional(Type.String()) }, { additionalProperties: true }), {
          maxItems: MOST_OPERATIONS,
        }),
      ),
      file: Type.Optional(text("A JSON file of operations, instead")),
      dry_run: Type.Optional(Type.Boolean({ description: "Only check" })),
    }),
    untrusted: true,
    howToCheck,
    plan: planBatch,
    perform: performBatch,
  }),

  writeTool({
    name: "notion_resume_batch",
    description: "Continue a Notion batch that stopped, without repeating what it did.",
    parameters: Type.Object({
      run_id: runId,
      decision: Type.Optional(
        choice(DECISIONS, { description: "The person's, about the operation it stopped at. discard drops the rest" }),
      ),
      created_ids: Type.Optional(Type.Array(id, { maxItems: 100, description: "With happened, when asked for" })),
    }),
    untrusted: true,
    howToCheck,
    plan: planResumption,
    perform: performResumption,
  }),

  readTool({
    name: "notion_batch_status",
    description: "Show a Notion batch's results and ids, or without run_id list recent and unfinished batches.",
    parameters: Type.Object({
      run_id: Type.Optional(runId),
      from: Type.Optional(Type.Integer({ minimum: 0, description: "First index to show" })),
      limit: limitParameter(USUAL_RESULTS, 500),
      format: formatParameter,
    }),
    untrusted: true,
    run({ run_id, from = 0, limit = USUAL_RESULTS, format }, context) {
      if (run_id) return statusReply(findRun(context, run_id), from, limit, format);
      const runs = latestRuns(context, RUNS_LISTED + 1);
      return runsReply(runs.slice(0, RUNS_LISTED), runs.length > RUNS_LISTED, context.clock.now(), format);
    },
  }),

  readTool({
    name: "notion_search",
    description: "Find Notion pages and databases by title, with their ids.",
    parameters: Type.Object({ query: Type.Optional(text("Default: everything")), ...paging }),
    untrusted: true,
    run: search,
  }),

  readTool({
    name: "notion_get_page",
    description: "Read a Notion page, row or block: its properties, and its text with each block's id.",
    parameters: Type.Object({ page_id: id, cursor: cursorParameter, format: formatParameter }),
    untrusted: true,
    run: getPage,
  }),

  readTool({
    name: "notion_get_database",
    description: "Show a Notion database's properties, with their types and options.",
    parameters: Type.Object({ database_id: id, format: formatParameter }),
    untrusted: true,
    run: getDatabase,
  }),

  readTool({
    name: "notion_query_database",
    description: "List the rows of a Notion database, with their ids and values.",
    parameters: Type.Object({
      database_id: id,
      search: Type.Optional(text("Part of the title")),
      property: Type.Optional(text("Only rows where this property…")),
      equals: Type.Optional(text("…is or includes this")),
      sort: Type.Optional(text("A property")),
      descending: Type.Optional(Type.Boolean()),
      ...paging,
    }),
    untrusted: true,
    run: queryDatabase,
  }),
];
