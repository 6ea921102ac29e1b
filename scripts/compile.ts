import { join } from "node:path";
import { build, type Metafile } from "esbuild";
import manifest from "../package.json" with { type: "json" };

export const ROOT = join(import.meta.dirname, "..");

/** Compiles `source`, a module that sits in plugins/, to `index.js` and its chunks in `outdir`. */
export async function compile(source: string, outdir: string): Promise<Metafile> {
  const { metafile } = await build({
    stdin: { contents: source, resolveDir: join(ROOT, "plugins"), loader: "ts" },
    absWorkingDir: ROOT,
    outdir,
    entryNames: "index",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node24",
    external: ["openclaw"],
    banner: { js: 'import { createRequire as __cr } from "node:module"; const require = __cr(import.meta.url);' },
    metafile: true,
    logLevel: "error",
  });
  return metafile;
}
export const VERSION = manifest.version;
