import { kit } from "../../test/kungfu-finance/kit.ts";
import { manyShares } from "../../test/stand-ins/kungfu-finance.ts";
import { elapsed, type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";

const ROUNDS = 5;

/** From the call to its approval prompt, with nothing cached. */
function timeToPrompt(count: number, latencyMs: number, settings = {}): Promise<number> {
  return withWorld(
    kit,
    (world, errands) => {
      world.market = manyShares(count);
      world.server.latencyMs = latencyMs;
      // Creates the state file, which an installation does only once.
      errands.journal();
      const args = { bucket_id: "b-22", instruments: world.market.map(({ instrument_name }) => instrument_name) };
      return elapsed(async () => {
        const call = { id: "bench", tool: "kungfu_add_instruments", args, sender: { isOwner: true } };
        const prompt = await errands.runtime.review(call);
        if (!prompt?.title.includes(` ${count} `)) throw new Error(`Not all ${count} shares reached the prompt.`);
      });
    },
    settings,
  );
}

export async function measure(): Promise<Figure[]> {
  const together: number[] = [];
  const serial: number[] = [];
  for (let round = 0; round < ROUNDS; round += 1) {
    together.push(await timeToPrompt(50, 20));
    serial.push(await timeToPrompt(50, 20, { concurrency: 1 }));
  }
  return [
    {
      name: "Kungfu: resolving 50 instruments at 20 ms latency",
      unit: "ms",
      value: median(together),
      baseline: { name: "one at a time", value: median(serial) },
      atMost: { ratio: 0.25 },
    },
    {
      name: "Kungfu: 300 instruments to the approval prompt at 300 ms latency",
      unit: "ms",
      value: await timeToPrompt(300, 300),
      atMost: { value: 15_000 },
    },
  ];
}
