import type { Step } from "../replies/reply.ts";
import type { Ending, WriteState } from "./life-cycle.ts";
import type { Digests } from "./repeats.ts";

/** As `approvedBy`: a change to Errands' own notes, for which nobody is prompted. */
export const UNASKED = "unasked";

export interface Intent {
  service: string;
  tool: string;
  kind: string;
  target: string;
  /** A digest of all that was asked. */
  fingerprint: string;
  /** Format 1 stored none, and such a write is known by its target and fingerprint. */
  digests?: Digests;
  /** The approval prompt: its title, then its lines. */
  summary: string;
  action: unknown;
  /** `person`, `autoApprove:<pattern>` or `UNASKED`. */
  approvedBy: string;
  requestedBy: string | undefined;
  /** Shared by the writes of one approval. It is drawn from the same numbers as their own ids. */
  groupId?: number;
  /** The write that this one takes back. */
  undoes?: number;
  /** Why it cannot be undone. */
  irreversible?: string;
}

/** A write that a guard kept from running while nobody was there to ask. */
export interface DroppedWrite {
  service: string;
  summary: string;
  /** The write that it was taken to repeat. */
  repeats: number;
  droppedAt: number;
}

export interface JournalEntry extends Pick<
  Intent,
  "service" | "tool" | "kind" | "target" | "fingerprint" | "summary" | "approvedBy"
> {
  id: number;
  status: WriteState;
  outcome: string | null;
  requestedBy: string | null;
  /** Set when a write that had been left in doubt was cleared up later. */
  settledBy: "looking" | "person" | null;
  startedAt: number;
  finishedAt: number | null;
  groupId: number | null;
  undoes: number | null;
  undoneBy: number | null;
  irreversible: string | null;
  /** Its inverse is on record, and has not been used. */
  canUndo: boolean;
}

export interface JournalQuery {
  service?: string;
  since?: number;
  until?: number;
  /** Only entries with a smaller id. */
  before?: number;
  /** Only entries whose outcome is unknown. */
  inDoubt?: boolean;
  limit: number;
}

export interface LaterEnding {
  state: Ending | "unknown";
  outcome: string;
  /** When it ended, from which a repeat counts. Default: now. */
  at?: number;
  /** Some of it is left in doubt for good, so for a day a write to its places needs a person. */
  staysGuarded?: boolean;
}

/** What a service may do with the journal: read it, and say how a write ended after its call had returned. */
export interface ServiceJournal {
  get(id: number): JournalEntry | undefined;
  /** Newest first. */
  list(query: JournalQuery): JournalEntry[];
  /** Every write whose outcome is unknown, newest first. */
  inDoubt(): JournalEntry[];
  /** The ids of the services that have entries. */
  services(): string[];
  /** What the write was to do. It is kept only for as long as the write may need settling. */
  actionOf<Action>(id: number): Action | undefined;
  /** Does nothing to a write whose call has not returned, since that records its own outcome. */
  recordEnding(id: number, ending: LaterEnding): void;
  /** Clears up a write in doubt. False when it is not in doubt (any more). */
  settle(id: number, state: Ending, outcome: string, by: "looking" | "person"): boolean;
  /** Keeps the call that would take a write back. Core does this for the `inverse` of a reply. */
  keepInverse(id: number, inverse: Step): void;
  /** Newest first. */
  dropped(): DroppedWrite[];
  /** Stops guarding a write whose outcome is known, or every such write, and forgets what was dropped for it. */
  liftGuards(id?: number): void;
  /** The model is getting a reply that says how the write ended. */
  markReported(id: number): void;
}
