import { DAY, ifStateWorks } from "../../core/index.ts";
import type { Page, Position } from "../client/paging.ts";
import { type ChatRef, type Message, newestFirst } from "../client/records.ts";
import type { Hit } from "../client/requests.ts";
import type { BeeperContext } from "../settings.ts";

const MESSAGES_PER_CHAT = 1000;
const MOST_CHATS = 100;
const RETENTION_MS = 30 * DAY;
/** Above every rank. */
const TOP = "~";

export function mayKeep({ settings }: BeeperContext, chat: ChatRef): boolean {
  return settings.cacheMessages && !chat.disappears;
}

/** Erases every stored word of one chat's messages, or of all. Returns how many messages that was. */
export function eraseMessages({ store }: BeeperContext, chatID?: string): number {
  return store.transaction(() => {
    const scope = chatID ?? null;
    const { changes } = store.run("DELETE FROM beeper_messages WHERE chat_id = coalesce(?, chat_id)", scope);
    store.run("DELETE FROM beeper_chats WHERE id = coalesce(?, id)", scope);
    store.run(
      "UPDATE beeper_handled SET excerpt = NULL WHERE excerpt IS NOT NULL AND chat_id = coalesce(?, chat_id)",
      scope,
    );
    return changes;
  });
}

/** Erased rows linger in SQLite's log until it is emptied. */
export function emptyLog({ store }: BeeperContext): void {
  store.get("PRAGMA wal_checkpoint(TRUNCATE)");
}

/** Erases what was stored before the cache was turned off, or before the chat's messages began to disappear. */
function eraseForbidden(context: BeeperContext, chat: ChatRef): void {
  if (eraseMessages(context, context.settings.cacheMessages ? chat.id : undefined) > 0) emptyLog(context);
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

function evict({ store, clock }: BeeperContext, chatID: string): void {
  store.run(
    `DELETE FROM beeper_chats
     WHERE read_at < ? OR id IN (SELECT id FROM beeper_chats ORDER BY read_at DESC, id = ? DESC LIMIT -1 OFFSET ?)`,
    clock.now() - RETENTION_MS,
    chatID,
    MOST_CHATS,
  );
  const sql = "SELECT rank FROM beeper_messages WHERE chat_id = ? ORDER BY rank DESC LIMIT 1 OFFSET ?";
  const oldest = store.get<{ rank: string }>(sql, chatID, MESSAGES_PER_CHAT - 1)?.rank;
  if (oldest === undefined) return;
  store.run("DELETE FROM beeper_messages WHERE chat_id = ? AND rank < ?", chatID, oldest);
  store.run("DELETE FROM beeper_spans WHERE chat_id = ? AND high < ?", chatID, oldest);
  store.run("UPDATE beeper_spans SET low = max(low, ?) WHERE chat_id = ?", oldest, chatID);
}

/** A page replaces all that was stored for its stretch of the chat, which is how edits and deletions arrive. */
function replaceStretch(context: BeeperContext, chatID: string, page: Page<Message>, position: Position): void {
  const { store, clock } = context;
  const messages = page.items.toSorted(newestFirst);
  const low = page.hasMore ? messages.at(-1)?.rank : "";
  if (low === undefined) return;
  const high = position.edge ?? messages[0]?.rank ?? low;
  const stretch = [chatID, low, position.page === undefined ? TOP : high];

  store.run("INSERT INTO beeper_chats VALUES (?1, ?2) ON CONFLICT DO UPDATE SET read_at = ?2", chatID, clock.now());
  store.run("DELETE FROM beeper_messages WHERE chat_id = ? AND rank >= ? AND rank < ?", ...stretch);
  for (const message of messages) {
    const row = [chatID, message.id, message.rank, JSON.stringify(message)];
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

export function keepPage(context: BeeperContext, chat: ChatRef, page: Page<Message>, position: Position): void {
  ifStateWorks(() => {
    if (!mayKeep(context, chat)) eraseForbidden(context, chat);
    else context.store.transaction(() => replaceStretch(context, chat.id, page, position));
  });
}

/** Search results bring stored messages up to date. They add none, since they say nothing of what lies between. */
export function updateKept(context: BeeperContext, hits: Hit[]): void {
  ifStateWorks(() => {
    for (const { chat, ...message } of hits) {
      const sql = "UPDATE beeper_messages SET message = ? WHERE chat_id = ? AND id = ?";
      if (chat && !mayKeep(context, chat)) eraseForbidden(context, chat);
      else context.store.run(sql, JSON.stringify(message), message.chatID, message.id);
    }
  });
}

function select({ store }: BeeperContext, chatID: string, condition: string, ...values: string[]): Message[] {
  const sql = `SELECT message FROM beeper_messages WHERE chat_id = ?1 AND ${condition} ORDER BY rank DESC`;
  const rows = ifStateWorks(() => store.all<{ message: string }>(sql, chatID, ...values)) ?? [];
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
