import type { TObject } from "@sinclair/typebox";
import type { Reader } from "../replies/readers.ts";
import type { ToolResult } from "../replies/render.ts";
import type { Details, Reply } from "../replies/reply.ts";
import type { Context, Setup } from "./context.ts";
import type { OverviewSource } from "./overview.ts";
import type { Tool, WriteTool } from "./tool.ts";

export interface KeySpec {
  variable: string;
  /** Where a person gets one, as a sentence. */
  howToGet: string;
  /** The service has a way to work without it, so `missing` decides whether it is set up. */
  optional?: boolean;
}

export interface CommandOption {
  /** Such as `--bucket-id <id>`. */
  flags: string;
  description: string;
  repeatable?: boolean;
}

/** Runs a tool under every rule that holds in the gateway. */
export type Invoke = (tool: string, args: Details) => Promise<ToolResult>;

export interface Terminal {
  /** A write is confirmed at the terminal. */
  invoke: Invoke;
  print(text: string): void;
  /** False when there is no terminal to ask at. */
  confirm(question: string): Promise<boolean>;
}

/** A subcommand of `openclaw errands`. */
export interface Command {
  name: string;
  description: string;
  options: CommandOption[];
  /** `options` is keyed in camelCase. Resolves to the exit code. */
  run(options: Details, terminal: Terminal): Promise<number>;
}

export interface Service<Settings = unknown> extends OverviewSource<Settings> {
  /** The folder, and the plugin id when it is installed alone. */
  id: string;
  /** The key of its settings in the bundle's config. */
  section: string;
  title: string;
  description: string;
  skill: string;
  /** Each property has a `title` and a `description`, which the settings page shows. Core adds `enabled` and `apiKey`. */
  settings: TObject;
  /** Former names of settings, mapped to today's. Both are also read from `plugins.entries.<id>.config`. */
  formerSettings?: Record<string, string>;
  key?: KeySpec;
  /** What it still needs besides a key, as the next step. Runs for every turn, so it must be cheap. */
  missing?(setup: Setup<Settings>): string | undefined;
  /** A harmless read that proves the set-up. Resolves to one line about what it saw. */
  probe?(context: Context<Settings>): Promise<string>;
  /** SQL, in order. Released entries never change; tables are prefixed with the service's name. */
  migrations?: string[];
  /** Deletes what its tables have held for as long as the docs say. Core calls it every few minutes of use. */
  sweep?(context: Context<Settings>): void;
  /**
   * For `/errands stop`: stops what it has running, and resolves to a line for each thing. The owner's command approves
   * the writes that go through `approved`.
   */
  stop?(context: Context<Settings>, approved: Invoke): Promise<string[]>;
  /**
   * Looks at what `context.following` was given. Resolves to a message for the person once it has ended, which is empty
   * if there is nothing to tell, and to nothing before. `carryOn` runs no write but one whose plan `continues` an
   * approved one.
   */
  follow?(subject: string, context: Context<Settings>, carryOn: Invoke): Promise<string | undefined>;
  /** It does approved things at a set time, through `following.wakeAt`. So it is followed even with `reportBack` off. */
  actsLater?: boolean;
  tools: Tool<Settings>[];
  /** The writes that take its own back. No model is offered them, and released names never change. */
  inverses?: WriteTool<Settings>[];
  commands?: Command[];
  /** It has nothing of its own to set up: its tools draw on the other services. */
  spansServices?: boolean;
  /** Content is one JSON object, as programs written for the service's own plugin expect. */
  jsonReplies?: boolean;
  /** Adds what the service's contract wants on every reply, core's own refusals included. */
  present?(reply: Reply, tool: string, setup: Setup<Settings>, reader: Reader): Reply;
}
