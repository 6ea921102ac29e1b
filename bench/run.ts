// npm run bench [-- --json --cpu] [name …]: every file in measures/, or the named ones.
import { fork } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import type { Figure } from "./figure.ts";

const { values, positionals } = parseArgs({
  options: { json: { type: "boolean" }, cpu: { type: "boolean" } },
  allowPositionals: true,
});
const folder = join(import.meta.dirname, "measures");
const known = readdirSync(folder).map((file) => basename(file, ".ts"));
const strangers = positionals.filter((name) => !known.includes(name));
if (strangers.length > 0) {
  console.error(`There is no benchmark called ${strangers.join(", ")}. Choose from: ${known.join(", ")}.`);
  process.exit(2);
}

const round = (value: number): number => Number(value.toPrecision(Math.abs(value) >= 1000 ? 6 : 3));

function judge(figure: Figure): Figure & { ratio: number | undefined; met: boolean } {
  const { value, baseline, atMost } = figure;
  const ratio = baseline && value / baseline.value;
  const measured = { ratio, excess: baseline && value - baseline.value, value };
  const met = (["ratio", "excess", "value"] as const).some(
    (by) => (measured[by] ?? Infinity) <= (atMost[by] ?? -Infinity),
  );
  return { ...figure, ratio, met };
}

function describe({ name, unit, value, range, baseline, atMost, ratio = 0, met }: ReturnType<typeof judge>): string {
  const limits = [
    atMost.ratio && `${round(atMost.ratio)}×`,
    atMost.excess && `${atMost.excess} ${unit} more`,
    atMost.value !== undefined && `${atMost.value} ${unit}`,
  ];
  const against = baseline ? `, against ${round(baseline.value)} for ${baseline.name} (${round(ratio)}×)` : "";
  const spread = range ? ` (${range.map(round).join(" to ")})` : "";
  const target = `at most ${limits.filter(Boolean).join(" or ")}`;
  const kind = baseline?.isErrands ? " (regression check)" : "";
  return `${met ? "met   " : "MISSED"} ${name}${kind}\n       ${round(value)} ${unit}${spread}${against}; ${target}`;
}

/** Each has a process of its own, since the heap that one leaves behind would slow the next. */
async function measure(name: string): Promise<Figure[]> {
  const child = fork(join(import.meta.dirname, "measure.ts"), [name, ...(values.cpu ? ["--cpu"] : [])], {
    serialization: "advanced",
  });
  let measured: Figure[] | undefined;
  child.on("message", (message: Figure[]) => (measured = message));
  await once(child, "close");
  if (!measured) throw new Error(`The benchmark ${name} failed.`);
  return measured;
}

const figures = [];
for (const name of positionals.length > 0 ? positionals : known) {
  const judged = (await measure(name)).map(judge);
  if (!values.json) console.log(judged.map(describe).join("\n"));
  figures.push(...judged);
}
if (values.json) console.log(JSON.stringify(figures, null, 2));
else console.log(`\n${figures.filter(({ met }) => met).length} of ${figures.length} targets met.`);
process.exitCode = figures.every(({ met }) => met) ? 0 : 1;
