import { ErrandError, fold, quote, SECOND, tidy } from "../../core/index.ts";
import type { Page, Position } from "../client/paging.ts";
import type { ChatRef, Message } from "../client/records.ts";
import { getMessage, listMessages } from "../client/requests.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext } from "../settings.ts";
import { keepPage, keptWithIds, mayKeep } from "../store/cache.ts";

const FRESH_MS = 30 * SECOND;

/** Which stored messages made up a page a moment ago. */
interface PageIndex extends Omit<Page<Message>, "items"> {
  ids: string[];
  readAt: number;
}

function pageKey(chatID: string, page = ""): string {
  return `page ${chatID} ${page}`;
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
    const key = `chat ${typed.startsWith("!") ? typed : fold(typed)}`;
    const known = refresh ? undefined : context.cache.get<ChatRef>(key);
    const recent = known && new History(context, known);
    if (recent && recent.#recall(undefined)) return recent;

    const { id, title, network, isGroup, disappears } = await resolveChat(context, typed);
    const chat = { id, title, network, isGroup, disappears };
    if (mayKeep(context, chat)) context.cache.set(key, chat, FRESH_MS);
    return new History(context, chat, { refresh });
  }

  readonly source = async (position: Position): Promise<Page<Message>> => {
    const context = this.#context;
    const recalled = this.#recall(position.page);
    if (recalled) return recalled;

    const page = await listMessages(context, this.chat.id, position.page);
    keepPage(context, this.chat, page, position);
    if (mayKeep(context, this.chat)) {
      const { items, ...rest } = page;
      const index: PageIndex = { ...rest, ids: items.map(({ id }) => id), readAt: context.clock.now() };
      context.cache.set(pageKey(this.chat.id, position.page), index, FRESH_MS);
    }
    return page;
  };

  #recall(page: string | undefined): Page<Message> | undefined {
    const context = this.#context;
    if (this.#refresh || !mayKeep(context, this.chat)) return undefined;
    const index = context.cache.get<PageIndex>(pageKey(this.chat.id, page));
    if (!index) return undefined;
    const items = keptWithIds(context, this.chat.id, index.ids);
    if (items.length < index.ids.length) return undefined;
    this.cachedAt = Math.min(this.cachedAt ?? Infinity, index.readAt);
    return { items, hasMore: index.hasMore, next: index.next };
  }
}

/** Makes the next read of the chat go to Beeper. */
export function expireHistory({ cache }: BeeperContext, chatID: string): void {
  cache.delete(pageKey(chatID));
}

/** Replies show a message's id after a `#`, which tends to be passed back with it. */
export function bareId(typed: string): string {
  return tidy(typed).replace(/^#/, "");
}

export async function fetchMessage(context: BeeperContext, chat: ChatRef, typed: string): Promise<Message> {
  const message = await getMessage(context, chat.id, bareId(typed));
  if (message) return message;
  const problem = `${quote(chat.title)} has no message ${quote(typed, 80)}.`;
  throw new ErrandError("not_found", `${problem} beeper_list_messages shows the ids.`);
}
