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

/** One chat's messages, from the cache while that is fresh and from Beeper otherwise. */
export class History {
  readonly chat: ChatRef;
  /** When the oldest page that came from the cache had been read. */
  cachedAt: number | undefined;
  readonly #context: BeeperContext;
  readonly #refresh: boolean;

  constructor(context: BeeperContext, chat: ChatRef, { refresh = false } = {}) {
    this.chat = chat;
    this.#context = context;
    this.#refresh = refresh;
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
    return this.#recall(chat, position.page) ?? this.#fetch(chat, position);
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
