export interface Ranked {
  /** Unique, and greater for what is newer. */
  rank: string;
}

export function newestFirst(a: Ranked, b: Ranked): number {
  return Number(a.rank < b.rank) - Number(a.rank > b.rank);
}

export interface User {
  id: string;
  name: string | undefined;
  username: string | undefined;
  phoneNumber: string | undefined;
  isSelf: boolean;
  /** The network lets no chat be started with them. */
  cannotMessage: boolean;
}

/** `down` lasts until the person acts, `syncing` passes by itself, and `off` is their choice. */
export type AccountState = "connected" | "syncing" | "down" | "off";

export interface Account {
  accountID: string;
  network: string;
  user: User | undefined;
  state: AccountState;
}

/** As much of a chat as reading its messages takes. */
export interface ChatRef {
  id: string;
  accountID: string;
  title: string;
  network: string;
  isGroup: boolean;
  /** Its messages vanish after a time, so none may be stored. */
  disappears: boolean;
  self: User | undefined;
  /** Everyone but the person and the network's bots, as far as Beeper listed them. */
  others: User[];
  /** Beeper listed only its first few members. */
  isAbridged: boolean;
  /** A merged chat holds no messages. These chats do, once they were looked up. */
  parts?: this[];
  mergedInto: string | undefined;
}

/** The chats that hold a chat's messages. */
export function partsOf<Kind extends ChatRef>(chat: Kind): Kind[] {
  return chat.parts ?? [chat];
}

export function isIMessage({ network }: { network: string }): boolean {
  return /^imessage/i.test(network);
}

/** What a network takes of one kind of file. */
export interface FileRules {
  /** By media type or pattern, such as `image/*`. */
  mediaTypes: Record<string, boolean>;
  maxBytes: number | undefined;
  takesCaption: boolean | undefined;
  maxCaptionLength: number | undefined;
}

/** What a chat's network can do. `client/to-chat.ts` says what Beeper's silence means. */
export interface Abilities {
  maxTextLength?: number;
  canReply: boolean;
  canMention: boolean;
  canReact: boolean;
  allowedReactions?: string[];
  maxReactions?: number;
  hasCustomReactions: boolean;
  canEdit: boolean;
  maxEditAgeMs?: number;
  canDelete: boolean;
  maxDeleteAgeMs?: number;
  canDeleteForMe: boolean;
  canMarkUnread: boolean;
  canRename: boolean;
  /** By Matrix message type, such as `m.image`. Undefined where any file may be tried. */
  files?: Record<string, FileRules>;
}

export interface Chat extends ChatRef, Ranked {
  /** The chats that a merged one is made of, and the one that the person writes in. */
  partIDs: string[];
  defaultPartID: string | undefined;
  memberCount: number;
  /** At least 1 in a chat that was marked unread. */
  unreadCount: number;
  /** The `order` of the last message that was read, where that tells which are unread. */
  readUpTo: string | undefined;
  lastActivity: number | undefined;
  description: string | undefined;
  /** Undefined where Beeper does not say, like the three after it. */
  isArchived: boolean | undefined;
  isMuted: boolean | undefined;
  isPinned: boolean | undefined;
  hasReminder: boolean | undefined;
  remindAt: number | undefined;
  /** The reminder is dropped if someone writes first. */
  reminderLapses: boolean;
  isLowPriority: boolean;
  isReadOnly: boolean;
  draft: string | undefined;
  abilities: Abilities;
  /** An earlier step of the same call will start it, so Beeper cannot be asked about it yet. */
  isPlanned?: boolean;
}

/** A member of a group, and the words of a text that mention them. */
export interface Mention {
  words: string;
  userID: string;
}

/** `sent`: the network took it. `stuck`: it failed, but may yet be tried again. */
export type SendStatus = "pending" | "sent" | "delivered" | "stuck" | "failed";

export interface Attachment {
  /** Where Beeper serves it from. It can hold the file's key, so it is never shown or stored. */
  address: string | undefined;
  kind: "image" | "video" | "audio" | "voice note" | "file";
  name: string | undefined;
  mediaType: string | undefined;
  bytes: number | undefined;
}

/** The cache holds these as JSON, so a field that is added must be optional. */
export interface Message extends Ranked {
  id: string;
  chatID: string;
  /** Its place in its chat by Beeper's own order. */
  order?: string;
  sentAt: number;
  senderID: string;
  senderName: string | undefined;
  fromMe: boolean;
  /** With what was said in a voice note. */
  text: string;
  /** Finished phrases about what else it holds: attachments, reactions, an edit. */
  labels: string[];
  isDeleted: boolean;
  editedAt: number | undefined;
  replyTo: string | undefined;
  /** Not every network reports one. */
  delivery: SendStatus | undefined;
  deliveryProblem: string | undefined;
  /** For a row that is no message and is never shown. A reaction's `replyTo` is the message that it is for. */
  event?: "reaction" | "hidden";
  mentionsMe?: boolean;
  reactions?: { key: string; fromMe: boolean }[];
  /** Only on a message that came straight from Beeper. */
  attachments?: Attachment[];
}

export function isShown({ event }: Message): boolean {
  return event === undefined;
}

/** A message from a search, with its chat where Beeper sent that along. */
export interface SearchHit extends Message {
  chat: Chat | undefined;
}

/** One page of a list, as Beeper cut it. */
export interface ListPage<Item> {
  items: Item[];
  hasMore: boolean;
  /** Beeper's cursor for the older items. */
  next: string | undefined;
}

/** A place in a list. `client/paging.ts` has a worked example. */
export interface ListPosition {
  /** Beeper's cursor for the page. The newest page has none. */
  page?: string;
  /** The rank at which the page before it ended. */
  edge?: string;
  /** Everything from this rank up has been passed, however many new messages have since pushed it down. */
  passed?: string;
}

export const MARK_STATUSES = ["open", "fixed", "duplicate"] as const;
export type MarkStatus = (typeof MARK_STATUSES)[number];

/** That a message was handled. One without a status needed nothing. */
export interface Mark {
  chatID: string;
  messageID: string;
  chatTitle: string;
  /** The edit that was handled. */
  editedAt: number | null;
  /** The message's opening, for as long as its words may be stored. */
  excerpt: string | null;
  status: MarkStatus | null;
  note: string | null;
  rank: string;
  handledAt: number;
}

export type ThreadStatus = "awaiting_response" | "open" | "stale" | "resolved" | "merged";

export interface Thread {
  /** Its first message's id, with a suffix where one message opens several. */
  id: string;
  topic: string;
  status: ThreadStatus;
  parent: Thread | undefined;
  mergedInto?: Thread;
  /** Its first message, if that was read. */
  origin: Message | undefined;
  lastAt: number;
}

/** What the person decided about a thread. With a topic, it is a thread of their own making. */
export interface ThreadEdit {
  threadID: string;
  topic: string | null;
  parentID: string | null;
  status: "open" | "resolved" | "merged";
  mergedInto: string | null;
  editedAt: number;
}
