import type { FoundMessage, Inbox } from "../inbox/model.ts";
import type { Context } from "./context.ts";

export interface BriefingSection {
  /** Such as "Overdue tasks". The service's name is put in front of it. */
  heading: string;
  /** One finished line an item, most pressing first, with the id that the next call needs. */
  lines: string[];
  /** It comes first, and nothing crowds it out. */
  isPressing?: boolean;
  /** The tool that shows more. */
  more: string;
  /** A caveat, such as a list that the service cut. */
  note?: string;
  /** Something that belongs here could not be read. The note says what. */
  isPartial?: boolean;
}

export interface MessageQuery {
  /** Words that must all be there, in any order, whatever their case, accents and width. Quotes keep a phrase whole. */
  text?: string;
  /**
   * `me`: what the person wrote. Otherwise one other person, by their numbers and this service's ids for them: what
   * they wrote anywhere, and what the person wrote in a chat with them alone.
   */
  who?: "me" | { numbers: string[]; ids: string[] };
  /** Inclusive, in Unix ms. Without it there is no lower bound: a service applies no window of its own. */
  since?: number;
  /** Exclusive, in Unix ms. */
  until?: number;
  limit: number;
}

export interface FoundMessages {
  /** The newest matches, newest first. */
  messages: FoundMessage[];
  hasMore: boolean;
  /** For a search that stopped short of its limit: every match newer than this is in `messages`. */
  searchedBackTo?: number;
  /** What was not covered, such as a stale archive or a network that is not connected. */
  note?: string;
  /** A source was left out, which the note names. */
  isPartial?: boolean;
}

export interface FoundPerson {
  name: string;
  /** Whatever else they are found by, such as the name behind an alias. */
  otherNames?: string[];
  numbers: string[];
  /** The service's own ids for this person. */
  ids: string[];
  /** The address-book entry, if this is one. Two entries are two people, even when they share a number. */
  card?: string;
  chats: { id: string; name: string; network: string; isGroup: boolean }[];
}

/** Something that is saved for later and has not been done, such as a planned call. */
export interface SavedErrand {
  id: string;
  dueAt: number;
  /** A finished line. */
  summary: string;
}

/**
 * What a service offers to the tools that span services. None of it changes anything at the service. When the context's
 * signal fires, a moment is left in which to answer with what has been read.
 */
export interface OverviewSource<Settings> {
  /** What needs the person. A section without lines is left out, unless it has a note. */
  briefing?(context: Context<Settings>): Promise<BriefingSection[]>;
  /** Its chats, which the briefing ranks together with those of other services. */
  inbox?(context: Context<Settings>): Promise<Inbox>;
  searchMessages?(query: MessageQuery, context: Context<Settings>): Promise<FoundMessages>;
  findPeople?(nameOrNumber: string, context: Context<Settings>): Promise<FoundPerson[]>;
  /** Those whose names are a slip of the keys away, for when nobody was found. */
  nearestPeople?(name: string, context: Context<Settings>): Promise<FoundPerson[]>;
  /** Looks how what it set going has ended, such as a call, and records that with `journal.recordEnding`. */
  updateOutcomes?(context: Context<Settings>): Promise<void>;
  savedErrands?(context: Context<Settings>): SavedErrand[];
}
