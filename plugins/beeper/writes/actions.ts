// The actions that later steps of a group have to foresee. They are stored, so a field that is added is optional.
import type { MessageAddress } from "../client/messages.ts";
import type { ChatState } from "./chat-state.ts";

/** Where a chat's unread messages began and ended when the person was asked, so that later ones stay unread. */
export interface ReadMark {
  chatID: string;
  /** Its newest message. */
  messageID?: string;
  firstUnreadID?: string;
}

export interface ChatChange {
  chatID: string;
  /** The chat as replies name it. */
  name: string;
  from: ChatState;
  to: ChatState;
  readUpTo: ReadMark[];
  /** What to say once it is made. */
  done: string;
}

/** A message's words, and what Beeper is given so that it shows them. */
export interface Wording {
  text: string;
  body: string;
}

export interface PlannedEdit extends MessageAddress {
  text: string;
  /** An earlier release stored none, but the text as it was typed and `isLiteral`. */
  body?: string;
  isLiteral?: boolean;
  /** Of the message as the prompt showed it. */
  digest: string;
  /** Never kept for a message that is meant to disappear. */
  before?: Wording;
  subject?: string;
  done: string;
}

export interface PlannedReaction extends MessageAddress {
  key: string;
  isRemoval: boolean;
  /** The person's reaction that the network drops for this one. */
  replaces?: string;
  done: string;
}
