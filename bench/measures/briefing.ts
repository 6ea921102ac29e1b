import { systemClock } from "../../plugins/core/time/clock.ts";
import { bundle } from "../../plugins/index.ts";
import { createHarness, type TestClock } from "../../test/support/harness.ts";
import { loadKits, startWorlds } from "../../test/support/kit.ts";
import { type Figure, race } from "../figure.ts";
import { withFolder } from "../support.ts";

const ROUNDS = 40;

export async function measure(): Promise<Figure[]> {
  return [
    await measureAt(100, { ratio: 1.2 }),
    // With so little waiting, what shows is the work of the other services and their stand-ins on this one thread.
    await measureAt(20, { excess: 30 }),
  ];
}

function measureAt(latencyMs: number, atMost: Figure["atMost"]): Promise<Figure> {
  return withFolder(async (folder) => {
    const { worlds, sections: config, stop } = await startWorlds(await loadKits(), folder);
    for (const { server } of worlds.values()) if (server) server.latencyMs = latencyMs;
    const errands = createHarness({ services: bundle.services, config, folder, clock: systemClock as TestClock });
    try {
      const services = bundle.services.filter((service) => service.briefing !== undefined);
      const alone = services.map((service) => () => service.briefing?.(errands.context(service)));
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
