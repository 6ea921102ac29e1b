import {
  clip,
  completed,
  type Details,
  type ErrandError,
  failed,
  formatDuration,
  joinParts,
  listSome,
  plural,
  quote,
  type Reply,
  running,
  unknownOutcome,
} from "../../core/index.ts";
import { follow } from "../model/changes.ts";
import { linkTo } from "../model/ids.ts";
import {
  isInDoubt,
  isOpen,
  isPaused,
  nextStep,
  type OperationSummary,
  type Run,
  type StepRecord,
} from "../model/runs.ts";
import { summarise } from "../planning/prompt.ts";

/** Results in the reply to a batch. `notion_batch_status` has the rest. */
const RESULTS_SHOWN = 30;
/** With more results than this, their links are only in the details. */
const MAX_LINKED = 10;
const MAX_IDS = 100;
const MAX_NAME_LENGTH = 100;
const MAX_NOTE_LENGTH = 1000;

const ID_FIELDS = new Set(["id", "discussion_id", "parent_id"]);
const MAKES_A_PAGE = new Set(["page.create", "page.duplicate", "database.add-row"]);

export interface OperationResult extends Details {
  index: number;
  action: string;
  success: boolean;
  data?: Details;
  error?: string;
}

/** How an operation has ended, or stopped the run. */
export interface Ending {
  index: number;
  error?: string;
  steps: StepRecord[];
}

function isDone({ status }: StepRecord): boolean {
  return status === "done";
}

function someIds(field: string, ids: string[]): [string, unknown][] {
  const rest: [string, number][] = ids.length > MAX_IDS ? [[`${field}_not_shown`, ids.length - MAX_IDS]] : [];
  return [[field, ids.slice(0, MAX_IDS)], ...rest];
}

function dataOf({ action, data: template }: OperationSummary, run: Run): Details {
  const idsIn = (id: string): string[] => follow(id, (position) => run.steps[position]?.made);
  const entries = Object.entries(template).flatMap(([field, value]): [string, unknown][] => {
    if (typeof value === "string")
      return [
        [
          field,
          ID_FIELDS.has(field) ? idsIn(value)[0] : clip(value, field === "note" ? MAX_NOTE_LENGTH : MAX_NAME_LENGTH),
        ],
      ];
    if (!Array.isArray(value)) return [[field, value]];
    return someIds(field, (value as string[]).flatMap(idsIn));
  });
  const data = Object.fromEntries(entries);
  return MAKES_A_PAGE.has(action) && typeof data.id === "string" ? { ...data, url: linkTo(data.id) } : data;
}

function errorAt(step: StepRecord, { error = "The run was interrupted." }: Run): string {
  return joinParts([step.isSecondPass && "Its relations are not set.", isInDoubt(step) && "In doubt.", error], " ");
}

/** Operations that were not reached have none, and nor has one at which the run is only paused. */
export function endingsOf(run: Run): Ending[] {
  const stoppedAt = run.state === "running" || isPaused(run) ? undefined : nextStep(run);
  const stepsByOperation = Map.groupBy(run.steps, ({ operation }) => operation);
  return run.operations.flatMap(({ rows }, index): Ending[] => {
    const steps = stepsByOperation.get(index) ?? [];
    if (stoppedAt?.operation === index) return [{ index, steps, error: errorAt(stoppedAt, run) }];
    const skipped = steps.filter(({ status }) => status === "skipped").length;
    if (skipped > 0)
      return [{ index, steps, error: rows === undefined ? "Skipped." : `Skipped ${plural(skipped, "row")}.` }];
    const open = steps.filter(isOpen);
    const hasEnded = open.length === 0 || (steps.some(isDone) && open.every(({ isSecondPass }) => isSecondPass));
    return hasEnded ? [{ index, steps }] : [];
  });
}

export function resultOf(run: Run, { index, steps, error }: Ending): OperationResult {
  const summary = run.operations[index] ?? { action: "", place: "", data: {} };
  const { action, rows } = summary;
  if (error === undefined) {
    const data = { ...dataOf(summary, run), ...(steps.some(isOpen) && { relations_pending: true }) };
    return { index, action, success: true, data };
  }
  const done = steps.filter(isDone).length;
  // The counts of an operation on many rows are what was planned, and would claim too much.
  const data = rows === undefined ? dataOf(summary, run) : { id: dataOf(summary, run).id, rows_done: done };
  return { index, action, success: false, error, ...(done > 0 && { data }) };
}

/** The result with the ids of the rows that an import has added, in the order of its file. */
export function resultWithRows(run: Run, ending: Ending): OperationResult {
  const result = resultOf(run, ending);
  const ids = result.action === "database.import" ? ending.steps.flatMap(({ made }) => made ?? []) : [];
  return ids.length > 0
    ? { ...result, data: { ...result.data, ...Object.fromEntries(someIds("added_ids", ids)) } }
    : result;
}

export function totalsOf(
  run: Run,
  endings = endingsOf(run),
): Record<"run_id" | "total" | "succeeded" | "failed", number> {
  const succeeded = endings.filter(({ error }) => error === undefined).length;
  return { run_id: run.id, total: run.operations.length, succeeded, failed: endings.length - succeeded };
}

export function resultLine({ index, action, data = {}, error }: OperationResult, isLinked = false): string {
  const { created = [], kept = [], added_ids: added = [] } = data as Record<string, string[] | undefined>;
  const { duplicate_titles: duplicates = 0, added_ids_not_shown: unlisted = 0 } = data as Record<
    string,
    number | undefined
  >;
  const [id, name, url] = [data.id ?? created[0], data.title ?? data.name, data.url] as (string | undefined)[];
  const counts = ["added", "updated", "unchanged", "replaced", "blocks_changed", "blocks_added", "blocks_removed"].map(
    (field) => typeof data[field] === "number" && `${data[field]} ${field.replace("_", " ")}`,
  );
  const notes = [
    isLinked && url,
    joinParts(counts, ", "),
    duplicates > 0 &&
      `(the database already had ${duplicates} of these titles, and now has them again, as no key was given)`,
    added.length > 0 && `(new rows: ${added.join(", ")})`,
    unlisted > 0 && `(notion_query_database lists the other ${unlisted})`,
    created.length > 1 && `and ${plural(created.length - 1, "more block")}`,
    kept.length > 0 &&
      `(kept ${plural(kept.length, "block")} with sub-pages or files, or unreadable, or changed since the prompt)`,
    typeof data.note === "string" && `(${data.note})`,
    data.relations_pending === true && "(relations not set yet)",
    error && id && "(partly done)",
    error,
  ];
  return joinParts([`${index} ${action}`, id, name && quote(name, 60), ...notes], " ");
}

/** Such as `312 of 4000 rows`, for the operations on many rows. */
function rowsDone({ operations, steps }: Run): string | undefined {
  const rows = steps.filter(
    ({ operation, isSecondPass }) => operations[operation]?.rows !== undefined && !isSecondPass,
  );
  return rows.length > 0 ? `${rows.filter(isDone).length} of ${plural(rows.length, "row")}` : undefined;
}

/** For the chat, while it works. */
export function progressLine(
  { id, operations, steps }: Run,
  { operation, position, isSecondPass }: StepRecord,
): string {
  const rows = operations[operation]?.rows;
  const row = rows && `row ${position - steps.findIndex((step) => step.operation === operation) + 1} of ${rows}`;
  const doing = `${isSecondPass ? "setting relations for operation" : "operation"} ${operation + 1} of ${operations.length}`;
  return `Notion run ${id}: ${joinParts([!(row && operations.length === 1) && doing, row || undefined], ", ")}.`;
}

export function progressOf(run: Run, endings = endingsOf(run)): string {
  const { total, succeeded, failed: failures } = totalsOf(run, endings);
  const step = nextStep(run);
  const where = step ? ` at index ${step.operation}${isInDoubt(step) ? ", which is in doubt" : ""}` : "";
  const state = {
    running: "is running",
    stopped: `${isPaused(run) ? "paused" : "stopped"}${where}`,
    finished: "finished",
    discarded: "was discarded",
  }[run.state];
  const skipped = run.state === "finished" && failures > 0 ? `, ${failures} skipped` : "";
  const rows = rowsDone(run);
  const name = run.undoes === null ? `Run ${run.id}` : `Run ${run.id}, the undo of run ${run.undoes},`;
  return `${name} ${state}: ${succeeded} of ${plural(total, "operation")} done${skipped}${rows ? ` (${rows})` : ""}.`;
}

export function adviceFor(run: Run): string | undefined {
  if (run.state !== "stopped") return undefined;
  const resume = `notion_resume_batch with run_id ${run.id}`;
  const status = nextStep(run)?.status;
  if (isPaused(run)) return `Do not submit it again: ${resume} goes on from there, and needs no new approval.`;
  if (run.halt === "stopped") return `Leave it unless the person asks to go on: then use ${resume}.`;
  if (status === "unclear") return `Ask the person whether Notion has it, then pass their decision to ${resume}.`;
  if (status === "sent") return `Do not submit it again: ${resume} first looks whether it went through.`;
  return `Do not submit it again: ${resume} continues from there, and can skip that operation or discard the rest.`;
}

export function staysLine(stays: string[], shown: number): string | undefined {
  return stays.length > 0 ? `Left as it is: ${listSome(stays, shown)}.` : undefined;
}

/** The answer to a call that worked on a run. `stop` is what ended it early, and `advice` what to do next. */
export function reportReply(run: Run, stop?: ErrandError, advice = adviceFor(run)): Reply {
  const endings = endingsOf(run);
  const step = nextStep(run);
  const isShown = ({ index }: Ending, at: number): boolean => at < RESULTS_SHOWN || index === step?.operation;
  const results = endings.filter(isShown).map((ending) => resultOf(run, ending));
  const from = endings.find((ending, at) => !isShown(ending, at))?.index;
  const rest = `${endings.length - results.length} more results: notion_batch_status with run_id ${run.id}, from ${from}.`;
  const listed = results
    .filter(({ success, data }) => success || data)
    .map((each) => resultLine(each, results.length <= MAX_LINKED));
  const notes = run.steps.flatMap(({ note }) => note ?? []);
  const body =
    run.undoes === null ? [...listed, from !== undefined && rest] : [runSummary(run), staysLine(notes, RESULTS_SHOWN)];
  const text = joinParts([progressOf(run, endings), stop?.message, advice, ...body], "\n");
  const details = { ...totalsOf(run, endings), results, ...(notes.length > 0 && { partial: true }) };
  if (!stop) return completed(text, details);
  if (step && isInDoubt(step)) return unknownOutcome(text, details);
  if (isPaused(run)) return { ...running(text, { ...details, partial: true }), recordAs: "partial" };
  return { ...failed(stop.code, stop.message, details), text };
}

export function runLine(run: Run, now: number): string {
  const age = run.state !== "running" && `${formatDuration(Math.max(now - run.updatedAt, 0))} ago`;
  return joinParts([progressOf(run).slice(0, -1), age, runSummary(run)]);
}

export function runSummary({ operations }: Run): string {
  return clip(summarise(operations).join("; "), 160);
}
