import { plural, type Prompt, type PromptLine } from "../../../core/index.ts";
import { fieldNames, ownLines, particulars, promptLines, sharedLine } from "../../format/changes.ts";
import { listPrompt, taskPromptLine } from "../../format/prompts.ts";
import { describeRecurrence } from "../../format/values.ts";
import type { Change } from "../../model/change.ts";
import { COMPLETED, isCompleted } from "../../model/task.ts";
import { hasWork, type PlannedTask } from "./batch.ts";

function verbFor(planned: PlannedTask[]): "Complete" | "Reopen" | "Change" {
  if (!planned.every(({ changes }) => changes.every(({ field }) => field === "status"))) return "Change";
  if (planned.every(({ changes }) => changes[0]?.sent === COMPLETED)) return "Complete";
  return planned.every(({ task }) => isCompleted(task)) ? "Reopen" : "Change";
}

function remarksOn({ task, completesOccurrence }: PlannedTask): string[] {
  if (!completesOccurrence || !task.recurrence) return [];
  const doubt = task.due ? "" : ", but has no due date, so Quire may make no next occurrence";
  return [`It repeats ${describeRecurrence(task.recurrence)}${doubt}.`];
}

/** What is asked of all once, and then each task with what sets it apart. */
export function updatePrompt(all: PlannedTask[], notes: string[]): Prompt {
  const planned = all.filter(hasWork);
  const verb = verbFor(planned);
  const closing = [
    ...planned.flatMap(({ copy }) => (copy ? taskPromptLine("Deletes the next occurrence", copy) : [])),
    ...notes,
  ];
  const linesOf = (label: string, one: PlannedTask): PromptLine[] => [
    taskPromptLine(label, one.task),
    ...one.changes.flatMap(promptLines),
    ...remarksOn(one),
  ];
  const [first, ...others] = planned;
  if (first && others.length === 0)
    return { title: `${verb} a Quire task`, lines: [...linesOf("Task", first), ...closing] };

  const title = `${verb} ${plural(planned.length, "Quire task")}`;
  const keyOf = (line: PromptLine): string => JSON.stringify(line);
  const askedOfEach = planned.map(
    ({ changes, inPlace }) => new Set([...changes, ...inPlace].map((change) => keyOf(sharedLine(change)))),
  );
  const asked = new Map(planned.flatMap(({ changes }) => changes.map(sharedLine)).map((line) => [keyOf(line), line]));
  const shared = new Map([...asked].filter(([key]) => askedOfEach.every((keys) => keys.has(key))));
  const isShared = (change: Change): boolean => shared.has(keyOf(sharedLine(change)));
  const tasks = planned.map(({ task, changes, completesOccurrence }) => {
    const details = changes.flatMap((change) => {
      if (!isShared(change)) return particulars(change);
      return verb === "Change" ? ownLines(change) : [];
    });
    return { ...task, details: completesOccurrence ? [...details, "repeats"] : details };
  });
  const differing = planned.flatMap(({ changes }) => changes.filter((change) => !isShared(change)));
  const gist = differing.length > 0 ? [`Each has its own change to: ${fieldNames(differing)}`] : [];
  return listPrompt(title, verb === "Complete" ? [] : [...shared.values()], tasks, closing, gist);
}
