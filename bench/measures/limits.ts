import { type Kit, loadKits } from "../../test/support/kit.ts";
import type { Figure } from "../figure.ts";
import type { Load, Loads } from "../limits.ts";
import { withWorld } from "../support.ts";
import { watch, type Watched } from "../watch.ts";

const TENTH = 0.1;
/** Ten times the input may take ten times as much, and a fifth more for noise. */
const LINEAR = 12;

function run(kit: Kit<any>, tool: string, load: Load, share: number): Promise<Watched<unknown>> {
  const call = async (world, errands, worlds): Promise<Watched<unknown>> => {
    const args = await load.prepare(share, world, errands, worlds);
    const watched = await watch<any>(() => errands.call(tool, args));
    const { details, text } = watched.result;
    if (details.ok === false || details.status === "needs_input") throw new Error(`${tool}, ${load.limit}: ${text}`);
    return watched;
  };
  return withWorld(kit, call, load.settings, { skipsWaits: true });
}

/** Every tool at its stated limits and at a tenth of them. `ERRANDS_ONLY` and `ERRANDS_TOOL` narrow it. */
export async function measure(): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const kit of await loadKits()) {
    const { loads } = (await import(`../limits/${kit.service.id}.ts`)) as { loads: Loads };
    for (const { name } of kit.service.tools.filter((tool) => tool.name.includes(process.env.ERRANDS_TOOL ?? ""))) {
      const load = loads[name];
      if (!load) throw new Error(`bench/limits/${kit.service.id}.ts has no load for ${name}`);
      // The first run loads libraries and warms the compiler.
      await run(kit, name, load, TENTH);
      const [small, full] = [await run(kit, name, load, TENTH), await run(kit, name, load, 1)];
      const title = `${name}, ${load.limit}`;
      const growth = (unit: string, of: "ms" | "heapMb", excess: number) => ({
        unit,
        value: full[of],
        baseline: { name: "a tenth of that", value: small[of], isErrands: true },
        atMost: { ratio: LINEAR, excess },
      });
      figures.push(
        {
          name: `${title}: longest stall`,
          unit: "ms",
          value: Math.max(full.stallMs, small.stallMs),
          atMost: { value: 100 },
        },
        { name: `${title}: time`, ...growth("ms", "ms", 20) },
        { name: `${title}: memory`, ...growth("MB", "heapMb", 8) },
      );
    }
  }
  return figures;
}
