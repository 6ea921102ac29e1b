import { DatabaseSync } from "node:sqlite";
import { withArchive } from "../../plugins/google-messages/client/archive.ts";
import { parseQuery } from "../../plugins/google-messages/client/query.ts";
import { googleMessages } from "../../plugins/google-messages/index.ts";
import type { ArchiveContext } from "../../plugins/google-messages/settings.ts";
import { kit } from "../../test/google-messages/kit.ts";
import { messageJson } from "../../test/stand-ins/google-messages/commands.ts";
import { ALICE, type GoogleMessagesWorld } from "../../test/stand-ins/google-messages/index.ts";
import type { Harness } from "../../test/support/harness.ts";
import { type Figure, median, race } from "../figure.ts";
import { rawTokens, replyTokens, withWorld } from "../support.ts";

const SIZES = [50_000, 500_000];
const CHATS = 800;
const LIMIT = 50;
const RARE_HITS = 37;
const FIRST_SENT = Date.UTC(2019, 0, 1);
const STEP_MS = 400_000;

/** Most frequent first. */
const WORDS = `the you to and for that are is at on it we be have will can this with just not what see your there was
  get now know time going home today good back when thanks here about work out tomorrow tonight think call need love
  let come later sure right still morning leaving minutes want sounds great sorry night week running late meet pick
  kids school store lunch dinner coffee weekend birthday train station traffic parking meeting office doctor package
  delivered photo message phone tickets movie game party family friday saturday sunday monday airport hotel booking
  address outside inside waiting almost already maybe probably really happy tired hungry ready finished started`.split(
  /\s+/,
);

/** Repeats on every run. */
function randomSource(): () => number {
  let state = 1;
  return () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
}

/** A whole number below `size`, the small ones far likelier, as with words and with chats. */
const skewed = (random: () => number, size: number): number => Math.floor((size + 1) ** random()) - 1;

function sentence(random: () => number): string {
  return Array.from({ length: 3 + Math.floor(random() * 12) }, () => WORDS[skewed(random, WORDS.length)]).join(" ");
}

function addPeople(world: GoogleMessagesWorld): void {
  for (let index = 0; index < CHATS; index += 1) {
    const contact = { id: `p${index}`, name: `Person ${index}`, number: `+1303555${String(index).padStart(4, "0")}` };
    world.addChat({ id: `c${index}`, members: [world.addContact(contact)], unread: index % 20 === 0 });
  }
}

/** Messages `from` to `to`, with a word of their own in a few. They are indexed in one go, which is far quicker. */
function grow({ database }: GoogleMessagesWorld, from: number, to: number, rareWord: string): void {
  const random = randomSource();
  const insert = database.prepare(`INSERT INTO messages
    (message_id, conversation_id, sender_id, body, timestamp_ms, status, is_from_me, updated_at, raw_proto)
    VALUES (?, ?, ?, ?, ?, ?, ?, 0, zeroblob(120))`);
  const lastRow = database.prepare("SELECT max(rowid) AS last FROM messages").get()?.last ?? 0;
  database.exec("PRAGMA cache_size = -200000; BEGIN; DROP TRIGGER IF EXISTS index_added");
  for (let index = from; index < to; index += 1) {
    const [chat, fromMe] = [skewed(random, CHATS), random() < 0.45];
    const isRare = (index - from) % Math.ceil((to - from) / RARE_HITS) === 0;
    const body = isRare ? `${sentence(random)} ${rareWord}` : sentence(random);
    const [sender, status] = fromMe ? ["1", 2] : [`p${chat}`, 100];
    insert.run(String(1e6 + index), `c${chat}`, sender, body, FIRST_SENT + index * STEP_MS, status, Number(fromMe));
  }
  database.prepare("INSERT INTO messages_fts SELECT message_id, body FROM messages WHERE rowid > ?").run(lastRow);
  database.exec("COMMIT; PRAGMA wal_checkpoint(TRUNCATE)");
}

/** Match in the index, join every match to its message, sort by time. Like each of our calls, it opens the file. */
function gmcliPlan(path: string, term: string): unknown[] {
  const database = new DatabaseSync(path, { readOnly: true });
  const sql = `SELECT m.message_id, m.conversation_id, m.body, m.timestamp_ms, m.is_from_me
    FROM messages_fts(?) f JOIN messages m USING (message_id) ORDER BY m.timestamp_ms DESC LIMIT ${LIMIT}`;
  const ids = database
    .prepare(sql)
    .all(`"${term}"`)
    .map(({ message_id }) => message_id);
  database.close();
  return ids;
}

async function ourPlan(context: ArchiveContext, term: string): Promise<string[]> {
  const filter = { text: parseQuery(term), order: "newest" as const, limit: LIMIT };
  const { messages } = await withArchive(context, ({ source }) => source.find(filter));
  return messages.map(({ id }) => id);
}

async function compare(
  world: GoogleMessagesWorld,
  errands: Harness,
  term: string,
  rounds: number,
): Promise<Pick<Figure, "unit" | "value" | "baseline">> {
  const context = errands.context(googleMessages);
  const hits = await ourPlan(context, term);
  if (hits.length === 0 || hits.join() !== gmcliPlan(world.path, term).join()) {
    throw new Error(`The two plans found different messages for ${term}`);
  }
  const [value = NaN, theirs = NaN] = await race(
    rounds,
    () => ourPlan(context, term),
    () => gmcliPlan(world.path, term),
  );
  return { unit: "ms", value, baseline: { name: "gmcli's plan", value: theirs } };
}

/** The longest that a timer had to wait while `work` ran. */
async function longestStall(work: () => Promise<unknown>): Promise<number> {
  let [last, longest] = [performance.now(), 0];
  const tick = (): void => {
    longest = Math.max(longest, performance.now() - last);
    last = performance.now();
  };
  const timer = setInterval(tick, 1);
  await work();
  clearInterval(timer);
  tick();
  return longest;
}

const HARD_CALLS: [tool: string, args: object][] = [
  ["gmessages_search", { query: "the", limit: 200, context: 5 }],
  ["gmessages_search", { query: "晚饭", person: "Mom" }],
  ["gmessages_search", { query: "you and the you to the and for you that the" }],
  ["gmessages_search", { query: "the AND you", mode: "fts" }],
  ["gmessages_search", { query: "zebra", chat: "c0" }],
  ["gmessages_list_chats", { limit: 200 }],
  ["gmessages_search_contacts", { query: "person 7" }],
  ["gmessages_doctor", {}],
];

/** The worst of the calls, each at the median of three runs, since another process can take the core at any time. */
async function worstStall(errands: Harness): Promise<number> {
  let worst = 0;
  for (const [tool, args] of HARD_CALLS) {
    const call = async (): Promise<void> => {
      const { text, details } = await errands.call(tool, args);
      if (details.status !== "completed") throw new Error(text);
    };
    worst = Math.max(worst, median([await longestStall(call), await longestStall(call), await longestStall(call)]));
  }
  return worst;
}

async function speed(world: GoogleMessagesWorld, errands: Harness): Promise<Figure[]> {
  addPeople(world);
  const figures: Figure[] = [];
  for (const [index, size] of SIZES.entries()) {
    const rareWord = ["quokka", "zeppelin"][index] ?? "";
    grow(world, SIZES[index - 1] ?? 0, size, rareWord);
    const archive = `${size.toLocaleString("en")} texts`;
    const rare = await compare(world, errands, rareWord, 201);
    const common = await compare(world, errands, "the", size > 100_000 ? 3 : 15);
    const stall = await worstStall(errands);
    figures.push(
      { name: `Searching ${archive} for a very common term`, ...common, atMost: { ratio: 1 / 20 } },
      { name: `Searching ${archive} for a rare term`, ...rare, atMost: { ratio: 2, value: 2 } },
      { name: `Longest event-loop stall of a tool on ${archive}`, unit: "ms", value: stall, atMost: { value: 50 } },
    );
  }
  return figures;
}

async function tokens(world: GoogleMessagesWorld, errands: Harness): Promise<Figure> {
  const random = randomSource();
  world.database.exec("DELETE FROM messages");
  world.addMessages(
    Array.from({ length: LIMIT }, (_, index) => {
      return {
        chat: "41",
        from: index % 2 ? ALICE.id : undefined,
        at: FIRST_SENT + index * 3_600_000,
        body: sentence(random),
      };
    }),
  );
  const reply = await errands.call("gmessages_list_messages", { chat: "41", limit: LIMIT });
  if (reply.details.count !== LIMIT) throw new Error(reply.text);
  const raw = world.database.prepare("SELECT * FROM messages").all().map(messageJson);
  return {
    name: "Tokens that the model reads for 50 texts",
    unit: "tokens",
    value: replyTokens(reply),
    baseline: { name: "gmcli's JSON, compacted", value: rawTokens(raw) },
    atMost: { ratio: 0.5 },
  };
}

export async function measure(): Promise<Figure[]> {
  return [...(await withWorld(kit, speed)), await withWorld(kit, tokens)];
}
