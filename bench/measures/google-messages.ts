import { DatabaseSync } from "node:sqlite";
import { kit } from "../../test/google-messages/kit.ts";
import { fillArchive, randomSource, sentence } from "../../test/stand-ins/google-messages/bulk.ts";
import { messageJson } from "../../test/stand-ins/google-messages/commands.ts";
import { ALICE, type GoogleMessagesWorld } from "../../test/stand-ins/google-messages/index.ts";
import type { CallResult, Harness } from "../../test/support/harness.ts";
import { type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";
import { rawTokens, replyTokens } from "../tokens.ts";
import { watch } from "../watch.ts";

const TEXTS = 500_000;
const CHATS = 800;
const LIMIT = 50;
const ROUNDS = 5;
/** A process that has served a few calls, as a gateway has. */
const WARM_UP_CALLS = 5;
const RARE_HITS = 40;
/** One word, as four keyboards write it. */
const RARE_SPELLINGS = ["crème", "cre\u0300me", "CREME", "ｃｒｅｍｅ"];

const HARD_CALLS: [tool: string, args: object][] = [
  ["gmessages_search", { query: "the", limit: 200, context: 5 }],
  ["gmessages_search", { query: "晚饭", person: "Mom" }],
  ["gmessages_search", { query: "you and the you to the and for you that the" }],
  ["gmessages_search", { query: "the AND you", mode: "fts" }],
  ["gmessages_search", { query: "zebra", chat: "c0" }],
  ["gmessages_search", { query: "202 555 0188" }],
  ["gmessages_list_chats", { limit: 200, order: "busiest" }],
  ["gmessages_search_contacts", { query: "person 7" }],
  ["gmessages_doctor", {}],
];

function rareWordAt(index: number): string | undefined {
  const hit = index / (TEXTS / RARE_HITS);
  return Number.isInteger(hit) ? RARE_SPELLINGS[hit % RARE_SPELLINGS.length] : undefined;
}

/** Match in the index, join every match to its message, sort by time. Like each of our calls, it opens the file. */
function gmcliPlan(path: string, term: string): unknown[] {
  using database = new DatabaseSync(path, { readOnly: true });
  const sql = `SELECT m.message_id, m.conversation_id, m.body, m.timestamp_ms, m.is_from_me
    FROM messages_fts(?) f JOIN messages m USING (message_id) ORDER BY m.timestamp_ms DESC LIMIT ${LIMIT}`;
  const rows = database.prepare(sql).all(`"${term}"`);
  return rows.map(({ message_id }) => message_id);
}

async function succeed(errands: Harness, tool: string, args: object): Promise<CallResult> {
  const result = await errands.call(tool, args);
  if (result.details.status !== "completed") throw new Error(result.text);
  return result;
}

/** The worst of the calls, each at the median of three runs, since another process can take the core at any time. */
async function worstStall(errands: Harness): Promise<number> {
  const stalls = [];
  for (const [tool, args] of HARD_CALLS) {
    const run = async (): Promise<number> => (await watch(() => succeed(errands, tool, args))).stallMs;
    stalls.push(median([await run(), await run(), await run()]));
  }
  return Math.max(...stalls);
}

async function speed(world: GoogleMessagesWorld, errands: Harness): Promise<Figure[]> {
  fillArchive(world, { texts: TEXTS, chats: CHATS, extra: rareWordAt });
  const search = (query: string, format?: string): Promise<CallResult> =>
    succeed(errands, "gmessages_search", { query, limit: LIMIT, format });
  const ids = (await search("the", "json")).details.items.map(({ message_id }) => message_id);
  if (ids.join() !== gmcliPlan(world.path, "the").join()) throw new Error("The two plans found different texts");
  for (let call = 0; call < WARM_UP_CALLS; call += 1) {
    if ((await search("creme")).details.count !== RARE_HITS) throw new Error("A spelling of the rare word was missed");
  }

  // They take turns, so that a busy moment slows them all alike.
  const contenders = [() => search("the"), () => search("creme"), async () => gmcliPlan(world.path, "the")];
  const samples = contenders.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const [index, work] of contenders.entries()) samples[index]?.push((await watch<unknown>(work)).ms);
  }
  const [common = NaN, rare = NaN, theirs = NaN] = samples.map(median);
  const baseline = { name: "gmcli's query plan for the common term", value: theirs };
  const archive = `${TEXTS.toLocaleString("en")} texts in ${CHATS} chats`;
  const call = `A whole gmessages_search call on ${archive}`;
  return [
    { name: `${call}, a common term`, unit: "ms", value: common, baseline, atMost: { ratio: 1 / 20 } },
    { name: `${call}, a rare term in four spellings`, unit: "ms", value: rare, baseline, atMost: { ratio: 1 / 5 } },
    {
      name: `Longest event-loop stall of a tool on ${archive}`,
      unit: "ms",
      value: await worstStall(errands),
      atMost: { value: 50 },
    },
  ];
}

async function tokens(world: GoogleMessagesWorld, errands: Harness): Promise<Figure> {
  const random = randomSource();
  world.database.exec("DELETE FROM messages");
  world.addMessages(
    Array.from({ length: LIMIT }, (_, index) => {
      return {
        chat: "41",
        from: index % 2 ? ALICE.id : undefined,
        at: Date.UTC(2019, 0, 1, index),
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
