import { kit } from "../../test/kungfu-finance/kit.ts";
import { KEY, manyShares, type startKungfu } from "../../test/stand-ins/kungfu-finance.ts";
import type { Harness } from "../../test/support/harness.ts";
import { elapsed, type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";

const ROUNDS = 5;

type Adding = (names: string[], world: Awaited<ReturnType<typeof startKungfu>>, errands: Harness) => Promise<unknown>;

const withErrands: Adding = (instruments, _world, errands) =>
  errands.call("kungfu_add_instruments", { bucket_id: "b-22", instruments });

/** The requests of the original skill's script: the buckets, the bucket's entries, each name in turn, one write. */
const withPlainLoop: Adding = async (names, { server }) => {
  const headers = {
    authorization: `Bearer ${KEY}`,
    "x-kungfu-platform": "openclaw",
    "content-type": "application/json",
  };
  const send = async (path: string, init = {}) =>
    (await fetch(`${server.url}/api/${path}`, { headers, ...init })).json();
  await send("instrument-buckets/buckets");
  await send("instrument-buckets/instruments?bucket_id=b-22");
  const instruments: unknown[] = [];
  for (const name of names) instruments.push(await send(`visualization/content?instrument_name=${name}`));
  await send("instrument-buckets/instruments", {
    method: "POST",
    body: JSON.stringify({ bucket_id: "b-22", instruments }),
  });
};

/** From the call until the shares are in the bucket, with nothing cached and the prompt approved at once. */
function timeToAdd(add: Adding, count: number, latencyMs: number): Promise<number> {
  return withWorld(kit, async (world, errands) => {
    world.market = manyShares(count);
    world.server.latencyMs = latencyMs;
    // Creates the state file, which an installation does only once.
    errands.journal();
    const names = world.market.map(({ instrument_name }) => instrument_name);
    const ms = await elapsed(() => add(names, world, errands));
    if (world.held("b-22").length !== count) throw new Error(`Not all ${count} shares reached the bucket.`);
    return ms;
  });
}

export async function measure(): Promise<Figure[]> {
  const ours: number[] = [];
  const plain: number[] = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    ours.push(await timeToAdd(withErrands, 50, 20));
    plain.push(await timeToAdd(withPlainLoop, 50, 20));
  }
  return [
    {
      name: "Kungfu: adding 50 shares by name at 20 ms latency",
      unit: "ms",
      value: median(ours),
      baseline: { name: "a plain loop of the same requests", value: median(plain) },
      atMost: { ratio: 1 / 3 },
    },
    {
      name: "Kungfu: adding 300 shares by name at 300 ms latency",
      unit: "ms",
      value: await timeToAdd(withErrands, 300, 300),
      atMost: { value: 15_000 },
    },
  ];
}
