import type { BriefingSection } from "../core/index.ts";
import { lockLine } from "./format.ts";
import { glanceAt } from "./reads/listen.ts";
import type { CloudPhoneContext } from "./settings.ts";
import { heldLocks } from "./store/locks.ts";
import { unfinishedTasks } from "./store/tasks.ts";

const MAX_GLANCES = 10;

export async function briefing(context: CloudPhoneContext): Promise<BriefingSection[]> {
  const lines = heldLocks(context).map((lock) => lockLine(lock, context.clock.now()));
  return [{ heading: "Phone tasks with no result yet", lines, more: "cloudphone_task_result" }];
}

export function updateOutcomes(context: CloudPhoneContext): Promise<void> {
  return glanceAt(context, unfinishedTasks(context, MAX_GLANCES));
}
