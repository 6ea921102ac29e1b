import type { Details } from "../../core/index.ts";
import type { BatchChange } from "./changes.ts";
import type { BackendName } from "./records.ts";

/** How a prompt says what an operation does. With `link`, its place is where it acts; without, what it acts on. */
export type Wording = [verb: string, noun: string, link?: string];

/** What a run keeps of one operation, for its report and for the prompt to resume. */
export interface OperationSummary {
  action: string;
  /** Quoted. */
  place: string;
  /** Quoted and cut. */
  subject?: string;
  /** What is lost by it, as a clause. */
  danger?: string;
  /** Why a person must approve it, as a sentence. */
  caution?: string;
  /** What it does that no undo takes back, such as `deleting the property "Paid"`. */
  lasting?: string;
  /** It gives a property options, which an undo leaves. */
  addsOptions?: boolean;
  /** In place of its action's. */
  wording?: Wording;
  /** For an operation on many rows, of which each is a step: how many. */
  rows?: number;
  /** Its entry in the report. Ids in it may be pointers. */
  data: Details;
}

export interface Step {
  /** The index of the operation that it belongs to. */
  operation: number;
  change: BatchChange;
  /** It sets relations that pointed ahead when its operation ran. */
  isSecondPass?: boolean;
}

export interface InlineBatch {
  backend: BackendName;
  operations: OperationSummary[];
  steps: Step[];
}

/** A checked batch. One too large to store in a single go waits in the state file, under `stagedId`. */
export type Batch = (InlineBatch | { backend: BackendName; stagedId: number }) & { places?: Places };

/** For each page, block and database: whether a plan rests on what it holds, or only adds to it. */
export type Places = Record<string, "rests" | "adds">;

/** `sent`: it has left, and no answer is recorded. `unclear`: looking at Notion did not tell either. */
export type StepStatus = "pending" | "sent" | "unclear" | "done" | "skipped";

export interface StepRecord {
  position: number;
  operation: number;
  isSecondPass: boolean;
  status: StepStatus;
  sentAt: number;
  /** The journal entry of the call that sent it. Format 1 stored none. */
  sentBy: number | null;
  made: string[] | undefined;
  /** What an undo left as it is, or could not put right. */
  note?: string;
}

/** `out_of_time`: its approval still stands. `stopped`: the owner said to stop. */
export type Halt = "out_of_time" | "stopped";

export interface RunState {
  id: number;
  backend: BackendName;
  /** `stopped`: unfinished, with no call at work on it. */
  state: "running" | "stopped" | "finished" | "discarded";
  halt: Halt | null;
  /** One for each call that has worked on it. */
  journalIds: number[];
  /** Why it last stopped. None after a crash. */
  error: string | undefined;
  updatedAt: number;
  stagedId: number | null;
  /** The run that it takes back. */
  undoes: number | null;
}

/** An approved batch, and how far it has come. */
export interface Run extends RunState {
  operations: OperationSummary[];
  steps: StepRecord[];
}

export function isOpen({ status }: StepRecord): boolean {
  return status !== "done" && status !== "skipped";
}

export function isInDoubt({ status }: StepRecord): boolean {
  return status === "sent" || status === "unclear";
}

/** The step at which an unfinished run stands. */
export function nextStep({ steps }: Run): StepRecord | undefined {
  return steps.find(isOpen);
}

/** Whether it only ran out of time, and so can go on with no new approval. */
export function isPaused({ state, halt }: RunState): boolean {
  return state === "stopped" && halt === "out_of_time";
}
