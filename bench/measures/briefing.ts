import { systemClock } from "../../plugins/core/time/clock.ts";
import { bundle } from "../../plugins/index.ts";
import { fillAccount } from "../../test/overview/busy-account.ts";
import { kit } from "../../test/overview/kit.ts";
import { createHarness, type TestClock } from "../../test/support/harness.ts";
import { loadKits, startWorlds } from "../../test/support/kit.ts";
import { type Figure, median, race } from "../figure.ts";
import { withFolder, withWorld } from "../support.ts";
import { replyTokens } from "../tokens.ts";
import { watch } from "../watch.ts";

const ROUNDS = 40;
const SEEDS = [1, 2, 3, 4, 5];
const SMALL = { chats: 300, active: 100 };
const LARGE = { chats: 3000, active: 300 };

export async function measure(): Promise<Figure[]> {
  return [
    await measureAt(100, { ratio: 1.2 }),
    // With so little waiting, what shows is the work of the other services and their stand-ins on this one thread.
    await measureAt(20, { excess: 30 }),
    ...(await measureBusyAccounts()),
  ];
}

function measureAt(latencyMs: number, atMost: Figure["atMost"]): Promise<Figure> {
  return withFolder(async (folder) => {
    const { worlds, sections: config, stop } = await startWorlds(await loadKits(), folder);
    for (const { server } of worlds.values()) if (server) server.latencyMs = latencyMs;
    const errands = createHarness({ services: bundle.services, config, folder, clock: systemClock as TestClock });
    try {
      const services = bundle.services.filter((service) => "briefing" in service || "inbox" in service);
      const alone = services.map((service) => () => {
        const context = errands.context(service);
        return Promise.all([service.briefing?.(context), service.inbox?.(context)]);
      });
      const [together = 0, ...each] = await race(
        ROUNDS,
        async () => {
          const { details, text } = await errands.call("errands_briefing");
          if (details.status !== "completed" || details.partial) throw new Error(text);
        },
        ...alone,
      );
      const slowest = Math.max(...each);
      const baseline = {
        name: `its slowest service, ${services[each.indexOf(slowest)]?.title}`,
        value: slowest,
        isErrands: true,
      };
      return { name: `errands_briefing, at ${latencyMs} ms latency`, unit: "ms", value: together, baseline, atMost };
    } finally {
      errands.close();
      await stop();
    }
  });
}

type Outcome = Record<"missed" | "tokens" | "ms" | "requests", number>;

/** The first briefing of a fresh account, at 20 ms latency. */
function briefAccount(size: typeof SMALL, seed: number): Promise<Outcome> {
  return withWorld(kit, async (_world, errands, worlds) => {
    const beeper = worlds.get("beeper");
    const planted = fillAccount(beeper, worlds.get("google-messages"), size, seed);
    beeper.server.latencyMs = 20;
    const { result, ms } = await watch(() => errands.call("errands_briefing"));
    if (result.details.status !== "completed" || result.details.partial) throw new Error(result.text);
    const missed = planted.filter((words) => !result.text.includes(words)).length;
    return { missed, tokens: replyTokens(result), ms, requests: beeper.server.requests.length };
  });
}

async function measureBusyAccounts(): Promise<Figure[]> {
  const figures: Figure[] = [];
  const requests: number[] = [];
  for (const size of [SMALL, LARGE]) {
    const outcomes: Outcome[] = [];
    for (const seed of SEEDS) outcomes.push(await briefAccount(size, seed));
    const worst = (name: keyof Outcome): number => Math.max(...outcomes.map((outcome) => outcome[name]));
    const account = `on ${size.chats} chats, ${size.active} active, the worst of ${SEEDS.length} seeds`;
    figures.push(
      {
        name: `Of 12 planted things, those missing ${account}`,
        unit: "things",
        value: worst("missed"),
        atMost: { value: 0 },
      },
      { name: `The whole briefing ${account}`, unit: "tokens", value: worst("tokens"), atMost: { value: 1500 } },
      {
        name: `A first briefing at 20 ms latency ${account}`,
        unit: "ms",
        value: worst("ms"),
        atMost: { value: size === SMALL ? 2000 : 6000 },
      },
    );
    requests.push(median(outcomes.map((outcome) => outcome.requests / size.active)));
  }
  const [small = NaN, large = NaN] = requests;
  const baseline = { name: `${SMALL.chats} chats`, value: small, isErrands: true };
  const name = `Requests to Beeper for each active chat, among ${LARGE.chats} chats`;
  return [...figures, { name, unit: "requests", value: large, baseline, atMost: { ratio: 1.2 } }];
}
