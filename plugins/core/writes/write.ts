import type { Details } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { WriteTool } from "../service/tool.ts";

/** Whoever is waiting for a write's reply. */
export interface Requester {
  /** `channel:id`, where the host names one. */
  label: string | undefined;
  /** Throws once the host has withdrawn the turn's authority. */
  assertCurrent: (() => void) | undefined;
  /**
   * For a caller that stands between the write and the model, as a cell of Code Mode does: the journal ids of the writes
   * that it knows of and the model does not yet. A write adds itself.
   */
  unreported: number[] | undefined;
}

/** One write as it was asked for, with its arguments read. */
export interface Write {
  tool: WriteTool;
  args: Details;
  context: Context;
  requester: Requester;
}
