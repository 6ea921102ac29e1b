import { once } from "node:events";
import type { ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { countTokens } from "gpt-tokenizer";
import { kit } from "../../test/cloudphone/kit.ts";
import { result, thinking } from "../../test/stand-ins/cloudphone.ts";
import { type Figure, median } from "../figure.ts";
import { withWorld } from "../support.ts";
import { replyTokens } from "../tokens.ts";

const MB = 2 ** 20;

/** What is still reachable, which is what could grow without bound. */
function liveBytes(): number {
  globalThis.gc?.();
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Sends `piece` again and again, as fast as the client reads, and keeps none of it. */
async function pour(response: ServerResponse, times: number, piece: (index: number) => string): Promise<void> {
  for (let index = 0; index < times; index += 1) if (!response.write(piece(index))) await once(response, "drain");
}

export function measure(): Promise<Figure[]> {
  return withWorld(kit, async (world, errands) => {
    let tasks = 0;
    async function follow(beat: (response: ServerResponse) => Promise<void>, onProgress = (_text: string) => {}) {
      world.script = [beat, { socket: "hang" }];
      const { details } = await errands.call("cloudphone_execute", { instruction: `Task ${tasks++}` });
      const outcome = await errands.call("cloudphone_task_result", { task_id: details.task_id }, { onProgress });
      if (!outcome.details.ok) throw new Error(outcome.text);
    }

    async function lastEventDelay(): Promise<number> {
      let sentAt = 0;
      await follow(async (response) => {
        response.write(thinking("Working"));
        await sleep(20);
        sentAt = performance.now();
        response.write(result("success", "Done"));
      });
      return performance.now() - sentAt;
    }

    async function heldAfter(events: number): Promise<number> {
      let [seen, held] = [0, 0];
      const steps = async (response: ServerResponse) => {
        await pour(response, events, (index) => thinking(`Step ${index}: ${"tap ".repeat(40)}`));
        response.write(result("success", "Done"));
      };
      await follow(steps, () => {
        if (++seen === events) held = liveBytes();
      });
      return held / MB;
    }

    async function heldByHugeEvent(): Promise<number> {
      const before = liveBytes();
      let peak = before;
      await follow(async (response) => {
        response.write("data:");
        for (let round = 0; round < 10; round += 1) {
          await pour(response, 320, () => "x".repeat(2 ** 16));
          peak = Math.max(peak, liveBytes());
        }
        response.write(`\n\n${result("success", "Done")}`);
      });
      return (peak - before) / MB;
    }

    /** The default of 50 steps. */
    async function tokensRead(): Promise<Figure> {
      const steps = Array.from(
        { length: 50 },
        (_, n) => `Step ${n}: ${"The list is open, so I will scroll. ".repeat(6)}`,
      );
      world.script = [...steps.map(thinking), result("success", "Done")];
      const outcome = await errands.call("cloudphone_execute_and_wait", { instruction: "Scroll to the end" });
      if (!outcome.details.ok) throw new Error(outcome.text);
      return {
        name: "What the model reads of a phone task of 50 steps",
        unit: "tokens",
        value: replyTokens(outcome),
        baseline: { name: "the service's own stream", value: countTokens(world.tasks.at(-1)!.sent.join("")) },
        atMost: { ratio: 1 },
      };
    }

    const delays = [];
    for (let round = 0; round < 31; round += 1) delays.push(await lastEventDelay());
    const [few, many] = [await heldAfter(10_000), await heldAfter(100_000)];
    return [
      await tokensRead(),
      { name: "From a stream's last event to the reply", unit: "ms", value: median(delays), atMost: { value: 20 } },
      {
        name: "Live memory of the process at the 100,000th event",
        unit: "MB",
        value: many,
        baseline: { name: "the 10,000th", value: few, isErrands: true },
        atMost: { ratio: 1.05 },
      },
      {
        name: "Live memory added by one event of 200 MB",
        unit: "MB",
        value: await heldByHugeEvent(),
        atMost: { value: 8 },
      },
    ];
  });
}
