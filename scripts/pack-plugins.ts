// npm run pack:plugins [-- folder]: one tarball a service, in dist/packages/ unless a folder is named.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { execa } from "execa";
import { bundle } from "../plugins/index.ts";
import { ROOT } from "./compile.ts";
import { standaloneBundle, writePackage } from "./package.ts";

const destination = resolve(process.argv[2] ?? join(ROOT, "dist", "packages"));
mkdirSync(destination, { recursive: true });

for (const service of bundle.services.filter(({ spansServices }) => !spansServices)) {
  const folder = mkdtempSync(join(tmpdir(), "errands-pack-"));
  try {
    await writePackage(standaloneBundle(service), folder);
    const { stdout } = await execa("npm", ["pack", "--silent", "--pack-destination", destination], { cwd: folder });
    console.log(relative(process.cwd(), join(destination, stdout.trim())));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
