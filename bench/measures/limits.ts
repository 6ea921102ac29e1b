import { type Kit, loadKits } from "../../test/support/kit.ts";
import { type Figure, median } from "../figure.ts";
import type { Load, Loads } from "../limits.ts";
import { withWorld } from "../support.ts";
import { watch, type Watched } from "../watch.ts";

const TENTH = 0.1;
/**
 * Ten times the input may take ten times as much, and more for noise: a virtual machine's speed can change by 60% from
 * one run to the next. Work that grows with the square of its input would take a hundred times as much.
 */
const LINEAR = { ms: 16, heapMb: 12 };
const ROUNDS = 5;
/** A call that takes this long has fewer rounds, but still enough for one slow spell of the machine not to count. */
const LONG_MS = 2000;
const LONG_ROUNDS = 3;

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

/** The two sizes take turns, so that neither finds what it needs in a cache that the run before it left. */
async function runInTurns(kit: Kit<any>, tool: string, load: Load) {
  // This one loads libraries and warms the compiler, so only its stall counts.
  const first = await run(kit, tool, load, TENTH);
  const [full, small]: Watched<unknown>[][] = [[], []];
  do {
    full.push(await run(kit, tool, load, 1));
    small.push(await run(kit, tool, load, TENTH));
  } while (full.length < (full[0].ms < LONG_MS ? ROUNDS : LONG_ROUNDS));
  return { first, full, small };
}

function stall(runs: Watched<unknown>[], limit: number) {
  return { unit: "ms", value: Math.max(...runs.map(({ stallMs }) => stallMs)), atMost: { value: limit } };
}

/** The round with the median ratio. Its two runs follow each other, so a slow spell of the machine slows both. */
function growth(full: Watched<unknown>[], small: Watched<unknown>[], of: "ms" | "heapMb", excess: number) {
  const ratios = full.map((each, round) => each[of] / (small[round][of] || Number.MIN_VALUE));
  const round = ratios.indexOf(median(ratios));
  return {
    value: full[round][of],
    baseline: { name: "a tenth of that", value: small[round][of], isErrands: true },
    atMost: { ratio: LINEAR[of], excess },
  };
}

/** Every tool at its stated limits and at a tenth of them. `ERRANDS_ONLY` and `ERRANDS_TOOL` narrow it. */
export async function measure(): Promise<Figure[]> {
  // From source this is a hundred files, and in a tarball one, whose first use `loading.ts` times.
  await import("execa");
  const figures: Figure[] = [];
  for (const kit of await loadKits()) {
    const { loads } = (await import(`../limits/${kit.service.id}.ts`)) as { loads: Loads };
    for (const { name } of kit.service.tools.filter((tool) => tool.name.includes(process.env.ERRANDS_TOOL ?? ""))) {
      const load = loads[name];
      if (!load) throw new Error(`bench/limits/${kit.service.id}.ts has no load for ${name}`);
      const { first, full, small } = await runInTurns(kit, name, load);
      const title = `${name}, ${load.limit}`;
      figures.push(
        { name: `${title}: longest stall`, ...stall(full, 1000) },
        { name: `${title}: longest stall at a tenth`, ...stall([first, ...small], 100) },
        { name: `${title}: time`, ...growth(full, small, "ms", 20), unit: "ms" },
        { name: `${title}: memory`, ...growth(full, small, "heapMb", 8), unit: "MB" },
      );
    }
  }
  return figures;
}
