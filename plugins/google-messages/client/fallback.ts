import type { Period } from "../../core/index.ts";
import {
  fits,
  inOrder,
  mayFit,
  type MessageFilter,
  type MessagePage,
  type SearchHit,
  toPage,
} from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import { ownerIdsIn, type Roster } from "../model/people.ts";
import { searchForm, type Term } from "../model/text.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import {
  type DoctorReport,
  doctorReport,
  listChats,
  listContacts,
  listMessages,
  messageContext,
  searchMessages,
} from "./gmcli.ts";
import { hasLostDirection, withDirection } from "./records.ts";
import type { ArchiveSource, ChatCounts, Neighbours, SyncEvidence, Totals } from "./source.ts";
import { quoteTerm } from "./trigrams.ts";

/** How many rows gmcli is asked for when Errands has to do the filtering. */
export const WINDOW = 2000;
/** Room for rows that share a second with either end of a page. */
const MARGIN = 100;
/** Each costs a run of gmcli. */
const MAX_LOOKUPS = 25;
const MAX_COUNTED_WINDOWS = 10;

/** A term in its likeliest spellings, unless it is a number or too short for the index. */
function expressionFor({ typed, needle }: Term): string | undefined {
  const plain = searchForm(typed);
  const spellings = [...new Set([typed, plain, plain.replaceAll("'", "’")])];
  if (needle.isNumber || spellings.some((spelling) => Array.from(spelling).length < 3)) return undefined;
  return `(${spellings.map(quoteTerm).join(" OR ")})`;
}

function expressionOf({ text }: MessageFilter): string | undefined {
  if (!text || text.needs === "expression") return text?.expression;
  const parts = text.terms.flatMap((term) => expressionFor(term) ?? []);
  if (text.needs === "any" && parts.length < text.terms.length) return undefined;
  return parts.join(text.needs === "all" ? " AND " : " OR ") || undefined;
}

/** The archive as gmcli's own commands show it. What they cannot filter is filtered here, a window at a time. */
export class FallbackSource implements ArchiveSource {
  readonly name = "cli";
  readonly #context: GoogleMessagesContext;
  #roster: Promise<Roster> | undefined;
  #newest: Promise<Message[]> | undefined;
  #report: Promise<DoctorReport> | undefined;

  constructor(context: GoogleMessagesContext) {
    this.#context = context;
  }

  roster(): Promise<Roster> {
    const read = async (): Promise<Roster> => {
      const [contacts, chats] = [await listContacts(this.#context), await listChats(this.#context)];
      return { participants: [...contacts, ...chats.flatMap(({ participants }) => participants)], chats };
    };
    return (this.#roster ??= read());
  }

  async find(filter: MessageFilter): Promise<MessagePage> {
    const expression = expressionOf(filter);
    if (filter.text?.needs === "expression") {
      const { page, isCut } = await this.#search(filter.text.expression, filter);
      const caveat = `The filters saw only gmcli's newest ${WINDOW} matches. Other modes reach older ones.`;
      return isCut ? { ...page, caveat } : page;
    }
    const sifted = await this.#sift(filter);
    const limit = filter.limit - sifted.messages.length;
    if (!expression || !sifted.caveat || !sifted.next || limit === 0) return sifted;
    // Past the window gmcli's search takes over, unless it is cut too: only a list can be resumed.
    const { page, isCut } = await this.#search(expression, { ...filter, after: sifted.next, limit });
    if (isCut) return sifted;
    const spelling = `Past the first ${WINDOW} messages, gmcli found the words only as typed or without their accents.`;
    return {
      ...page,
      messages: [...sifted.messages, ...page.messages],
      caveat: `${spelling} ${page.caveat ?? ""}`.trim(),
    };
  }

  async latest(filter: Omit<MessageFilter, "order">): Promise<Message[]> {
    const newest = await (this.#newest ??= this.#list({ order: "newest", limit: WINDOW }, WINDOW));
    const whole = { ...filter, order: "newest" } as const;
    return newest.filter((message) => fits(message, whole)).slice(0, filter.limit);
  }

  async around(messageId: string, neighbours: Neighbours): Promise<Message[]> {
    return this.#withDirections(await messageContext(this.#context, messageId, neighbours));
  }

  async countByChat(_chatIds: string[], period: Period): Promise<ChatCounts> {
    const counts = new Map<string, number>();
    let [counted, after]: [number, MessagePage["next"]] = [0, undefined];
    for (let windows = 0; windows < MAX_COUNTED_WINDOWS; windows += 1) {
      const page = await this.#sift({ ...period, after, order: "newest", limit: WINDOW });
      for (const { chatId } of page.messages) counts.set(chatId, (counts.get(chatId) ?? 0) + 1);
      counted += page.messages.length;
      if (!page.next && !page.caveat) return { counts };
      if (!page.next) break;
      after = page.next;
    }
    return { counts, caveat: `Only the newest ${counted} messages were counted. Narrow the dates.` };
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

  #doctor(): Promise<DoctorReport> {
    return (this.#report ??= doctorReport(this.#context));
  }

  async #withDirections(messages: Message[]): Promise<Message[]> {
    if (!messages.some(hasLostDirection)) return messages;
    const ownerIds = ownerIdsIn(await this.roster());
    return messages.map((message) => withDirection(message, ownerIds));
  }

  async #list(filter: MessageFilter, size: number): Promise<Message[]> {
    return this.#withDirections(inOrder(await listMessages(this.#context, filter, size), filter.order));
  }

  async #sift(filter: MessageFilter): Promise<MessagePage> {
    const size = filter.text || filter.person || filter.direction ? WINDOW : filter.limit + MARGIN;
    const rows = await this.#list(filter, size);
    const isCut = rows.length >= size;
    // The cut may have split a run of equal times, so that run is left to the next page.
    const checked = isCut ? rows.filter(({ sentAt }) => sentAt !== rows.at(-1)?.sentAt) : rows;
    const matches = checked.filter((message) => fits(message, filter));
    const page = toPage(matches, filter);
    if (page.next || !isCut) return page;
    const next = checked.findLast((message) => mayFit(message, { ...filter, text: undefined }));
    return { ...page, next, caveat: `Only ${size} messages were checked, since gmcli cannot apply these filters.` };
  }

  async #search(expression: string, filter: MessageFilter): Promise<{ page: MessagePage; isCut: boolean }> {
    const hits = await searchMessages(this.#context, expression, WINDOW);
    const isCut = hits.length >= WINDOW;
    if (isCut && filter.text?.needs !== "expression") return { page: { messages: [] }, isCut };
    const elsewhere = await this.#chatsWithOthers(filter);
    const candidates = hits.filter((hit) => mayFit(hit, filter) && !elsewhere.has(hit.chatId));
    return { page: await this.#lookUp(inOrder(candidates, filter.order), filter), isCut };
  }

  /** The chats in which the wanted person cannot have written. */
  async #chatsWithOthers({ person }: MessageFilter): Promise<Set<string>> {
    if (!person) return new Set();
    const { chats } = await this.roster();
    const direct = chats.filter(({ isGroup, participants }) => !isGroup && participants.length > 0);
    return new Set(direct.map(({ id }) => id)).difference(new Set(person.chatIds));
  }

  /** A hit does not say who wrote it or whether it was sent, so each is fetched whole. */
  async #lookUp(hits: SearchHit[], filter: MessageFilter): Promise<MessagePage> {
    const messages: Message[] = [];
    for (const [index, { id }] of hits.entries()) {
      if (messages.length >= filter.limit) return { messages, next: hits[index - 1] };
      if (index >= MAX_LOOKUPS) {
        const caveat = `Only ${MAX_LOOKUPS} matches were checked, since gmcli's search does not say who wrote them.`;
        return { messages, next: hits[index - 1], caveat };
      }
      const [message] = await this.around(id, { before: 0, after: 0 });
      if (message && fits(message, filter)) messages.push(message);
    }
    return { messages };
  }
}
