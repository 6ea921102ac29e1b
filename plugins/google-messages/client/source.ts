import type { Period } from "../../core/index.ts";
import type { MessageFilter, MessagePage } from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import type { Roster } from "../model/people.ts";
import type { GoogleMessagesContext } from "../settings.ts";

/** How many messages to take on each side of one. */
export interface Neighbours {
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

export interface ChatCounts {
  /** Messages by chat id. */
  counts: Map<string, number>;
  /** What the source could not count. */
  caveat?: string;
}

/** One way to read the archive. Nothing here changes it. */
export interface ArchiveSource {
  readonly name: "sqlite" | "cli";
  roster(): Promise<Roster>;
  find(filter: MessageFilter): Promise<MessagePage>;
  /** A filter's newest matches, as far as they are cheap enough to ask for chat after chat. */
  latest(filter: Omit<MessageFilter, "order">): Promise<Message[]>;
  /** A message among its neighbours, oldest first. Empty when there is no such message. */
  around(messageId: string, neighbours: Neighbours): Promise<Message[]>;
  countByChat(chatIds: string[], period: Period): Promise<ChatCounts>;
  evidence(): Promise<SyncEvidence>;
  totals(): Promise<Totals>;
}

/** The archive, open for the length of one call. */
export interface Archive {
  context: GoogleMessagesContext;
  source: ArchiveSource;
}
