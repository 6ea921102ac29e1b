import type { BriefingSection } from "../core/index.ts";
import { mapRuns } from "./reads/status.ts";
import { runLine } from "./running/report.ts";
import type { NotionContext } from "./settings.ts";
import { unfinishedRunIds } from "./store/runs.ts";

export async function briefing(context: NotionContext): Promise<BriefingSection[]> {
  const lines = await mapRuns(context, unfinishedRunIds(context), (run) => runLine(run, context.clock.now()));
  return [{ heading: "Unfinished batches", lines, more: "notion_batch_status" }];
}
