import type { ArchiveContext } from "../settings.ts";
import { type Filter, fits, inOrder, mayFit, toPage } from "./filter.ts";
import {
  doctorReport,
  type Hit,
  listChats,
  listContacts,
  listMessages,
  messageContext,
  type Report,
  searchMessages,
} from "./queries.ts";
import { isRaw } from "./query.ts";
import type { Chat, Message, Participant } from "./records.ts";
import type { Page, Reach, Source, SyncEvidence, Totals } from "./source.ts";

/** How many rows gmcli is asked for when Errands has to do the filtering. */
export const WINDOW = 2000;
/** Room for rows that share a second with either end of a page. */
const MARGIN = 100;
/** Each costs a run of gmcli. */
const MOST_LOOKUPS = 25;

/** The archive as gmcli's own commands show it. What they cannot filter is filtered here, a window at a time. */
export class FallbackSource implements Source {
  readonly name = "cli";
  readonly #context: ArchiveContext;
  #chats: Promise<Chat[]> | undefined;
  #report: Promise<Report> | undefined;

  constructor(context: ArchiveContext) {
    this.#context = context;
  }

  chats(): Promise<Chat[]> {
    return (this.#chats ??= listChats(this.#context));
  }

  contacts(): Promise<Participant[]> {
    return listContacts(this.#context);
  }

  async find(filter: Filter): Promise<Page> {
    const lookups = filter.text?.lookups ?? [];
    if (lookups.length === 0) return this.#sift(filter);
    const hits = await searchMessages(this.#context, lookups.join(" OR "), WINDOW);
    const isCut = hits.length >= WINDOW;
    // A list can be narrowed by date and resumed, which a search cannot.
    if (isCut && !isRaw(filter.text)) return this.#sift(filter);
    const elsewhere = await this.#chatsWithOthers(filter);
    const candidates = hits.filter((hit) => mayFit(hit, filter) && !elsewhere.has(hit.chatId));
    const page = await this.#lookUp(inOrder(candidates, filter.order), filter);
    if (!isCut) return page;
    return { ...page, caveat: `The filters saw only gmcli's newest ${WINDOW} matches. Other modes reach older ones.` };
  }

  async newest(filters: Filter[]): Promise<(Message | undefined)[]> {
    const recent = inOrder(await listMessages(this.#context, { order: "newest", limit: WINDOW }, WINDOW), "newest");
    return filters.map((filter) => recent.find((message) => fits(message, filter)));
  }

  around(messageId: string, reach: Reach): Promise<Message[]> {
    return messageContext(this.#context, messageId, reach);
  }

  async evidence(): Promise<SyncEvidence> {
    const { paired, last_sync_activity_time = "", health_status, health } = await this.#doctor();
    // "Never" is spelled as the year 1 or as the epoch.
    const lastSyncAt = Math.max(Date.parse(last_sync_activity_time) || 0, health?.process_heartbeat_ms ?? 0);
    return { isPaired: paired, lastSyncAt, verdict: health_status, invalidation: health?.invalidation };
  }

  async totals(): Promise<Totals> {
    const { messages = 0, conversations = 0, contacts = 0 } = await this.#doctor();
    return { messages, chats: conversations, contacts };
  }

  #doctor(): Promise<Report> {
    return (this.#report ??= doctorReport(this.#context));
  }

  /** The chats in which the wanted person cannot have written. */
  async #chatsWithOthers({ person }: Filter): Promise<Set<string>> {
    if (!person) return new Set();
    const direct = (await this.chats()).filter(({ isGroup, participants }) => !isGroup && participants.length > 0);
    return new Set(direct.map(({ id }) => id)).difference(new Set(person.chatIds));
  }

  async #sift(filter: Filter): Promise<Page> {
    const size = filter.text || filter.person || filter.direction ? WINDOW : filter.limit + MARGIN;
    const rows = inOrder(await listMessages(this.#context, filter, size), filter.order);
    const isCut = rows.length >= size;
    // The cut may have split a run of equal times, so that run is left to the next page.
    const checked = isCut ? rows.filter(({ sentAt }) => sentAt !== rows.at(-1)?.sentAt) : rows;
    const page = toPage(
      checked.filter((message) => fits(message, filter)),
      filter,
    );
    if (page.next || !isCut) return page;
    const next = checked.findLast((message) => mayFit(message, { ...filter, text: undefined }));
    return { ...page, next, caveat: `Only ${size} messages were checked, since gmcli cannot apply these filters.` };
  }

  /** A hit does not say who wrote it or whether it was sent, so each is fetched whole. */
  async #lookUp(hits: Hit[], filter: Filter): Promise<Page> {
    const messages: Message[] = [];
    for (const [index, { id }] of hits.entries()) {
      if (messages.length >= filter.limit) return { messages, next: hits[index - 1] };
      if (index >= MOST_LOOKUPS) {
        const caveat = `Only ${MOST_LOOKUPS} matches were checked, since gmcli's search does not say who wrote them.`;
        return { messages, next: hits[index - 1], caveat };
      }
      const [message] = await this.around(id, { before: 0, after: 0 });
      if (message && fits(message, filter)) messages.push(message);
    }
    return { messages };
  }
}
