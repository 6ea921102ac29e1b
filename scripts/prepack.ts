// `index.js` imports `plugins/index.js`. In a checkout the host resolves that to the TypeScript source; for the
// length of `npm pack`, this puts the compiled plugin there.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { compile, ROOT } from "./compile.ts";

const folder = join(ROOT, "plugins");
if (process.argv.includes("--undo")) {
  for (const name of ["index.js", "third-party-licences.txt"]) rmSync(join(folder, name), { force: true });
} else {
  await compile('export { default } from "./index.ts";', folder);
}
