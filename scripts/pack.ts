// npm run pack [-- folder]: a compiled tarball of the bundle and of each service, in dist/packages/ unless a folder is named.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { execa } from "execa";
import { bundle } from "../plugins/index.ts";
import { ROOT } from "./compile.ts";
import { standaloneBundle, writePackage } from "./package.ts";

const destination = resolve(process.argv[2] ?? join(ROOT, "dist", "packages"));
mkdirSync(destination, { recursive: true });

const alone = bundle.services.filter(({ spansServices }) => !spansServices).map(standaloneBundle);
for (const each of [bundle, ...alone]) {
  const folder = mkdtempSync(join(tmpdir(), "errands-pack-"));
  try {
    await writePackage(each, folder);
    const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", destination], { cwd: folder });
    console.log(relative(process.cwd(), join(destination, stdout.trim())));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
