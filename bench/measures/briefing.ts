import { systemClock } from "../../plugins/core/io/clock.ts";
import { bundle } from "../../plugins/index.ts";
import { createHarness, type TestClock } from "../../test/support/harness.ts";
import { loadKits, startWorlds } from "../../test/support/kit.ts";
import { type Figure, race } from "../figure.ts";
import { withFolder } from "../support.ts";

const ROUNDS = 15;
const LATENCY_MS = 20;

export function measure(): Promise<Figure[]> {
  return withFolder(async (folder) => {
    const { worlds, sections: config, stop } = await startWorlds(await loadKits(), folder);
    for (const { server } of worlds.values()) if (server) server.latencyMs = LATENCY_MS;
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
      return [{ name: "errands_briefing", unit: "ms", value: together, baseline, atMost: { ratio: 1.2 } }];
    } finally {
      errands.close();
      await stop();
    }
  });
}
