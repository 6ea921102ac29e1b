import { head, plural, type Prompt, type PromptLine } from "../../../core/index.ts";
import { taskPromptLine } from "../../format/tasks.ts";
import { describeRecurrence } from "../../format/values.ts";
import { COMPLETED, isCompleted, type Task } from "../../model/task.ts";
import { type PlannedChange, promptLines } from "../changes/kinds.ts";

/** A reply may show no more of a description than this. */
const MIN_CUT_DESCRIPTION_LENGTH = 2000;
const SAMPLE_LENGTH = 100;

export interface PlannedTask {
  task: Task;
  changes: PlannedChange[];
  inPlace: PlannedChange[];
  completesOccurrence: boolean;
}

function verbFor(planned: PlannedTask[]): string {
  const isOnly = (test: (status: unknown, task: Task) => boolean): boolean =>
    planned.every(({ task, changes }) => changes.every(({ field, sent }) => field === "status" && test(sent, task)));
  if (isOnly((status) => status === COMPLETED)) return "Complete";
  return isOnly((status, task) => status === 0 && isCompleted(task)) ? "Reopen" : "Change";
}

function linesOf(label: string, { task, completesOccurrence }: PlannedTask, changes: PlannedChange[]): PromptLine[] {
  const rule = completesOccurrence && task.recurrence ? [`It repeats ${describeRecurrence(task.recurrence)}.`] : [];
  return [taskPromptLine(label, task), ...changes.flatMap(promptLines), ...rule];
}

/** Every task with its changes. What is the same for all of them is said once, first. */
export function updatePrompt(all: PlannedTask[]): Prompt {
  const planned = all.filter(({ changes }) => changes.length > 0);
  const [first] = planned;
  const verb = verbFor(planned);
  if (first && all.length === 1) return { title: `${verb} a Quire task`, lines: linesOf("Task", first, first.changes) };

  const keyOf = ({ line, before }: PlannedChange): string => `${line} ${before}`;
  const keysOfEach = planned.map(({ changes }) => new Set(changes.map(keyOf)));
  const shared = (first?.changes ?? []).filter((change) => keysOfEach.every((keys) => keys.has(keyOf(change))));
  const sharedKeys = new Set(shared.map(keyOf));
  const ownLines = (one: PlannedTask): PromptLine[] => {
    const own = one.changes.filter((change) => !sharedKeys.has(keyOf(change)));
    return linesOf("", one, own);
  };
  const untouched = all.length - planned.length;
  return {
    title: `${verb} ${plural(planned.length, "Quire task")}`,
    lines: [
      ...(shared.length > 0 ? ["For each of them:", ...shared.flatMap(promptLines), "The tasks:"] : []),
      ...planned.flatMap(ownLines),
      ...(untouched > 0 ? [`Left as they are, being already so: ${untouched}.`] : []),
    ],
  };
}

/** A new description that has the start of a long one but not its end was likely made from a reply that cut it. */
export function cutDescriptionWarning(planned: PlannedTask[]): string | undefined {
  const losesEnd = ({ task: { description }, changes }: PlannedTask): boolean => {
    const text = changes.find(({ field, isAppend }) => field === "description" && !isAppend)?.sent;
    if (typeof text !== "string" || description.length < MIN_CUT_DESCRIPTION_LENGTH) return false;
    return text.includes(head(description, SAMPLE_LENGTH)) && !text.includes(description.trim().slice(-SAMPLE_LENGTH));
  };
  return planned.some(losesEnd) ? "The new description lacks the end of the present one." : undefined;
}
