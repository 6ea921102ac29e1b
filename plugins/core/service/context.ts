import type { ServiceJournal } from "../journal/entry.ts";
import type { Chat, Delivery, Post } from "../replies/chat.ts";
import type { ToolRequest } from "../replies/cursor.ts";
import type { Cache } from "../state/cache.ts";
import type { Following } from "../state/follow-ups.ts";
import type { Store } from "../state/store.ts";
import type { Timing } from "../time/waiting.ts";
import type { Service } from "./service.ts";

export type Environment = Record<string, string | undefined>;

export interface Setup<Settings = unknown> {
  readonly settings: Settings;
  /** Empty when the service has none. */
  readonly key: string;
  /** Where the key was found, for messages. */
  readonly keySource: string | undefined;
  /** Such as `plugins.entries.errands.config.quire`, for messages that name a setting. */
  readonly settingsPath: string;
  readonly env: Environment;
}

/** What a plan may know of the steps before it. A write that stands alone has none. */
export interface GroupView {
  /** The actions of this service's earlier steps, which will have been performed by the time that this one is. */
  earlier(): Promise<{ tool: string; action: unknown }[]>;
  /** What an earlier step's plan `creates`, if `typed` is such as `$step1`. */
  made<Thing>(typed: string, noun: string): Promise<Thing | undefined>;
  /** Stands in for an id that this step's reply will give in `created`. Never show it in a prompt. */
  pending(name: string): string;
}

/** All that a handler may use. One is made for each call: the host runs several copies of the plugin. */
export interface Context<Settings = unknown> extends Setup<Settings>, Timing {
  readonly service: Service;
  /** The IANA zone in which dates are read and shown. */
  readonly timeZone: string;
  /** What date words were taken for in this call. `parseMoment` fills it, and core shows it. */
  readonly datesRead: Map<string, string>;
  readonly request: ToolRequest;
  readonly group: GroupView;
  /** How long earlier values may be kept for an undo. 0 when that is turned off. */
  readonly undoWindowMs: number;
  /** The state file, with this service's migrations applied on first use. */
  readonly store: Store;
  readonly cache: Cache;
  readonly journal: ServiceJournal;
  /** Identifies the conversation, for state such as "the list that was last shown". */
  readonly session: string;
  readonly workspaceDir: string | undefined;
  /** Where a sandboxed agent sees the workspace, such as `/workspace`. */
  readonly workspaceMount: string | undefined;
  readonly following: Following;
  /** Tells the person what a long call is doing. */
  readonly progress: (text: string) => void;
  /** The chat that asked. Undefined in the Control UI, the terminal and a direct invocation. */
  readonly chat: Chat | undefined;
  /** Posts in that chat, for a picture or a signed link: the host masks signatures in what the model reads. */
  readonly deliver: (post: Post) => Promise<Delivery>;
  readonly redact: (text: string) => string;
  /** Where the configured key that a text holds was set, if it holds one. */
  readonly findKey: (text: string) => string | undefined;
  /** A context for each service that is set up, for tools that span them. */
  readonly peers: () => Context[];
}

export interface RetryPolicy {
  /** Tries after the first. Default 2. */
  retries?: number;
  /** A longer `Retry-After` is reported instead of waited out. Default 10 s. */
  maxWaitMs?: number;
}

/** The context of an approved and journalled write. Only `perform` is given one. */
export interface WriteContext<Settings = unknown> extends Context<Settings> {
  readonly journalId: number;
  /** The owner has sent `/errands stop` since the call began. This holds even when nothing can be stored. */
  readonly isStopped: () => boolean;
  /**
   * Sends one request that changes something. It is repeated only when it provably did not happen, so `attempt`
   * must throw for a refusal (even one under HTTP 200) and mark any other failure `inDoubt`.
   */
  readonly write: <Result>(attempt: () => Promise<Result>, policy?: RetryPolicy) => Promise<Result>;
}
