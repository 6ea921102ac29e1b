import { DAY } from "../../core/index.ts";
import { type ChatRef, type ListPage, type ListPosition, type Message, newestFirst, type SearchHit } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

const MAX_MESSAGES_PER_CHAT = 1000;
const MAX_CHATS = 100;
const RETENTION_MS = 30 * DAY;
/** Above every rank. */
const TOP = "~";

export function mayKeep({ settings }: BeeperContext, chat: Pick<ChatRef, "disappears">): boolean {
  return settings.cacheMessages && !chat.disappears;
}

/** The chats of which any words are stored. */
export function keptChatIds({ store }: BeeperContext): string[] {
  const sql = "SELECT id FROM beeper_chats UNION SELECT chat_id FROM beeper_handled WHERE excerpt IS NOT NULL";
  return store.all<{ id: string }>(sql).map(({ id }) => id);
}

/** Erases every stored word of a chat's messages. Returns how many messages that was. */
export function eraseMessages({ store }: BeeperContext, chatID: string): number {
  return store.transaction(() => {
    const { changes } = store.run("DELETE FROM beeper_messages WHERE chat_id = ?", chatID);
    store.run("DELETE FROM beeper_chats WHERE id = ?", chatID);
    store.run("UPDATE beeper_handled SET excerpt = NULL WHERE excerpt IS NOT NULL AND chat_id = ?", chatID);
    return changes;
  });
}

/** Erases the words of one message that was edited or deleted. The next read brings what it is now. */
export function eraseMessage({ store }: BeeperContext, chatID: string, messageID: string): void {
  store.ifFree(() => {
    store.run("DELETE FROM beeper_messages WHERE chat_id = ? AND id = ?", chatID, messageID);
    store.run("UPDATE beeper_handled SET excerpt = NULL WHERE chat_id = ? AND message_id = ?", chatID, messageID);
  });
}

/** Erases what was stored before the cache was turned off, or before these chats' messages began to disappear. */
export function eraseForbidden(context: BeeperContext, chats: ChatRef[]): void {
  const { store, settings } = context;
  const forbidden = new Set(chats.filter((chat) => !mayKeep(context, chat)).map(({ id }) => id));
  if (forbidden.size === 0 && settings.cacheMessages) return;
  store.ifFree(() => {
    const ids = keptChatIds(context).filter((id) => !settings.cacheMessages || forbidden.has(id));
    for (const id of ids) eraseMessages(context, id);
    if (ids.length > 0) store.eraseDeleted();
  });
}

export function sweepMessages(context: BeeperContext): void {
  const { store, clock } = context;
  const cutoff = clock.now() - RETENTION_MS;
  const expired = "SELECT id FROM beeper_chats WHERE read_at < ?";
  store.transaction(() => {
    store.run(`DELETE FROM beeper_spans WHERE chat_id IN (${expired})`, cutoff);
    store.run(`DELETE FROM beeper_messages WHERE chat_id IN (${expired})`, cutoff);
    store.run("DELETE FROM beeper_chats WHERE read_at < ?", cutoff);
  });
  eraseForbidden(context, []);
}

function toJson({ attachments: _addresses, ...message }: Message): string {
  return JSON.stringify(message);
}

/** Joins a range that was read whole with those that it touches. */
function addSpan({ store }: BeeperContext, chatID: string, low: string, high: string): void {
  const touching = store.all<{ low: string; high: string }>(
    "DELETE FROM beeper_spans WHERE chat_id = ? AND low <= ? AND high >= ? RETURNING low, high",
    chatID,
    high,
    low,
  );
  const ends = [low, high, ...touching.flatMap((span) => [span.low, span.high])].toSorted();
  store.run("INSERT INTO beeper_spans VALUES (?, ?, ?)", chatID, ends[0] ?? low, ends.at(-1) ?? high);
}

function evict({ store }: BeeperContext, chatID: string): void {
  store.run(
    "DELETE FROM beeper_chats WHERE id IN (SELECT id FROM beeper_chats ORDER BY id = ? DESC, read_at DESC LIMIT -1 OFFSET ?)",
    chatID,
    MAX_CHATS,
  );
  const sql = "SELECT rank FROM beeper_messages WHERE chat_id = ? ORDER BY rank DESC LIMIT 1 OFFSET ?";
  const oldest = store.get<{ rank: string }>(sql, chatID, MAX_MESSAGES_PER_CHAT - 1)?.rank;
  if (oldest === undefined) return;
  store.run("DELETE FROM beeper_messages WHERE chat_id = ? AND rank < ?", chatID, oldest);
  store.run("DELETE FROM beeper_spans WHERE chat_id = ? AND high < ?", chatID, oldest);
  store.run("UPDATE beeper_spans SET low = max(low, ?) WHERE chat_id = ?", oldest, chatID);
}

/** A page replaces all that was stored for its stretch of the chat, which is how edits and deletions arrive. */
function replaceStretch(context: BeeperContext, chatID: string, page: ListPage<Message>, position: ListPosition): void {
  const { store, clock } = context;
  const messages = page.items.toSorted(newestFirst);
  const low = page.hasMore ? messages.at(-1)?.rank : "";
  if (low === undefined) return;
  const high = position.edge ?? messages[0]?.rank ?? low;
  const stretch = [chatID, low, position.page === undefined ? TOP : high];

  store.run("INSERT INTO beeper_chats VALUES (?1, ?2) ON CONFLICT DO UPDATE SET read_at = ?2", chatID, clock.now());
  store.run("DELETE FROM beeper_messages WHERE chat_id = ? AND rank >= ? AND rank < ?", ...stretch);
  for (const message of messages) {
    const row = [chatID, message.id, message.rank, toJson(message)];
    store.run("INSERT OR REPLACE INTO beeper_messages VALUES (?, ?, ?, ?)", ...row);
  }
  store.run(
    `UPDATE beeper_handled SET excerpt = NULL WHERE chat_id = ?1 AND rank >= ?2 AND rank <= ?3 AND NOT EXISTS (
       SELECT 1 FROM beeper_messages WHERE chat_id = ?1 AND id = message_id AND NOT message ->> 'isDeleted')`,
    ...stretch,
  );
  addSpan(context, chatID, low, high);
  evict(context, chatID);
}

/** Returns whether the page is now stored. Like all of the cache, it gives up at once on a state file that is locked. */
export function keepPage(
  context: BeeperContext,
  chat: ChatRef,
  page: ListPage<Message>,
  position: ListPosition,
): boolean {
  const { store } = context;
  eraseForbidden(context, [chat]);
  if (!mayKeep(context, chat)) return false;
  const keep = (): boolean => {
    replaceStretch(context, chat.id, page, position);
    return true;
  };
  return store.ifFree(() => store.transaction(keep)) ?? false;
}

/** Search results bring stored messages up to date. They add none, since they say nothing of what lies between. */
export function updateKept(context: BeeperContext, hits: SearchHit[]): void {
  const { store } = context;
  eraseForbidden(
    context,
    hits.flatMap(({ chat }) => chat ?? []),
  );
  store.ifFree(() => {
    for (const { chat: _chat, ...message } of hits) {
      const sql = "UPDATE beeper_messages SET message = ? WHERE chat_id = ? AND id = ?";
      store.run(sql, toJson(message), message.chatID, message.id);
    }
  });
}

function select({ store }: BeeperContext, chatID: string, condition: string, ...values: string[]): Message[] {
  const sql = `SELECT message FROM beeper_messages WHERE chat_id = ?1 AND ${condition} ORDER BY rank DESC`;
  const rows = store.ifFree(() => store.all<{ message: string }>(sql, chatID, ...values)) ?? [];
  return rows.map(({ message }) => JSON.parse(message) as Message);
}

export function keptMessages(context: BeeperContext, chatID: string): Message[] {
  return select(context, chatID, "TRUE");
}

export function keptWithIds(context: BeeperContext, chatID: string, ids: string[]): Message[] {
  return select(context, chatID, "id IN (SELECT value FROM json_each(?2))", JSON.stringify(ids));
}

/** The newest stored messages, back to the first gap: beyond one, an answered question would look unanswered. */
export function keptWithoutGaps(context: BeeperContext, chatID: string): Message[] {
  return select(context, chatID, "rank >= (SELECT low FROM beeper_spans WHERE chat_id = ?1 ORDER BY high DESC)");
}
