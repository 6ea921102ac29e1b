import { fold, SECOND } from "../../core/index.ts";
import { listMessages } from "../client/messages.ts";
import { type ListPositions, type Walk, walkAll, type WalkOptions } from "../client/paging.ts";
import {
  type Chat,
  type ChatRef,
  type ListPage,
  type ListPosition,
  type Message,
  newestFirst,
  partsOf,
} from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext } from "../settings.ts";
import { keepPage, keptWithIds, keptWithoutGaps, mayKeep } from "../store/messages.ts";

const FRESH_MS = 30 * SECOND;

/** Which stored messages made up a page a moment ago. */
interface PageIndex extends Omit<ListPage<Message>, "items"> {
  ids: string[];
  readAt: number;
}

function pageKey(chatID: string, page = ""): string {
  return `page ${chatID} ${page}`;
}

/** Without the draft and whatever else has no place in the cache. */
function toRef(chat: Chat): ChatRef {
  const { id, accountID, title, network, isGroup, disappears, self, others, isAbridged, mergedInto } = chat;
  const parts = chat.parts?.map(toRef);
  return { id, accountID, title, network, isGroup, disappears, self, others, isAbridged, mergedInto, parts };
}

/** The pages that one call has asked Beeper for, so that two of its readings of a chat cost one request. */
export type SharedPages = Map<string, Promise<ListPage<Message>>>;

interface HistoryOptions {
  refresh?: boolean;
  pages?: SharedPages;
}

/** One chat's messages, from the cache while that is fresh and from Beeper otherwise. */
export class History {
  readonly chat: ChatRef;
  /** When the oldest page that came from the cache had been read. */
  cachedAt: number | undefined;
  readonly #context: BeeperContext;
  readonly #refresh: boolean;
  readonly #pages: SharedPages | undefined;

  constructor(context: BeeperContext, chat: ChatRef, { refresh = false, pages }: HistoryOptions = {}) {
    this.chat = chat;
    this.#context = context;
    this.#refresh = refresh;
    this.#pages = pages;
  }

  /** Asks Beeper nothing when the chat's newest page is fresh. */
  static async open(context: BeeperContext, typed: string, { refresh = false } = {}): Promise<History> {
    const key = `named ${typed.startsWith("!") ? typed : fold(typed)}`;
    const known = refresh ? undefined : context.cache.get<ChatRef>(key);
    const recent = known && new History(context, known);
    if (recent && partsOf(known).every((part) => recent.#recall(part, undefined))) return recent;

    const chat = toRef(await resolveChat(context, typed));
    if (mayKeep(context, chat)) context.cache.set(key, chat, FRESH_MS);
    return new History(context, chat, { refresh });
  }

  /** Newest first, over all parts of a merged chat. Rows that are no messages come too, unless `wants` drops them. */
  walk(options: WalkOptions<Message>, from?: ListPositions): Promise<Walk<Message, ListPositions>> {
    const readers = partsOf(this.chat).map((part) => (position: ListPosition) => this.#read(part, position));
    return walkAll(readers, options, from);
  }

  /** The newest `count` rows, and the stored ones that join up with them. */
  async newestAndKept(count: number): Promise<Message[]> {
    const { items } = await this.walk({ limit: count });
    const oldest = items.at(-1);
    const kept = this.chat.parts ? [] : keptWithoutGaps(this.#context, this.chat.id);
    if (!oldest || !kept.some(({ id }) => id === oldest.id)) return items;
    return [...items, ...kept.filter((message) => newestFirst(oldest, message) < 0)];
  }

  async #read(chat: ChatRef, position: ListPosition): Promise<ListPage<Message>> {
    const recalled = this.#recall(chat, position.page);
    if (recalled) return recalled;
    const key = pageKey(chat.id, position.page);
    const page = this.#pages?.get(key) ?? this.#fetch(chat, position);
    this.#pages?.set(key, page);
    return page;
  }

  async #fetch(chat: ChatRef, position: ListPosition): Promise<ListPage<Message>> {
    const context = this.#context;
    const page = await listMessages(context, chat, position.page);
    if (keepPage(context, chat, page, position)) {
      const { items, ...rest } = page;
      const index: PageIndex = { ...rest, ids: items.map(({ id }) => id), readAt: context.clock.now() };
      context.cache.set(pageKey(chat.id, position.page), index, FRESH_MS);
    }
    return page;
  }

  #recall(chat: ChatRef, page: string | undefined): ListPage<Message> | undefined {
    const context = this.#context;
    if (this.#refresh || !mayKeep(context, chat)) return undefined;
    const index = context.cache.get<PageIndex>(pageKey(chat.id, page));
    if (!index) return undefined;
    const items = keptWithIds(context, chat.id, index.ids);
    if (items.length < index.ids.length) return undefined;
    this.cachedAt = Math.min(this.cachedAt ?? Infinity, index.readAt);
    return { items, hasMore: index.hasMore, next: index.next };
  }
}

/** Makes the next read of the chat go to Beeper. */
export function expireHistory({ cache }: BeeperContext, chatID: string): void {
  cache.delete(pageKey(chatID));
}
