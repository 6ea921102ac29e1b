/** A contact, or a member of a chat. One person may be several. */
export interface Participant {
  id: string;
  name: string;
  number: string;
  isMe: boolean;
  alias?: string;
  /** The address-book entry, which may hold several numbers. */
  card?: string;
}

export interface Chat {
  id: string;
  name: string;
  alias?: string;
  isGroup: boolean;
  unread: boolean;
  pinned: boolean;
  /** 0 when unknown. */
  lastAt: number;
  /** Even a direct chat may have hidden ones. */
  participants: Participant[];
}

export interface Person {
  /** The alias, else the name, else a number. */
  name: string;
  /** Every name and alias. */
  names: string[];
  /** The names that the phone has for them. */
  savedNames: string[];
  numbers: string[];
  ids: string[];
  card?: string;
  /** Most recently active first. */
  chats: Chat[];
}

/** All that the archive knows of who is who. */
export interface Roster {
  /** The contacts, then each chat's members. A source may give the very same list for as long as none changes. */
  participants: Participant[];
  chats: Chat[];
}

/** What every spelling of a number shares, and few other numbers do. */
export function endingOf(number: string): string {
  return number.replaceAll(/\D/g, "").slice(-7);
}

/** The owner has an id for each SIM. */
export function ownerIdsIn({ participants }: Roster): Set<string> {
  return new Set(participants.filter(({ id, isMe }) => isMe && id).map(({ id }) => id));
}

export function directChats({ chats }: Person): Chat[] {
  return chats.filter(({ isGroup }) => !isGroup);
}
