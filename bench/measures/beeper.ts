import { kit } from "../../test/beeper/kit.ts";
import { fillChat } from "../../test/beeper/support.ts";
import { type BeeperWorld, BOB, INES, ME, TOKEN } from "../../test/stand-ins/beeper/index.ts";
import type { Harness } from "../../test/support/harness.ts";
import { type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";
import { rawTokens, replyTokens } from "../tokens.ts";

const ROUNDS = 31;

const TALK = [
  "Morning! Are we still on for the review at 3?",
  "<p>Yes, but can we move it to the <strong>small room</strong>? The big one is booked.</p>",
  "Fine by me",
  '<p>The draft is here: <a href="https://docs.example/d/launch-plan">https://docs.example/d/launch-plan</a></p>',
  "I read it last night. The pricing section still has the old numbers, and legal wants the refund wording changed.",
  "ok 👍",
  "<p>Two things before Friday:</p><ol><li>Update the prices</li><li>Send the Q&amp;A to press</li></ol>",
  "I can take the first one",
  "Running ten minutes late, start without me",
  "No problem, we'll save the budget discussion for when you get here.",
];

async function getRaw({ server }: BeeperWorld, path: string): Promise<any> {
  return (await fetch(`${server.url}/v1/${path}`, { headers: { authorization: `Bearer ${TOKEN}` } })).json();
}

/** The heap that a call has taken when it returns. The stand-in shares the process, so its share is counted too. */
async function heapOf(call: () => Promise<unknown>): Promise<number> {
  globalThis.gc!();
  const before = process.memoryUsage().heapUsed;
  await call();
  return (process.memoryUsage().heapUsed - before) / 1024;
}

async function newestTwenty(world: BeeperWorld, errands: Harness): Promise<Figure[]> {
  const [long, short] = [100_000, 100].map((count) => {
    return { chatID: fillChat(world, count).chatID, requests: [] as number[], heap: [] as number[] };
  });
  for (let round = 0; round < ROUNDS; round += 1) {
    for (const { chatID, requests, heap } of [long, short]) {
      await errands.call("beeper_clear_cache");
      world.server.requests.length = 0;
      heap.push(await heapOf(() => errands.call("beeper_list_messages", { chatID })));
      requests.push(world.server.requests.length);
    }
  }
  const figure = (what: "requests" | "heap", unit: string, ratio: number): Figure => ({
    name: `Beeper: ${what} for the newest 20 of 100,000 messages`,
    unit,
    value: median(long[what]),
    baseline: { name: "a chat of 100", value: median(short[what]), isErrands: true },
    atMost: { ratio },
  });
  return [figure("requests", "requests", 1), figure("heap", "kB", 1.1)];
}

async function tokens(world: BeeperWorld, errands: Harness): Promise<Figure> {
  const { id: chatID } = world.addChat({ title: "Launch review", members: [BOB, INES], network: "WhatsApp" });
  for (let n = 0; n < 60; n += 1) {
    const message = { at: Date.now() - (60 - n) * 600_000, from: [BOB, ME, INES][n % 3], text: TALK[n % TALK.length] };
    world.addMessage(chatID, message);
  }
  const raw = await getRaw(world, `chats/${encodeURIComponent(chatID)}/messages`);
  return {
    name: "Beeper: tokens for 20 messages of a group chat",
    unit: "tokens",
    value: replyTokens(await errands.call("beeper_list_messages", { chatID })),
    baseline: { name: "the raw JSON", value: rawTokens(raw) },
    atMost: { ratio: 0.5 },
  };
}

/** Against the calls that the original skill makes: list the unread chats, then read each. */
async function catchingUp(world: BeeperWorld, errands: Harness): Promise<Figure> {
  for (let n = 0; n < 5; n += 1) fillChat(world, 60, { unreadCount: 3 }, (index) => TALK[index % TALK.length]);
  const unread = await getRaw(world, "chats/search?unreadOnly=true");
  const pages = await Promise.all(
    unread.items.map(({ id }) => getRaw(world, `chats/${encodeURIComponent(id)}/messages`)),
  );
  return {
    name: "Beeper: tokens to catch up on 18 unread messages in 7 chats",
    unit: "tokens",
    value: replyTokens(await errands.call("beeper_catch_up")),
    baseline: {
      name: "the raw JSON of the unread chats and each one's newest page",
      value: rawTokens([unread, ...pages]),
    },
    atMost: { ratio: 0.2 },
  };
}

export async function measure(): Promise<Figure[]> {
  return [...(await withWorld(kit, newestTwenty)), await withWorld(kit, tokens), await withWorld(kit, catchingUp)];
}
