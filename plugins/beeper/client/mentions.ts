import { nameKey } from "../../core/index.ts";
import type { ChatRef, User } from "../model.ts";
import type { MessageAnswer } from "./answers.ts";

const MAX_READ_LENGTH = 1000;

function firstName(name: string | undefined): string {
  return nameKey(name ?? "").split(" ")[0] ?? "";
}

/** A first name may be an ordinary word, so it counts only where it addresses someone: "Will, …" but not "Will you". */
function isAddressed({ name, username }: User, text: string, { others }: ChatRef): boolean {
  const words = nameKey(text.slice(0, MAX_READ_LENGTH));
  const holds = (pattern: string): boolean => new RegExp(`(?:${pattern})(?![a-z\\d])`).test(words);
  const [whole, first] = [nameKey(name ?? ""), firstName(name)];
  if (username && holds(`@${RegExp.escape(nameKey(username.replace(/^@/, "")))}`)) return true;
  if (whole !== first && holds(`(?<![a-z])${RegExp.escape(whole)}`)) return true;
  if (first === "" || !words.includes(first)) return false;
  const own = RegExp.escape(first);
  const addresses = holds(`(?:@|\\b(?:hi|hey|hello) )${own}|(?:^|[.!?] )${own}(?=[,:])|, ${own}(?= ?(?:[.!?]|$))`);
  return addresses && !others.some((other) => firstName(other.name) === first);
}

/** Whether a message in a group names the person, by Beeper's list of mentions or in its words. */
export function isMentioned(selves: User[], answer: MessageAnswer, text: string, chat: ChatRef): boolean {
  const { mentions } = answer;
  if (mentions?.includes("@room")) return true;
  // An older message has no list, only a link to each user.
  const isListed = ({ id }: User): boolean =>
    mentions?.includes(id) ?? [id, encodeURIComponent(id)].some((form) => answer.text?.includes(`/#/${form}"`));
  return selves.some((self) => isListed(self) || isAddressed(self, text, chat));
}
