import {
  type BriefingSection,
  clip,
  completed,
  type Details,
  type ErrandError,
  failed,
  type Format,
  formatDuration,
  joinParts,
  listReply,
  plural,
  quote,
  type Reply,
  unknownOutcome,
} from "../../core/index.ts";
import { follow } from "../model.ts";
import { summarise } from "../planning/prompt.ts";
import { isInDoubt, isOpen, type Run, type StepRecord } from "../store.ts";

/** Results in the reply to a batch. `notion_batch_status` has the rest. */
const RESULTS_SHOWN = 30;
const MOST_IDS = 100;
const LONGEST_NAME = 100;

const ID_FIELDS = new Set(["id", "discussion_id", "parent_id"]);

interface Result extends Details {
  index: number;
  action: string;
  success: boolean;
  data?: Details;
  error?: string;
}

/** The step at which an unfinished run stands. */
export function nextStep({ steps }: Run): StepRecord | undefined {
  return steps.find(isOpen);
}

function dataOf(template: Details, run: Run): Details {
  const idsIn = (id: string): string[] => follow(id, (position) => run.steps[position]?.made);
  const entries = Object.entries(template).flatMap(([field, value]): [string, unknown][] => {
    if (typeof value === "string") return [[field, ID_FIELDS.has(field) ? idsIn(value)[0] : clip(value, LONGEST_NAME)]];
    if (!Array.isArray(value)) return [[field, value]];
    const ids = (value as string[]).flatMap(idsIn);
    const rest: [string, number][] = ids.length > MOST_IDS ? [[`${field}_not_shown`, ids.length - MOST_IDS]] : [];
    return [[field, ids.slice(0, MOST_IDS)], ...rest];
  });
  return Object.fromEntries(entries);
}

function errorAt(step: StepRecord, { error = "The run was interrupted." }: Run): string {
  return joinParts([step.isSecondPass && "Its relations are not set.", isInDoubt(step) && "In doubt.", error], " ");
}

/** An entry for each operation that has ended or stopped the run. Those not reached have none. */
function resultsOf(run: Run): Result[] {
  const stoppedAt = run.state === "running" ? undefined : nextStep(run);
  const stepsByOperation = Map.groupBy(run.steps, ({ operation }) => operation);
  return run.operations.flatMap(({ action, data: template }, index): Result[] => {
    const steps = stepsByOperation.get(index) ?? [];
    const [open, isBegun] = [steps.filter(isOpen), steps.some(({ status }) => status === "done")];
    const isSkipped = steps.some(({ status }) => status === "skipped");
    if (stoppedAt?.operation === index || isSkipped) {
      const error = stoppedAt?.operation === index ? errorAt(stoppedAt, run) : "Skipped.";
      return [{ index, action, success: false, error, ...(isBegun && { data: dataOf(template, run) }) }];
    }
    if (open.length > 0 && !(isBegun && open.every(({ isSecondPass }) => isSecondPass))) return [];
    const data = { ...dataOf(template, run), ...(open.length > 0 && { relations_pending: true }) };
    return [{ index, action, success: true, data }];
  });
}

function totalsOf(run: Run, results = resultsOf(run)): Record<"run_id" | "total" | "succeeded" | "failed", number> {
  const succeeded = results.filter(({ success }) => success).length;
  return { run_id: run.id, total: run.operations.length, succeeded, failed: results.length - succeeded };
}

function resultLine({ index, action, data = {}, error }: Result): string {
  const { created = [], kept = [] } = data as Record<string, string[] | undefined>;
  const [id, name] = [data.id ?? created[0], data.title ?? data.name] as (string | undefined)[];
  const notes = [
    created.length > 1 && `and ${plural(created.length - 1, "more block")}`,
    kept.length > 0 && `(kept ${plural(kept.length, "block")} with sub-pages)`,
    data.relations_pending === true && "(relations not set yet)",
    error && id && "(partly done)",
    error,
  ];
  return joinParts([`${index} ${action}`, id, name && quote(name, 60), ...notes], " ");
}

export function progressOf(run: Run): string {
  const { total, succeeded, failed: failures } = totalsOf(run);
  const step = nextStep(run);
  const state = {
    running: "is running",
    stopped: step ? `stopped at index ${step.operation}${isInDoubt(step) ? ", which is in doubt" : ""}` : "stopped",
    finished: "finished",
    discarded: "was discarded",
  }[run.state];
  const skipped = run.state === "finished" && failures > 0 ? `, ${failures} skipped` : "";
  return `Run ${run.id} ${state}: ${succeeded} of ${plural(total, "operation")} done${skipped}.`;
}

function adviceFor(run: Run): string | undefined {
  if (run.state !== "stopped") return undefined;
  const resume = `notion_resume_batch with run_id ${run.id}`;
  const status = nextStep(run)?.status;
  if (status === "unclear") return `Ask the person whether Notion has it, then pass their decision to ${resume}.`;
  if (status === "sent") return `Do not submit it again: ${resume} first looks whether it went through.`;
  return `Do not submit it again: ${resume} continues from there, and can skip that operation or discard the rest.`;
}

/** The answer to a call that worked on a run. `stop` is what ended it early. */
export function reportReply(run: Run, stop?: ErrandError): Reply {
  const all = resultsOf(run);
  const step = nextStep(run);
  const results = all.filter(({ index }, at) => at < RESULTS_SHOWN || index === step?.operation);
  const from = all.find((result) => !results.includes(result))?.index;
  const rest = `${all.length - results.length} more results: notion_batch_status with run_id ${run.id}, from ${from}.`;
  const lines = [progressOf(run), stop?.message, adviceFor(run)];
  const listed = results.filter(({ success, data }) => success || data).map(resultLine);
  const text = joinParts([...lines, ...listed, from !== undefined && rest], "\n");
  const details = { ...totalsOf(run, all), results };
  if (!stop) return completed(text, details);
  return step && isInDoubt(step)
    ? unknownOutcome(text, details)
    : { ...failed(stop.code, stop.message, details), text };
}

export function statusReply(run: Run, from: number, limit: number, format: Format): Reply {
  const all = resultsOf(run);
  const due = all.filter(({ index }) => index >= from);
  const reply = listReply({
    format,
    heading: joinParts([progressOf(run), run.state === "stopped" && run.error, adviceFor(run)], " "),
    rows: due.slice(0, limit),
    line: resultLine,
    item: (result) => result,
    after(shown) {
      const next = due[shown]?.index;
      return next === undefined ? {} : { note: `${due.length - shown} more: pass from ${next}.`, details: { next } };
    },
  });
  return { ...reply, details: { ...totalsOf(run, all), state: run.state, ...reply.details } };
}

function runLine(run: Run, now: number): string {
  const age = run.state !== "running" && `${formatDuration(now - run.updatedAt)} ago`;
  return joinParts([progressOf(run).slice(0, -1), age, clip(summarise(run.operations).join("; "), 160)]);
}

export function runsReply(runs: Run[], hasMore: boolean, now: number, format: Format): Reply {
  return listReply({
    format,
    heading: runs.length > 0 ? "Batches, unfinished ones first:" : "No batch is on record.",
    rows: runs,
    line: (run) => runLine(run, now),
    item: (run) => ({ ...totalsOf(run), state: run.state }),
    after: (shown) => ({ note: hasMore || shown < runs.length ? "Older ones can be asked for by run_id." : undefined }),
  });
}

export function unfinishedBatches(runs: Run[], now: number): BriefingSection {
  const lines = runs.map((run) => runLine(run, now));
  return { heading: "Unfinished batches", lines, more: "notion_batch_status" };
}
