import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { bundle } from "../../plugins/index.ts";
import { formatJson, writePackage } from "../../scripts/package.ts";
import { createHome, type Home } from "../../test/host/home.ts";
import { type Figure, median } from "../figure.ts";

const ROUNDS = 5;
const MB = 2 ** 20;

/** Preloaded into the host: prints the memory that is held each time the host reports a step of loading a plugin. */
const PROBE = `
const write = process.stderr.write.bind(process.stderr);
process.stderr.write = (text, ...rest) => {
  if (!String(text).includes("[plugin-load-profile]")) return write(text, ...rest);
  gc();
  const { heapUsed, external } = process.memoryUsage();
  return write(text.trimEnd() + " bytes=" + (heapUsed + external) + "\\n", ...rest);
};`;

function writeEmptyPlugin(folder: string): void {
  mkdirSync(folder);
  const metadata = { name: "empty", version: "1.0.0", type: "module", openclaw: { extensions: ["./index.js"] } };
  writeFileSync(join(folder, "package.json"), formatJson(metadata));
  writeFileSync(join(folder, "openclaw.plugin.json"), formatJson({ id: bundle.id, configSchema: { type: "object" } }));
  writeFileSync(join(folder, "index.js"), `export default { id: "${bundle.id}", register() {} };`);
}

/** Has the real host copy, import and register the plugin, and reads the host's own timings. */
async function load(home: Home, folder: string): Promise<{ ms: number; mb: number }> {
  home.writeConfig({ plugins: { allow: [bundle.id], load: { paths: [folder] } } });
  const { all } = await home.openclaw("plugins", "inspect", bundle.id, "--runtime", "--json");
  const steps = [...all.matchAll(/\[plugin-load-profile].* plugin=errands elapsedMs=([\d.]+).* bytes=(\d+)/g)];
  if (steps.length < 2) throw new Error(`The host did not load the plugin:\n${all}`);
  return { ms: steps.reduce((sum, [, ms]) => sum + Number(ms), 0), mb: Number(steps.at(-1)?.[2]) / MB };
}

export async function measure(): Promise<Figure[]> {
  const home = createHome();
  try {
    const [packed, empty, probe] = ["packed", "empty", "probe.mjs"].map((name) => join(home.folder, name));
    await writePackage(bundle, packed);
    writeEmptyPlugin(empty);
    writeFileSync(probe, PROBE);
    home.env.OPENCLAW_DIAGNOSTICS = "plugin.load-profile";
    home.env.NODE_OPTIONS = `--expose-gc --import=${pathToFileURL(probe).href}`;

    const rounds = [];
    for (let round = 0; round < ROUNDS; round += 1) {
      rounds.push({ ours: await load(home, packed), base: await load(home, empty) });
    }
    const beyond = (field: "ms" | "mb") => {
      const base = median(rounds.map((round) => round.base[field]));
      const value = median(rounds.map((round) => round.ours[field])) - base;
      return { value, baseline: { name: "the host with an empty plugin", value: base } };
    };
    return [
      {
        name: "Time that the packed bundle adds to loading a plugin",
        unit: "ms",
        ...beyond("ms"),
        atMost: { value: 150 },
      },
      { name: "Live memory that it adds to the host", unit: "MB", ...beyond("mb"), atMost: { value: 20 } },
    ];
  } finally {
    home.remove();
  }
}
