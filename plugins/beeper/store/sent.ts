// The sends that were not yet seen to arrive, since a network may still refuse one. Only ids are kept.
import { DAY, ifStateWorks } from "../../core/index.ts";
import type { BeeperContext } from "../settings.ts";

const KEPT_MS = 14 * DAY;

export interface WatchedSend {
  journalId: number;
  chatID: string;
  messageID: string;
}

/** The message has gone out whether or not this can be noted. */
export function watchSend({ store, clock }: BeeperContext, { journalId, chatID, messageID }: WatchedSend): void {
  const sql = "INSERT INTO beeper_sent VALUES (?, ?, ?, ?) ON CONFLICT DO UPDATE SET message_id = excluded.message_id";
  ifStateWorks(() => store.run(sql, journalId, chatID, messageID, clock.now()));
}

/** Newest first. */
export function watchedSends({ store }: BeeperContext, limit: number): WatchedSend[] {
  const columns = "journal_id AS journalId, chat_id AS chatID, message_id AS messageID";
  return store.all(`SELECT ${columns} FROM beeper_sent ORDER BY journal_id DESC LIMIT ?`, limit);
}

export function unwatchSend({ store }: BeeperContext, journalId: number): void {
  store.run("DELETE FROM beeper_sent WHERE journal_id = ?", journalId);
}

export function sweepSends({ store, clock }: BeeperContext): void {
  store.run("DELETE FROM beeper_sent WHERE sent_at <= ?", clock.now() - KEPT_MS);
}
