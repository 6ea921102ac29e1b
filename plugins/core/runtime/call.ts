import type { Reader } from "../replies/readers.ts";
import type { Chat, Post } from "../service/chat.ts";
import type { Sender } from "./access.ts";

/** What the host lends a handler for one call. */
export interface CallScope {
  signal?: AbortSignal;
  session?: string;
  workspaceDir?: string;
  /** Where a sandboxed agent sees the workspace. */
  workspaceMount?: string;
  chat?: Chat;
  /** How long the tool may take. */
  timeLimitMs?: number;
  /** Nobody is there: it may only carry on what was approved. */
  isBackground?: boolean;
  progress?: (text: string) => void;
  post?: (post: Post) => Promise<void>;
}

export interface Call extends CallScope {
  id: string;
  tool: string;
  args: unknown;
  sender: Sender;
  /** The agent turn that it belongs to. */
  turn?: string;
  /** Default `program`. */
  reader?: Reader;
  /**
   * For a call from a cell of Code Mode: the journal ids of the writes that the cell knows of and the model does not yet.
   * A write adds itself.
   */
  cellWrites?: number[];
  assertCurrent?: () => void;
}
