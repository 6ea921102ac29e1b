// Large archives, for the benchmarks.
import type { SampleArchive } from "./archive.ts";

const STEP_MS = 400_000;

/** Most frequent first. */
const WORDS = `the you to and for that are is at on it we be have will can this with just not what see your there was
  get now know time going home today good back when thanks here about work out tomorrow tonight think call need love
  let come later sure right still morning leaving minutes want sounds great sorry night week running late meet pick
  kids school store lunch dinner coffee weekend birthday train station traffic parking meeting office doctor package
  delivered photo message phone tickets movie game party family friday saturday sunday monday airport hotel booking
  address outside inside waiting almost already maybe probably really happy tired hungry ready finished started
  don’t 👍 déjà mañana über crêpe 好的 okay? please`.split(/\s+/);

/** Repeats on every run. */
export function randomSource(): () => number {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** A whole number below `size`, the small ones far likelier, as with words and with chats. */
const skewed = (random: () => number, size: number): number => Math.floor((size + 1) ** random()) - 1;

export function sentence(random: () => number): string {
  return Array.from({ length: 3 + Math.floor(random() * 12) }, () => WORDS[skewed(random, WORDS.length)]).join(" ");
}

export interface Bulk {
  texts: number;
  /** Chat `c0` is the largest, and is with "Person 0". */
  chats: number;
  /** Words to add to some texts, by their place from the oldest. */
  extra?(index: number): string | undefined;
}

/** Direct chats with a contact each, and texts up to now. They are indexed in one go, which is far quicker. */
export function fillArchive(archive: SampleArchive, { texts, chats, extra }: Bulk) {
  const { database } = archive;
  const random = randomSource();
  const insert = database.prepare(`INSERT INTO messages
    (message_id, conversation_id, sender_id, body, timestamp_ms, status, is_from_me, updated_at, raw_proto)
    VALUES (?, ?, ?, ?, ?, ?, ?, 0, zeroblob(120))`);
  const lastRow = database.prepare("SELECT max(rowid) AS last FROM messages").get()?.last ?? 0;
  database.exec("PRAGMA cache_size = -200000; BEGIN; DROP TRIGGER index_added");
  for (let index = 0; index < chats; index += 1) {
    const contact = { id: `p${index}`, name: `Person ${index}`, number: `+1303555${String(index).padStart(4, "0")}` };
    archive.addChat({ id: `c${index}`, members: [archive.addContact(contact)], unread: index % 20 === 0 });
  }
  const firstSent = Date.now() - texts * STEP_MS;
  for (let index = 0; index < texts; index += 1) {
    const [chat, fromMe] = [skewed(random, chats), random() < 0.45];
    const body = [sentence(random), extra?.(index)].filter(Boolean).join(" ");
    const [sender, status] = fromMe ? ["1", 2] : [`p${chat}`, 100];
    insert.run(String(1e6 + index), `c${chat}`, sender, body, firstSent + index * STEP_MS, status, Number(fromMe));
  }
  database.prepare("INSERT INTO messages_fts SELECT message_id, body FROM messages WHERE rowid > ?").run(lastRow);
  database.exec("COMMIT; PRAGMA wal_checkpoint(TRUNCATE)");
}
