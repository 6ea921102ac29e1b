import type { Details } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Group, WriteTool } from "../service/tool.ts";

/** Whoever is waiting for a write's reply. */
export interface Requester {
  /** `channel:id`, where the host names one. */
  label: string | undefined;
  /** Throws once the host has withdrawn the turn's authority. */
  assertCurrent: (() => void) | undefined;
  /**
   * For a caller that stands between the write and the model, as a cell of Code Mode does: the journal ids of the writes
   * that it knows of and the model does not yet. The gate adds to it.
   */
  unreported: number[] | undefined;
}

/** One write as it was asked for, with its arguments read. */
export interface Write {
  tool: WriteTool;
  args: Details;
  context: Context;
  requester: Requester;
  /** What the model must be told of how its arguments were read. */
  note?: string;
}

/** A call that asks for one write or for several, and has passed the rules on who may ask. */
export interface WriteCall {
  id: string;
  /** The agent turn that it belongs to. */
  turn: string | undefined;
  /** Nobody is there: it may only carry on what was approved. */
  isBackground: boolean;
  name: string;
  args: Details;
  context: Context;
  requester: Requester;
  /** Absent when the call is itself the write. */
  expand?: (context: Context) => Promise<Group> | Group;
  /** Takes a step, or else the call itself, through the rules as they stand now. Throws if one refuses it. */
  admit: (step: GroupStep | undefined) => Promise<Write>;
}

export type GroupStep = Group["steps"][number];
