import { DAY } from "../basics/units.ts";

/** How far back chats are checked. */
export const LOOK_BACK_MS = 14 * DAY;
/** Of the unread chats that have been silent for longer, the newest so many are read too. The rest are counted. */
export const MAX_OLD_UNREAD = 20;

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

export interface InboxMessage extends FoundMessage {
  replyTo: string | undefined;
  isUnread: boolean;
  /** It mentions the person, or replies to them. */
  isForMe: boolean;
  /** The other side has reacted to it, or the person has marked it. */
  isSettled: boolean;
  /** When the person marked it as handled. */
  markedAt?: number;
  /** The person sent it, and the network did not take it. */
  hasFailed: boolean;
}

/** What a service knows for certain of a chat. It judges nothing. */
export interface InboxChat {
  id: string;
  name: string;
  network: string;
  isGroup: boolean;
  isPinned: boolean;
  /** Muted, archived or of low priority. */
  isMuted: boolean;
  /** The person cannot write there, or the other side is a bot. */
  isOneWay: boolean;
  /** The person has written there at some time, or has the other side in their address book. */
  isKnown: boolean;
  /** The other side of a direct chat. An id has its service's name in front. */
  partner: { ids: string[]; numbers: string[]; card?: { book: string; id: string } };
  /** Newest first: what was said and still stands, and what failed to send. */
  messages: InboxMessage[];
}

/** A mark that one service keeps for a message of another, which can keep none. */
export interface MarkElsewhere {
  service: string;
  chatId: string;
  messageId: string;
  markedAt: number;
}

/** The chats that were active in the window, and the newest unread ones from before it. */
export interface Inbox {
  chats: InboxChat[];
  /** The person can answer and mark in these chats, so their ids are shown in place of an archive's. */
  takesReplies: boolean;
  marksElsewhere?: MarkElsewhere[];
  /** What the person is called. */
  ownNames: string[];
  /** Whatever of the window was not checked, as sentences. */
  gaps: string[];
  /** Any other caveat. */
  note?: string;
}

/** In the order in which they are shown. */
export const CONCERN_KINDS = ["unsent", "answer", "waiting", "perhaps", "groups", "automatic", "muted"] as const;
export type ConcernKind = (typeof CONCERN_KINDS)[number];

/** One reason to look at a chat. */
export interface Concern {
  kind: ConcernKind;
  chat: InboxChat;
  /** The message that it is about. */
  lead: InboxMessage;
  /** What to show with it: more of the same side's words, or what may have answered it. */
  beside: InboxMessage[];
  /** The greater, the likelier that it needs the person. */
  weight: number;
}

/** One person or one group. Its first concern is the weightiest, and decides where it is listed. */
export type InboxEntry = [Concern, ...Concern[]];
