import type { Context } from "./context.ts";

export interface BriefingSection {
  /** Such as "Overdue tasks". The service's name is put in front of it. */
  heading: string;
  /** One finished line an item, most pressing first, with the id that the next call needs. */
  lines: string[];
  /** The tool that shows more. */
  more: string;
  /** A caveat, such as a list that the service cut. */
  note?: string;
}

export interface MessageQuery {
  text?: string;
  /** A name or number as typed. Several matches end in an `EarlyReply` that asks which; none finds nothing. */
  person?: string;
  /** Inclusive, in Unix ms. */
  since?: number;
  /** Exclusive, in Unix ms. */
  until?: number;
  limit: number;
}

export interface FoundMessage {
  id: string;
  chatId: string;
  chatName: string;
  /** Such as "SMS" or "Signal". */
  network: string;
  sentAt: number;
  fromMe: boolean;
  senderName: string;
  /** The sender's phone number where it is known. */
  senderNumber?: string;
  /** Plain text, whole and unquoted. */
  text: string;
  /** Such as "draft" or "image". */
  labels: string[];
}

export interface FoundMessages {
  /** The newest matches, newest first. */
  messages: FoundMessage[];
  hasMore: boolean;
  /** What was not covered, such as a default time window or a stale archive. */
  note?: string;
}

export interface FoundPerson {
  name: string;
  numbers: string[];
  /** The service's own ids for this person. */
  ids: string[];
  chats: { id: string; name: string; network: string; isGroup: boolean }[];
}

/** What a service offers to the tools that span services. None of it changes anything at the service. */
export interface OverviewSource<Settings> {
  /** What needs the person. A section without lines is left out, unless it has a note. */
  briefing?(context: Context<Settings>): Promise<BriefingSection[]>;
  searchMessages?(query: MessageQuery, context: Context<Settings>): Promise<FoundMessages>;
  findPeople?(nameOrNumber: string, context: Context<Settings>): Promise<FoundPerson[]>;
}
