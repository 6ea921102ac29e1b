import { groupPeople } from "../input/people.ts";
import { reactionTarget } from "../text/questions.ts";
import { createBreather } from "../time/breather.ts";
import { concernsIn, LIKELY_WEIGHT } from "./concerns.ts";
import {
  type Concern,
  CONCERN_KINDS,
  type ConcernKind,
  type Inbox,
  type InboxEntry,
  type InboxMessage,
} from "./model.ts";
import { nameFinder, stockFinder } from "./signs.ts";

/** A person's concerns of these kinds make one entry. Any other is an entry of its own. */
const JOINED_KINDS = new Set<ConcernKind>(["answer", "waiting", "perhaps"]);

export function isLikely({ weight }: Concern): boolean {
  return weight >= LIKELY_WEIGHT;
}

export function weightiestFirst(a: Concern, b: Concern): number {
  return b.weight - a.weight || b.lead.sentAt - a.lead.sentAt;
}

function isOwnWord({ fromMe, hasFailed, text }: InboxMessage): boolean {
  return fromMe && !hasFailed && reactionTarget(text) === undefined;
}

/** Who may need the person, in the order of `CONCERN_KINDS` and then by weight. */
export async function triage(
  { chats, ownNames }: Pick<Inbox, "chats" | "ownNames">,
  now: number,
): Promise<InboxEntry[]> {
  const breathe = createBreather({});
  const [namesMe, isStock] = [nameFinder(ownNames), stockFinder(chats)];
  const people = groupPeople(chats, ({ isGroup, partner }) => (isGroup ? { ids: [], numbers: [] } : partner));
  const entries: InboxEntry[] = [];
  for (const own of people) {
    await breathe();
    const [lastOwn] = own
      .flatMap(({ messages }) => messages.find(isOwnWord) ?? [])
      .toSorted((a, b) => b.sentAt - a.sentAt);
    const isKnown = own.some((chat) => chat.isKnown || chat.isPinned);
    const concerns = own.flatMap((chat) => concernsIn(chat, { now, isKnown, lastOwn, namesMe, isStock }));
    const [first, ...rest] = concerns.filter(({ kind }) => JOINED_KINDS.has(kind)).toSorted(weightiestFirst);
    const alone = concerns.filter(({ kind }) => !JOINED_KINDS.has(kind)).map((concern): InboxEntry => [concern]);
    if (first) entries.push([first, ...rest]);
    entries.push(...alone);
  }
  const placeOf = ({ kind }: Concern): number => CONCERN_KINDS.indexOf(kind);
  return entries.toSorted(([a], [b]) => placeOf(a) - placeOf(b) || weightiestFirst(a, b));
}
