import { nameFinder } from "../../core/index.ts";
import type { ChatRef, User } from "../model.ts";
import type { MessageAnswer } from "./answers.ts";

/** A name that another member has too may mean either. */
function isNamed({ name, username }: User, text: string, { others }: ChatRef): boolean {
  if (username && nameFinder([`@${username.replace(/^@/, "")}`])(text)) return true;
  const namesMe = nameFinder([name ?? ""]);
  return namesMe(text) && !others.some((other) => namesMe(other.name ?? ""));
}

/** Whether a message in a group names the person, by Beeper's list of mentions or in its words. */
export function isMentioned(selves: User[], answer: MessageAnswer, text: string, chat: ChatRef): boolean {
  const { mentions } = answer;
  if (mentions?.includes("@room")) return true;
  // An older message has no list, only a link to each user.
  const isListed = ({ id }: User): boolean =>
    mentions?.includes(id) ?? [id, encodeURIComponent(id)].some((form) => answer.text?.includes(`/#/${form}"`));
  return selves.some((self) => isListed(self) || isNamed(self, text, chat));
}
