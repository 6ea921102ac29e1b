import type { Chat, Post } from "../replies/chat.ts";
import type { Reader } from "../replies/readers.ts";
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
  /** For a call from a cell of Code Mode. See `Requester.unreported`. */
  cellWrites?: number[];
  assertCurrent?: () => void;
  /** See `Gate.passUnrecorded`. */
  isUnrecorded?: boolean;
  /** For a step of a group: why the host might not let this caller use a tool. Absent where no host stands between. */
  hostRefusal?: (tool: string) => string | undefined;
}
