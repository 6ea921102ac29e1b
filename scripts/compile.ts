import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { build } from "esbuild";

export const ROOT = join(import.meta.dirname, "..");

/** Libraries that are written as CommonJS reach Node's own modules through `require`. */
const REQUIRE = 'const require = process.getBuiltinModule("node:module").createRequire(import.meta.url);';

function licenceOf(folder: string): string {
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${folder} is compiled in but has no licence file to ship`);
  const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  return `== ${name} ${version} ==\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
}

/**
 * Compiles `source`, a module that sits in plugins/, to `index.js` in `folder`. What is imported on first use goes
 * into `chunks/`. The libraries are compiled in, with their licences beside them: at every start the host copies
 * and checks each file of each declared dependency, which takes seconds.
 */
export async function compile(source: string, folder: string): Promise<void> {
  const { metafile } = await build({
    stdin: { contents: source, resolveDir: join(ROOT, "plugins"), loader: "ts" },
    absWorkingDir: ROOT,
    outdir: folder,
    entryNames: "index",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    external: ["openclaw/*"],
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node24",
    // Less to parse at each start. Names are kept, so a stack trace still reads.
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    banner: { js: REQUIRE },
    metafile: true,
    logLevel: "error",
  });

  // A chunk is written even when the only import of it was dropped as unused.
  const needed = new Set([relative(ROOT, join(folder, "index.js"))]);
  for (const path of needed) {
    for (const chunk of metafile.outputs[path].imports) if (!chunk.external) needed.add(chunk.path);
  }
  for (const path of Object.keys(metafile.outputs)) if (!needed.has(path)) rmSync(join(ROOT, path));

  const inputs = [...needed].flatMap((path) => Object.entries(metafile.outputs[path].inputs));
  const libraries = inputs.flatMap(([path, { bytesInOutput }]) => {
    const library = /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0];
    return library && bytesInOutput > 0 ? join(ROOT, library) : [];
  });
  const licences = [...new Set(libraries)].toSorted().map(licenceOf);
  writeFileSync(join(folder, "third-party-licences.txt"), licences.join("\n"));
}
