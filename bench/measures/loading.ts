import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { bundle } from "../../plugins/index.ts";
import { formatJson, writePackage } from "../../scripts/package.ts";
import { createHome, type Home } from "../../test/host/home.ts";
import { type Figure, median, medianWithRange } from "../figure.ts";

const ROUNDS = 5;
const MARKER = "a-marker";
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

function writeEmptyPlugin(folder: string, id: string): void {
  mkdirSync(folder);
  const metadata = { name: id, version: "1.0.0", type: "module", openclaw: { extensions: ["./index.js"] } };
  writeFileSync(join(folder, "package.json"), formatJson(metadata));
  writeFileSync(join(folder, "openclaw.plugin.json"), formatJson({ id, configSchema: { type: "object" } }));
  writeFileSync(join(folder, "index.js"), `export default { id: "${id}", register() {} };`);
}

/**
 * Has the real host copy, import and register a plugin, and reads the host's own timings. Memory is counted from
 * a marker plugin that is loaded just before, since the host's own differs from run to run.
 */
async function load(home: Home, marker: string, folder: string): Promise<{ ms: number; mb: number }> {
  home.writeConfig({ plugins: { allow: [MARKER, bundle.id], load: { paths: [marker, folder] } } });
  const { all } = await home.openclaw("plugins", "inspect", "--all", "--runtime", "--json");
  const steps = [...all.matchAll(/\[plugin-load-profile].* plugin=(\S+) elapsedMs=([\d.]+).* bytes=(\d+)/g)];
  const start = steps.findIndex(([, id]) => id === bundle.id);
  const [before, imported, registered] = steps.slice(start - 1);
  if (before?.[1] !== MARKER || registered?.[1] !== bundle.id) throw new Error(`Unexpected order of loading:\n${all}`);
  return { ms: Number(imported[2]) + Number(registered[2]), mb: (Number(registered[3]) - Number(before[3])) / MB };
}

/** The longest that one of the parts which are loaded on first use takes, each in a new process that has the plugin. */
async function slowestChunk(packed: string): Promise<number> {
  const script = `await import(process.argv[1]);
    const start = performance.now();
    await import(process.argv[2]);
    console.log(performance.now() - start);`;
  const times = [];
  for (const chunk of readdirSync(join(packed, "chunks"))) {
    const files = [join(packed, "index.js"), join(packed, "chunks", chunk)].map((path) => pathToFileURL(path).href);
    times.push(Number((await execa(process.execPath, ["--input-type=module", "-e", script, ...files])).stdout));
  }
  return Math.max(...times);
}

export async function measure(): Promise<Figure[]> {
  const home = createHome();
  try {
    const [packed, empty, marker, probe] = ["packed", "empty", MARKER, "probe.mjs"].map((name) =>
      join(home.folder, name),
    );
    await writePackage(bundle, packed);
    writeEmptyPlugin(empty, bundle.id);
    writeEmptyPlugin(marker, MARKER);
    writeFileSync(probe, PROBE);
    home.env.OPENCLAW_DIAGNOSTICS = "plugin.load-profile";
    home.env.NODE_OPTIONS = `--expose-gc --import=${pathToFileURL(probe).href}`;

    const rounds = [];
    for (let round = 0; round < ROUNDS; round += 1) {
      rounds.push({ ours: await load(home, marker, packed), base: await load(home, marker, empty) });
    }
    const beside = (field: "ms" | "mb") => {
      const base = median(rounds.map((round) => round.base[field]));
      const ours = rounds.map((round) => round.ours[field]);
      return { ...medianWithRange(ours), baseline: { name: "an empty plugin", value: base } };
    };
    return [
      {
        name: "Loading and registering the packed bundle in the host",
        unit: "ms",
        ...beside("ms"),
        atMost: { excess: 250 },
      },
      { name: "Live memory that loading it adds to the host", unit: "MB", ...beside("mb"), atMost: { excess: 20 } },
      {
        name: "Loading the slowest library on its first use",
        unit: "ms",
        value: await slowestChunk(packed),
        atMost: { value: 100 },
      },
    ];
  } finally {
    home.remove();
  }
}
