// For the length of `npm pack`, turns the checkout into the compiled package; `--undo` turns it back.
// `index.js` imports `plugins/index.js`, which in a checkout the host resolves to the TypeScript source.
import { copyFileSync, existsSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile, ROOT } from "./compile.ts";

const folder = join(ROOT, "plugins");
const manifest = join(ROOT, "package.json");
const saved = join(ROOT, "package.json.source");

// Also clears up after a pack that was interrupted.
if (existsSync(saved)) renameSync(saved, manifest);
for (const name of ["index.js", "chunks", "third-party-licences.txt"]) {
  rmSync(join(folder, name), { recursive: true, force: true });
}

if (!process.argv.includes("--undo")) {
  await compile('export { default } from "./index.ts";', folder);
  const { default: project } = await import("../package.json", { with: { type: "json" } });
  const { dependencies: _compiledIn, devDependencies: _unused, ...packed } = project;
  copyFileSync(manifest, saved);
  writeFileSync(manifest, `${JSON.stringify(packed, null, 2)}\n`);
}
