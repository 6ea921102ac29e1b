import {
  fold,
  type FoundMessages,
  isSameNumber,
  joinParts,
  type MessageQuery,
  phoneDigits,
  tidy,
  withoutAccents,
} from "../../core/index.ts";
import { recentChats, withParts } from "../client/chats.ts";
import type { MessageFilter } from "../client/messages.ts";
import { isUnfinished, walk } from "../client/paging.ts";
import { toFound } from "../format/found.ts";
import { isShown, newestFirst, partsOf, type SearchHit, type User } from "../model.ts";
import { connectionNote } from "../reads/accounts.ts";
import { searchReader } from "../reads/search.ts";
import type { BeeperContext } from "../settings.ts";

/** Beeper matches words as they are spelled, so this many of the newest messages are also compared here. */
const MAX_SCANNED = 200;
const MAX_COMPARED_LENGTH = 50_000;
const MIN_PHONE_DIGITS = 7;

function plain(text: string): string {
  return withoutAccents(fold(text)).replaceAll("’", "'");
}

/** The digits of a term that is written as a phone number. Fewer are a code or a price, whose punctuation matters. */
function numberIn(term: string): string | undefined {
  const digits = phoneDigits(term);
  return digits && digits.replace("+", "").length >= MIN_PHONE_DIGITS ? digits : undefined;
}

/** `held` is a plain text. A number is found however it is spaced, with or without its country code. */
function holdsTerm(held: string, term: string): boolean {
  const number = numberIn(term);
  if (held.includes(term) || !number) return held.includes(term);
  const written = held.match(/\+?\d[\d ()./-]{5,40}\d/g) ?? [];
  return written.some((other) => isSameNumber(other, number) || other.replaceAll(/[^\d+]/g, "").includes(number));
}

/** Each word, and each phrase that quotes keep whole. "(202) 555-0188" is one number, and "4471 9930" two codes. */
function termsOf(text: string): string[] {
  if (numberIn(text) && !/^\d+ \d+$/.test(tidy(text))) return [tidy(text)];
  const terms = tidy(text).matchAll(/["“„«]([^"“”«»]*)["”“»]|[^\s"“”„«»]+/g);
  return [...terms].map(([word, phrase]) => (phrase ?? word).trim()).filter((term) => term !== "");
}

/** What someone wrote anywhere, and what the person wrote in a chat with them alone. */
async function filtersFor(context: BeeperContext, who: MessageQuery["who"]): Promise<MessageFilter[]> {
  if (who === undefined || who === "me") return [{ sender: who }];
  const isMeant = ({ id, phoneNumber = "" }: User): boolean =>
    who.ids.includes(id) || who.numbers.some((number) => isSameNumber(number, phoneNumber));
  const listed = (await recentChats(context)).filter(({ others }) => others.some(isMeant));
  const chats = (await Promise.all(listed.map((chat) => withParts(context, chat)))).flatMap(partsOf);
  const ids = new Set([...who.ids, ...chats.flatMap(({ others }) => others.filter(isMeant).map(({ id }) => id))]);
  const chatIDs = [...new Set(chats.filter(({ isGroup }) => !isGroup).map(({ id }) => id))];
  const theirs = [...ids].map((sender) => ({ sender }));
  // An empty list of chats would search them all.
  return chatIDs.length > 0 ? [...theirs, { chatIDs, sender: "me" }] : theirs;
}

interface Findings {
  hits: SearchHit[];
  /** For a search that did not reach the end: how far back it got. Infinite if nowhere. */
  reach: number | undefined;
}

/** One search, until `limit` messages have matched, `maxSeen` were looked at, or the deadline has passed. */
async function collect(
  context: BeeperContext,
  filter: MessageFilter,
  query: MessageQuery,
  isMatch: (hit: SearchHit) => boolean,
  maxSeen = Infinity,
): Promise<Findings> {
  const hits: SearchHit[] = [];
  let [seen, reach] = [0, Infinity];
  const isFull = (): boolean => hits.length >= query.limit || seen >= maxSeen;
  // Hits are gathered here so that they outlast a deadline. The walk wants only the item that completes the search.
  const completes = (hit: SearchHit): boolean => {
    if (isFull()) return true;
    [seen, reach] = [seen + 1, hit.sentAt];
    if (isShown(hit) && isMatch(hit)) hits.push(hit);
    return isFull();
  };
  try {
    const walked = await walk(searchReader(context, filter, query), { limit: 1, wants: completes });
    return { hits, reach: isUnfinished(walked) ? reach : undefined };
  } catch (error) {
    if (!context.signal.aborted || seen === 0) throw error;
    return { hits, reach };
  }
}

export async function searchTimeline(query: MessageQuery, context: BeeperContext): Promise<FoundMessages> {
  const terms = termsOf(query.text ?? "");
  const wanted = terms.map(plain);
  const isMatch = ({ text, labels }: SearchHit): boolean => {
    const held = plain([text.slice(0, MAX_COMPARED_LENGTH), ...labels].join(" "));
    return wanted.every((term) => holdsTerm(held, term));
  };
  // In a text too long to compare, Beeper's word is taken.
  const isFound = (hit: SearchHit): boolean => hit.text.length > MAX_COMPARED_LENGTH || isMatch(hit);
  const filters = await filtersFor(context, query.who);
  // However a number is spaced, it is mostly written whole or with its last four digits together.
  const asNumbers = [-Infinity, -4].map((start) =>
    wanted.map((term) => numberIn(term)?.slice(start) ?? term).join(" "),
  );
  const spellings = new Set([fold(terms.join(" ")), wanted.join(" "), ...asNumbers]);

  const [searches, scans, connections] = await Promise.all([
    Promise.all(
      filters.flatMap((filter) =>
        [...spellings].map((words) => collect(context, { ...filter, query: words || undefined }, query, isFound)),
      ),
    ),
    Promise.all(terms.length > 0 ? filters.map((filter) => collect(context, filter, query, isMatch, MAX_SCANNED)) : []),
    connectionNote(context),
  ]);
  const hits = new Map(
    [...searches, ...scans].flatMap((each) => each.hits).map((hit) => [`${hit.chatID} ${hit.id}`, hit]),
  );
  const reaches = [...searches, ...scans.filter((scan) => scan.hits.length >= query.limit)].flatMap(
    ({ reach }) => reach ?? [],
  );
  const horizon = Math.max(...reaches);
  const complete = [...hits.values()].filter(({ sentAt }) => sentAt >= horizon).toSorted(newestFirst);
  const messages = complete.slice(0, query.limit).map((hit) => toFound(hit, hit.chat));
  const isShort = messages.length < query.limit;
  const coveredFrom = isShort ? -Infinity : (messages.at(-1)?.sentAt ?? 0);
  const limits = wanted.some((term) => numberIn(term))
    ? "a number is found only as typed, unspaced, or with its last four digits together"
    : "a word with an accent is found only if it is typed with it";
  const unscanned =
    scans.some(({ reach = -Infinity }) => reach > coveredFrom) &&
    `Before the latest ${MAX_SCANNED} messages, ${limits}.`;
  return {
    messages,
    hasMore: reaches.length > 0 || complete.length > messages.length,
    searchedBackTo: isShort && reaches.length > 0 ? horizon : undefined,
    isPartial: Boolean(connections),
    note: joinParts([connections, unscanned], " ") || undefined,
  };
}
