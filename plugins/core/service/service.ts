import type { TObject } from "@sinclair/typebox";
import type { Context } from "./context.ts";
import type { OverviewSource } from "./overview.ts";
import type { Details, Reply } from "../replies/reply.ts";
import type { Setup } from "../settings/settings.ts";
import type { ToolResult } from "../replies/render.ts";
import type { Tool } from "./tool.ts";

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

export interface Terminal {
  /** Runs a tool under every rule that holds in the gateway. A write is confirmed at the terminal. */
  invoke(tool: string, args: Details): Promise<ToolResult>;
  print(text: string): void;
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
  tools: Tool<Settings>[];
  commands?: Command[];
  /** It has nothing of its own to set up: its tools draw on the other services. */
  spansServices?: boolean;
  /** Content is one JSON object, as programs written for the service's own plugin expect. */
  jsonReplies?: boolean;
  /** Adds what the service's contract wants on every reply, core's own refusals included. */
  present?(reply: Reply, tool: string): Reply;
}
