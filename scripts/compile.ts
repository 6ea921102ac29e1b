import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import project from "../package.json" with { type: "json" };

export const ROOT = join(import.meta.dirname, "..");

/**
 * The libraries that every start needs. They are compiled in, because the host copies and loads each imported
 * file, and TypeBox alone has hundreds. The rest stay dependencies, imported on first use.
 */
const COMPILED_IN = ["@date-fns/tz", "@sinclair/typebox", "eventsource-parser", "ky", "p-limit"];

function packageOf(specifier: string): string {
  return /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
}

function licenceOf(name: string): string {
  const folder = join(ROOT, "node_modules", name);
  const file = readdirSync(folder).find((entry) => /^licen[cs]e/i.test(entry));
  if (!file) throw new Error(`${name} is compiled in but has no licence file to ship`);
  return `${name}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
}

/**
 * Compiles `source`, a module that sits in plugins/, to `index.js` in `folder`, beside the licences of what was
 * compiled in. Resolves to the dependencies that the result still imports.
 */
export async function compile(source: string, folder: string): Promise<Record<string, string>> {
  const { metafile } = await build({
    stdin: { contents: source, resolveDir: join(ROOT, "plugins"), loader: "ts" },
    absWorkingDir: ROOT,
    outfile: join(folder, "index.js"),
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node24",
    external: Object.keys(project.dependencies).filter((name) => !COMPILED_IN.includes(name)),
    metafile: true,
    logLevel: "error",
  });
  const outputs = Object.values(metafile.outputs);
  const inputs = outputs.flatMap((output) => Object.keys(output.inputs));
  const included = inputs.flatMap((path) => path.split("node_modules/").slice(1).slice(-1)).map(packageOf);
  writeFileSync(
    join(folder, "third-party-licences.txt"),
    [...new Set(included)].toSorted().map(licenceOf).join("\n\n"),
  );

  const imported = new Set(outputs.flatMap((output) => output.imports.map(({ path }) => packageOf(path))));
  return Object.fromEntries(Object.entries(project.dependencies).filter(([name]) => imported.has(name)));
}
