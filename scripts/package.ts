import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildManifest } from "../plugins/core/host/manifest.ts";
import type { Bundle } from "../plugins/core/index.ts";
import { compile, ROOT, VERSION } from "./compile.ts";

function entrySource({ services, ...identity }: Bundle): string {
  return [
    'import { createPlugin } from "./core/index.ts";',
    ...services.map(({ id, section }) => `import { ${section} } from "./${id}/index.ts";`),
    `const services = [${services.map(({ section }) => section).join(", ")}];`,
    `export default createPlugin({ ...${JSON.stringify(identity)}, services });`,
  ].join("\n");
}

/** Writes an installable plugin folder that holds just these services. */
export async function writePackage(bundle: Bundle, folder: string): Promise<void> {
  await compile(entrySource(bundle), folder);
  const json = (name: string, value: unknown): void =>
    writeFileSync(join(folder, name), JSON.stringify(value, null, 2));
  json("openclaw.plugin.json", buildManifest(bundle, VERSION));
  json("package.json", {
    name: "openclaw-errands",
    version: VERSION,
    type: "module",
    openclaw: { extensions: ["./index.js"] },
  });
  for (const { skill } of bundle.services) {
    if (existsSync(join(ROOT, "skills", skill)))
      cpSync(join(ROOT, "skills", skill), join(folder, "skills", skill), { recursive: true });
  }
}
