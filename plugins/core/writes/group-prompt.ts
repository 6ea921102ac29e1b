// One prompt for all the steps of a call. However little room there is, it accounts for every one of them.
import { invalidInput } from "../replies/errors.ts";
import type { Reply } from "../replies/reply.ts";
import type { Group, Prompt, PromptLine } from "../service/tool.ts";
import { clip, joinParts, plural } from "../text/text.ts";
import type { PlannedWrite } from "./plan.ts";
import { fitsPrompt } from "./prompt.ts";
import { nameSteps } from "./step-names.ts";

const NO_UNDO = { en: "This cannot be undone.", zh: "此操作无法撤销。" };

const MAX_NOTES_LENGTH = 120;
const LABEL = /^[^:“]{1,30}: /;
/** How much of each name a summary tries to show. */
const LENGTHS = [120, 80, 60, 45, 32, 24, 18, 13, 9];

interface NumberedPrompt extends Prompt {
  number: number;
}

function spelled(line: PromptLine): string {
  return typeof line === "string" ? line : `${line.label}: “${line.text}”`;
}

function kindOf(steps: NumberedPrompt[]): string {
  return `${steps[0]?.title}${steps.length > 1 ? ` ×${steps.length}` : ""}`;
}

/** Not "1.", which Markdown would take for a list, and number in its own way. */
function headingOf(steps: NumberedPrompt[]): string {
  return `${nameSteps(steps.map(({ number }) => number))}: ${kindOf(steps)}`;
}

function* everyLine(steps: NumberedPrompt[]): Generator<PromptLine> {
  for (const step of steps) {
    yield headingOf([step]);
    yield* step.inFull?.() ?? step.lines;
  }
}

/** Just enough of a line to tell one step from the next. */
function shortened(line: PromptLine, length: number): string {
  return typeof line === "string" ? clip(line.replace(LABEL, ""), length) : `“${clip(line.text, length)}”`;
}

/** What steps of one kind share, once, and then what sets each apart, cut to this length. */
function condensed(steps: NumberedPrompt[], length: number): string[] {
  const all = steps.map(({ lines }) => new Set(lines.map(spelled)));
  const isShared = (line: PromptLine): boolean => all.every((lines) => lines.has(spelled(line)));
  const shared = (steps[0]?.lines ?? []).filter(isShared).map((line) => clip(spelled(line), 3 * length));
  const own = steps.map(({ lines }) =>
    lines
      .filter((line) => !isShared(line))
      .map((line) => shortened(line, length))
      .join(" "),
  );
  return [...shared, joinParts(own, "; ")].filter(Boolean);
}

/** Ever shorter ways to list the steps, down to their kinds alone. */
function summaries(kinds: NumberedPrompt[][]): string[][] {
  return [
    ...LENGTHS.map((length) => kinds.flatMap((kind) => [headingOf(kind), ...condensed(kind, length)])),
    kinds.map(headingOf),
    kinds.map(kindOf),
  ];
}

function listSteps(
  steps: NumberedPrompt[],
  notes: string[],
  frame: Omit<Prompt, "lines">,
  warning: string | undefined,
): Prompt {
  const inFull = function* (): Generator<PromptLine> {
    yield* everyLine(steps);
    yield* notes;
  };
  if (fitsPrompt(inFull(), { warning, closing: frame.closing })) return { ...frame, lines: [...inFull()] };
  const remarks = notes.length > 0 ? [clip(notes.join(" "), MAX_NOTES_LENGTH)] : [];
  const kinds = [...Map.groupBy(steps, ({ title }) => title).values()];
  const lines = summaries(kinds)
    .map((summary) => [...summary, ...remarks])
    .find((each) => fitsPrompt(each, { warning, closing: frame.closing, isSummary: true }));
  if (lines) return { ...frame, lines, inFull };
  throw invalidInput(
    "Nothing was done: these are too many different kinds of write for one prompt to name. Split them in two.",
  );
}

export function promptFor(
  plans: (PlannedWrite | Reply)[],
  group: Pick<Group, "notes" | "caption">,
  isUndo: boolean,
  warning: string | undefined,
): Prompt {
  const notes = [group.caption ?? [], group.notes ?? []].flat();
  const steps = plans.map((planned, index): NumberedPrompt => {
    const prompt = "plan" in planned ? planned.plan.prompt : { title: "No change", lines: [planned.text] };
    return { ...prompt, number: index + 1 };
  });
  const final = plans.flatMap((planned, index) =>
    "intent" in planned && planned.intent.irreversible ? index + 1 : [],
  );
  const [first] = steps;
  if (first && steps.length === 1) {
    const { title, lines, inFull, language = "en" } = first;
    return {
      ...first,
      title: isUndo ? `Undo: ${title}` : title,
      lines: [...notes, ...lines],
      inFull: inFull && (() => [notes, inFull()].values().flatMap((part) => part)),
      closing: final.length > 0 ? NO_UNDO[language] : undefined,
    };
  }
  const frame = {
    title: isUndo ? `Undo ${plural(steps.length, "write")}` : `Do ${plural(steps.length, "step")}, in order`,
    critical: steps.some(({ critical }) => critical),
    closing: final.length > 0 ? `${nameSteps(final)} cannot be undone.` : undefined,
  };
  return listSteps(steps, notes, frame, warning);
}
