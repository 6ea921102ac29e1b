import { createBreather, type Format, joinParts, listReply, type Reply } from "../../core/index.ts";
import type { Run } from "../model/runs.ts";
import {
  adviceFor,
  endingsOf,
  progressOf,
  resultLine,
  resultWithRows,
  runLine,
  runSummary,
  totalsOf,
} from "../running/report.ts";
import type { NotionContext } from "../settings.ts";
import { latestRunIds, loadRun } from "../store/runs.ts";

export const DEFAULT_RESULTS = 100;
const RUNS_LISTED = 20;

export interface StatusArguments {
  run_id?: number;
  from?: number;
  limit?: number;
  format?: Format;
}

/** One run at a time, since each may have thousands of steps. */
export async function mapRuns<Row>(context: NotionContext, ids: number[], reduce: (run: Run) => Row): Promise<Row[]> {
  const breathe = createBreather(context);
  const rows: Row[] = [];
  for (const id of ids) {
    rows.push(reduce(loadRun(context, id)));
    await breathe();
  }
  return rows;
}

async function listRuns(format: Format, context: NotionContext): Promise<Reply> {
  const ids = latestRunIds(context, RUNS_LISTED + 1);
  const rows = await mapRuns(context, ids.slice(0, RUNS_LISTED), (run) => ({
    line: runLine(run, context.clock.now()),
    item: {
      ...totalsOf(run),
      state: run.state,
      summary: runSummary(run),
      updated_at: new Date(run.updatedAt).toISOString(),
    },
  }));
  return listReply({
    format,
    heading: rows.length > 0 ? "Batches, unfinished ones first:" : "No batch is on record.",
    rows,
    line: ({ line }) => line,
    item: ({ item }) => item,
    after: (shown) => ({ note: shown < ids.length ? "Older ones can be asked for by run_id." : undefined }),
  });
}

export async function batchStatus(
  { run_id, from = 0, limit = DEFAULT_RESULTS, format }: StatusArguments,
  context: NotionContext,
): Promise<Reply> {
  if (!run_id) return listRuns(format, context);
  const run = loadRun(context, run_id);
  const endings = endingsOf(run);
  const due = endings.filter(({ index }) => index >= from);
  const reply = listReply({
    format,
    heading: joinParts([progressOf(run, endings), run.state === "stopped" && run.error, adviceFor(run)], " "),
    rows: due.slice(0, limit).map((ending) => resultWithRows(run, ending)),
    line: (result) => resultLine(result),
    item: (result) => result,
    after(shown) {
      const next = due[shown]?.index;
      return next === undefined ? {} : { note: `${due.length - shown} more: pass from ${next}.`, details: { next } };
    },
  });
  return { ...reply, details: { ...totalsOf(run, endings), state: run.state, ...reply.details } };
}
