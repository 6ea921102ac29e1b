import { type Static, type TObject, Type } from "@sinclair/typebox";
import type { Signature } from "../input/arguments.ts";
import type { WritePart } from "../journal/repeats.ts";
import type { ResultFields } from "../replies/fields.ts";
import type { Details, Reply, Step } from "../replies/reply.ts";
import type { Context, WriteContext } from "./context.ts";
import type { Service } from "./service.ts";

interface Declaration<Schema extends TObject> extends Signature<Schema> {
  /** The first sentence must be enough to choose the tool by: Tool Search shows no more. */
  description: string;
  /** Its own fields in `details`, for the host's output schema and the reference. The tests hold replies to it. */
  result?: ResultFields;
  /** Its rows are what writes are commonly made from, so Code Mode's index shows their fields. For very few tools. */
  feedsWrites?: boolean;
  /** Replies may hold a picture. The host passes one on only from a tool that it offers outside Tool Search. */
  showsPicture?: boolean;
  /** For a tool that spans services: it is offered once a service that this accepts is set up. */
  drawsOn?: (service: Service) => boolean;
  /** Replies carry other people's words, so core marks them as untrusted. */
  untrusted?: boolean;
}

/** A `read` changes nothing; a `local` tool changes only Errands' own notes. Neither is prompted for. */
export interface ReadTool<Settings = unknown, Schema extends TObject = TObject> extends Declaration<Schema> {
  effect: "read" | "local";
  run(args: Static<Schema>, context: Context<Settings>): Promise<Reply> | Reply;
  /** For a `local` tool that some arguments make destructive: the write that such a call is instead. */
  writeInstead?(args: Static<Schema>): Tool<Settings> | undefined;
}

/** A line in our own words, or someone's exact words, which core puts in quotes after the label. */
export type PromptLine = string | { label: string; text: string };

export interface Prompt {
  /** The action, such as "Send a Signal message". */
  title: string;
  /** Most important first. Long lines lose their middle, and the last ones are dropped, always with a count. */
  lines: PromptLine[];
  /** Everything, for when `lines` only count some of it. The approver is sent this before the prompt. */
  inFull?: () => Iterable<PromptLine>;
  /** For what destroys something or hands out access. */
  critical?: boolean;
  /** Core's last line, which is never dropped. */
  closing?: string;
  /** The language of core's own notes. Default English. */
  language?: "en" | "zh";
}

export interface Plan<Action = unknown> {
  prompt: Prompt;
  /** What is written to, by a stable id. While a write to it is in doubt, the next needs a person. */
  target: string;
  /** Everything that `perform` needs, as plain JSON: it is stored between the prompt and the write. */
  action: Action;
  /**
   * What was asked for, by which a repeat is known. Leave out what does not make it another request, such as options
   * and what the target held before. Default: the action.
   */
  request?: unknown;
  /** In place of `request`, for a write of several things. Any one that is shared makes a repeat. */
  parts?: WritePart[];
  /** The journal entry of a write that this one only carries on, unchanged. Its approval covers this one too. */
  continues?: number;
  /** The journal's summary leaves out the prompt's quoted words, as for a message that is meant to disappear. */
  forgetWords?: boolean;
  /** Why a person must approve even under `autoApprove`. The prompt shows it. */
  needsPerson?: string;
  /** Why this write cannot be undone, though others of its tool can. */
  irreversible?: string;
  /** What it makes, for later steps of its group to plan with. Ids that do not exist yet come from `group.pending`. */
  creates?: { noun: string; thing: unknown };
}

export interface Attempt<Action = unknown> {
  journalId: number;
  action: Action;
  startedAt: number;
}

export interface WriteTool<
  Settings = unknown,
  Schema extends TObject = TObject,
  Action = unknown,
> extends Declaration<Schema> {
  effect: "write";
  /** Tools that have the same effect on a target share a kind. Default: the tool's name. */
  kind?: string;
  /** How a person finds out whether it happened, as a sentence. It ends every `unknown` reply. */
  howToCheck: string;
  /** Why it cannot be undone, as a sentence. `false`: its reply has an `inverse`, unless its plan says why not. */
  irreversible: string | false;
  /** It waits for something slow, so in a group it can only be last. */
  takesMinutes?: boolean;
  /** Validates and resolves names, with no side effect. A reply ends the call, and nobody is prompted. */
  plan(args: Static<Schema>, context: Context<Settings>): Promise<Plan<Action> | Reply> | Plan<Action> | Reply;
  perform(action: Action, context: WriteContext<Settings>): Promise<Reply>;
  /** Reads on after a write that succeeded and is journalled, such as waiting for its result. */
  afterwards?(reply: Reply, args: Static<Schema>, context: Context<Settings>): Promise<Reply>;
  /**
   * Looks at the service after a lost reply or a crash. Resolves to a `completed` reply on proof that the write
   * happened, a `failed` one on proof that it did not and no longer can (with `partial: true` in its details if some
   * of it did), and otherwise to nothing.
   */
  settle?(attempt: Attempt<Action>, context: Context<Settings>): Promise<Reply | undefined>;
}

export type Tool<Settings = unknown> = ReadTool<Settings> | WriteTool<Settings>;

/** The writes that one approval is to cover, in order. */
export interface Group {
  steps: (Step & {
    /** The write that it takes back, and the tool that first made that. */ undoes?: { id: number; tool: string };
  })[];
  /** What an undo leaves as it is, for the person and the model. */
  notes?: string[];
  /** For the prompt alone. */
  caption?: string;
  /** Replaces the usual advice for a group that stops part-way. */
  howToGoOn?: string;
}

/** One of core's own tools, whose work is done by the writes of others. */
export interface GroupTool<Schema extends TObject = TObject> extends Declaration<Schema> {
  effect: "group";
  expand(args: Static<Schema>, context: Context): Promise<Group> | Group;
}

export type AnyTool = Tool | GroupTool;

/** The tool that these arguments call for. */
export function toolFor<Declared extends AnyTool>(tool: Declared, args: Details): Declared | Tool {
  return (tool.effect === "local" && tool.writeInstead?.(args)) || tool;
}

export interface ToolKit<Settings> {
  readTool: <Schema extends TObject>(tool: Omit<ReadTool<Settings, Schema>, "effect">) => Tool<Settings>;
  localTool: <Schema extends TObject>(tool: Omit<ReadTool<Settings, Schema>, "effect">) => Tool<Settings>;
  writeTool: <Schema extends TObject, Action>(
    tool: Omit<WriteTool<Settings, Schema, Action>, "effect">,
  ) => Tool<Settings>;
  /** A write that only an undo calls. Its arguments are what an earlier reply gave as its `inverse`. */
  inverseTool: <Args, Action>(tool: InverseTool<Settings, Args, Action>) => WriteTool<Settings>;
}

type InverseTool<Settings, Args, Action> = Omit<
  WriteTool<Settings, TObject, Action>,
  "effect" | "description" | "parameters" | "plan"
> & {
  /** Looks at what is there now. A `completed` reply says what stays, and why nothing can be taken back. */
  plan(args: Args, context: Context<Settings>): Promise<Plan<Action> | Reply> | Plan<Action> | Reply;
};

/** Declares tools whose handlers know the service's settings, and their own arguments from their schema. */
export function toolsFor<Settings>(): ToolKit<Settings> {
  return {
    readTool: (tool) => ({ ...tool, effect: "read" }),
    localTool: (tool) => ({ ...tool, effect: "local" }),
    writeTool: (tool) => ({ ...tool, effect: "write" }),
    inverseTool: (tool) =>
      ({ ...tool, effect: "write", description: "", parameters: Type.Object({}) }) as WriteTool<Settings>,
  };
}
