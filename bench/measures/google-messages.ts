import { fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { kit } from "../../test/google-messages/kit.ts";
import { fillArchive, randomSource, sentence } from "../../test/stand-ins/google-messages/bulk.ts";
import { messageJson } from "../../test/stand-ins/google-messages/commands.ts";
import { ALICE, type GoogleMessagesWorld } from "../../test/stand-ins/google-messages/index.ts";
import type { CallResult, Harness } from "../../test/support/harness.ts";
import { type Figure, median, medianWithRange } from "../figure.ts";
import { withWorld } from "../support.ts";
import { rawTokens, replyTokens } from "../tokens.ts";
import { watch, type Watched } from "../watch.ts";

const TEXTS = 500_000;
const CHATS = 800;
const LIMIT = 50;
const ROUNDS = 5;
const PROCESSES = 3;
const RARE_HITS = 40;
/** One word, as four keyboards write it. */
const RARE_SPELLINGS = ["crème", "cre\u0300me", "CREME", "ｃｒｅｍｅ"];

const TERMS: [kind: string, query: string, hits: number][] = [
  ["a common term", "the", LIMIT],
  ["a rare term", "zeppelin", RARE_HITS],
  ["a rare term in four spellings", "creme", RARE_HITS],
  ["an absent term", "xylophone", 0],
  ["an absent phrase of common words", "you and the you to the and for you that the", 0],
  ["a common term of two letters", "ok", LIMIT],
  ["an absent term of two letters", "eq", 0],
  ["a rare Chinese term of two characters", "护照", RARE_HITS],
  ["an absent Chinese term of one character", "猫", 0],
  ["a rare Chinese term of four characters", "护照过期", RARE_HITS],
];
/** The most that a call may take beside gmcli's plan for the same term. That finds nothing under three characters. */
const AGAINST_GMCLI: Record<string, Figure["atMost"]> = {
  the: { ratio: 1 / 20 },
  zeppelin: { excess: 50 },
  xylophone: { excess: 50 },
  护照过期: { excess: 50 },
};

const HARD_CALLS: [tool: string, args: object][] = [
  ["gmessages_search", { query: "the", limit: 200, context: 5 }],
  ["gmessages_search", { query: "晚饭", person: "Mom" }],
  ["gmessages_search", { query: "the", person: "Mom" }],
  ["gmessages_search", { query: "the AND you", mode: "fts" }],
  ["gmessages_search", { query: "zebra", chat: "c0" }],
  ["gmessages_search", { query: "202 555 0188" }],
  ["gmessages_list_chats", { limit: 200, order: "busiest" }],
  ["gmessages_search_contacts", { query: "person 7" }],
  ["gmessages_doctor", {}],
];

function rareWordAt(index: number): string | undefined {
  const hit = index / (TEXTS / RARE_HITS);
  return Number.isInteger(hit) ? `${RARE_SPELLINGS[hit % RARE_SPELLINGS.length]} zeppelin 我的护照过期了` : undefined;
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

/** Each in a process of its own, in which nothing has been compiled or derived yet. */
async function firstCall(world: GoogleMessagesWorld, query: string): Promise<Watched<number>> {
  const job = JSON.stringify({ settings: world.settings, args: { query, limit: LIMIT } });
  const child = fork(join(import.meta.dirname, "..", "first-search.ts"), [job, ...process.argv.slice(3)]);
  const [[watched]] = await Promise.all([once(child, "message"), once(child, "close")]);
  return watched;
}

async function speed(world: GoogleMessagesWorld, errands: Harness): Promise<Figure[]> {
  fillArchive(world, { texts: TEXTS, chats: CHATS, extra: rareWordAt });
  const search = (query: string, format?: string): Promise<CallResult> =>
    succeed(errands, "gmessages_search", { query, limit: LIMIT, format });
  const archive = `${TEXTS.toLocaleString("en")} texts`;
  const figures: Figure[] = [];
  const stalls: number[] = [];
  for (const [kind, query, hits] of TERMS) {
    const firsts: Watched<number>[] = [];
    for (let round = 0; round < PROCESSES; round += 1) firsts.push(await firstCall(world, query));
    const ids = (await search(query, "json")).details.items.map(({ message_id }) => message_id);
    if (firsts.some(({ result }) => result !== hits) || ids.length !== hits)
      throw new Error(`${query} found ${ids.length} texts`);
    const atMost = AGAINST_GMCLI[query];
    if (atMost && ids.join() !== gmcliPlan(world.path, query).join()) throw new Error("The two plans differ");

    // They take turns, so that a busy moment slows both alike.
    const [ours, theirs]: Watched<unknown>[][] = [[], []];
    for (let round = 0; round < ROUNDS; round += 1) {
      ours.push(await watch(() => search(query)));
      if (atMost) theirs.push(await watch(async () => gmcliPlan(world.path, query)));
    }
    const [firstTimes, times, baseline] = [firsts, ours, theirs].map((runs) => runs.map(({ ms }) => ms));
    const call = { unit: "ms", atMost: { value: 500 } };
    figures.push(
      { ...call, name: `A search of ${archive} for ${kind}: a process's first call`, ...medianWithRange(firstTimes) },
      { ...call, name: `The same, the slowest of ${ROUNDS} later calls`, value: Math.max(...times) },
    );
    const plan = { name: "gmcli's query alone, for the same term", value: median(baseline) };
    if (atMost)
      figures.push({ name: "The same, their median", unit: "ms", value: median(times), baseline: plan, atMost });
    stalls.push(...[...firsts, ...ours].map(({ stallMs }) => stallMs));
  }
  for (const [tool, args] of HARD_CALLS) {
    for (let round = 0; round < ROUNDS; round += 1)
      stalls.push((await watch(() => succeed(errands, tool, args))).stallMs);
  }
  const name = `The worst event-loop stall in all ${stalls.length} calls on ${archive}`;
  return [...figures, { name, unit: "ms", value: Math.max(...stalls), atMost: { value: 100 } }];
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
