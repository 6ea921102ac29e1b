import type { Filter, Position } from "./filter.ts";
import type { Chat, Message, Participant } from "./records.ts";

export interface Page {
  /** In the filter's order. */
  messages: Message[];
  /** Where the next page starts, unless this one is the last. */
  next?: Position;
  /** What the source could not look through. */
  caveat?: string;
}

export interface Reach {
  before: number;
  after: number;
}

export interface SyncEvidence {
  isPaired: boolean;
  /** The sync's last sign of life in Unix ms, or 0. It says nothing of the phone. */
  lastSyncAt: number;
  /** gmcli's verdict on the connection. Older releases record none. */
  verdict?: string;
  /** Why the connection ended, such as `auth_invalid`. */
  invalidation?: string;
}

export interface Totals {
  messages: number;
  chats: number;
  contacts: number;
}

/** One way to read the archive. Nothing here changes it. */
export interface Source {
  readonly name: "sqlite" | "cli";
  chats(): Promise<Chat[]>;
  contacts(): Promise<Participant[]>;
  find(filter: Filter): Promise<Page>;
  /** The newest match for each filter, where it can be had cheaply. */
  newest(filters: Filter[]): Promise<(Message | undefined)[]>;
  /** A message among its neighbours, oldest first. Empty when there is no such message. */
  around(messageId: string, reach: Reach): Promise<Message[]>;
  evidence(): Promise<SyncEvidence>;
  totals(): Promise<Totals>;
}
