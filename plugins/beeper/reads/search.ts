import { DAY, type FoundMessage, type FoundMessages, type MessageQuery, tidy } from "../../core/index.ts";
import { type Period, type Position, type Walk, walk } from "../client/paging.ts";
import { newestFirst, timeOfRank } from "../client/records.ts";
import { type Hit, type MessageFilter, searchMessages } from "../client/requests.ts";
import { boundsOf } from "../resolve/filters.ts";
import { findPeople, onlyPerson } from "../resolve/people.ts";
import type { BeeperContext } from "../settings.ts";
import { updateKept } from "../store/cache.ts";

export function withDefaultWindow({ clock, settings }: BeeperContext, { since, until }: Period): Period {
  return { since: since ?? (until ?? clock.now()) - settings.searchDays * DAY, until };
}

interface Search {
  period: Period;
  limit: number;
  from?: Position;
}

function walkOne(context: BeeperContext, filter: MessageFilter, { period, limit, from }: Search): Promise<Walk<Hit>> {
  const [dateAfter, dateBefore] = boundsOf(period);
  const source = async ({ page: cursor }: Position): ReturnType<typeof searchMessages> => {
    const page = await searchMessages(context, { ...filter, dateAfter, dateBefore, cursor });
    updateKept(context, page.items);
    return page;
  };
  return walk(source, { from, limit });
}

/** The newest messages that pass any of the filters. Beeper takes one sender a search, and a person may be several. */
export async function findMessages(
  context: BeeperContext,
  filters: MessageFilter[],
  search: Search,
): Promise<Walk<Hit>> {
  const [only] = filters;
  if (only && filters.length === 1) return walkOne(context, only, search);

  // Each search has cursors of its own, so together they go on from a rank and its time.
  const passed = search.from?.passed;
  const period = passed === undefined ? search.period : { ...search.period, until: timeOfRank(passed) + 1 };
  const walks = await Promise.all(filters.map((filter) => walkOne(context, filter, { ...search, period })));
  const found = walks.flatMap(({ items }) => items).toSorted(newestFirst);
  const items = found.slice(0, search.limit);
  const hasMore = walks.some((each) => each.resumeAt(each.items.length));
  return {
    items,
    isCutShort: walks.some(({ isCutShort }) => isCutShort),
    resumeAt: (shown) =>
      shown > 0 && (hasMore || shown < found.length) ? { passed: items[shown - 1]?.rank } : undefined,
  };
}

function toFound({ id, chatID, chat, sentAt, fromMe, senderID, senderName, text, labels }: Hit): FoundMessage {
  return {
    id,
    chatId: chatID,
    chatName: chat?.title ?? chatID,
    network: chat?.network ?? "Beeper",
    sentAt,
    fromMe,
    senderName: senderName ?? senderID,
    senderNumber: chat?.others.find((user) => user.id === senderID)?.phoneNumber,
    text,
    labels,
  };
}

/** A person's messages are both sides of the direct chats with them, and what they wrote in groups. */
async function filtersFor(context: BeeperContext, { who, person: typed }: MessageQuery): Promise<MessageFilter[]> {
  if (who === "me") return [{ sender: "me" }];
  if (who === undefined && typed === undefined) return [{}];
  const people = who
    ? (await Promise.all([...who.ids, ...who.numbers].map((key) => findPeople(key, context)))).flat()
    : [(await onlyPerson(context, typed ?? "", "person")) ?? []].flat();
  const chatIDs = people.flatMap(({ chats }) => chats.filter(({ isGroup }) => !isGroup).map(({ id }) => id));
  const ids = new Set([...(who?.ids ?? []), ...people.flatMap((person) => person.ids)]);
  const inGroups = [...ids].map((sender): MessageFilter => ({ sender, chatType: "group" }));
  // An empty list of chats would search them all.
  return chatIDs.length > 0 ? [{ chatIDs: [...new Set(chatIDs)] }, ...inGroups] : inGroups;
}

export async function searchForTimeline(request: MessageQuery, context: BeeperContext): Promise<FoundMessages> {
  const query = tidy(request.text?.replaceAll('"', " ") ?? "") || undefined;
  const filters = (await filtersFor(context, request)).map((filter) => ({ ...filter, query }));
  const found = await findMessages(context, filters, { period: request, limit: request.limit });
  return {
    messages: found.items.map(toFound),
    hasMore: found.isCutShort || found.resumeAt(found.items.length) !== undefined,
  };
}
