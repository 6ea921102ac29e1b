import type { FoundMessage, FoundPerson } from "../core/index.ts";

/** One service's record of a person. */
export interface PersonRecord extends FoundPerson {
  service: string;
}

/** One person, as all the services know them. */
export interface Profile {
  records: PersonRecord[];
  /** What the services call them. */
  names: string[];
  /** International ones first. */
  numbers: string[];
  /** Direct ones first. */
  chats: (FoundPerson["chats"][number] & { service: string })[];
  /** Their numbers that someone else has too, such as a landline. */
  shared: { number: string; name: string }[];
}

export interface HeldMessage extends FoundMessage {
  service: string;
}

/** One message, and each service that holds it. */
export type TimelineEntry = [HeldMessage, ...HeldMessage[]];
