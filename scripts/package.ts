import { cpSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import project from "../package.json" with { type: "json" };
import { buildManifest } from "../plugins/core/host/manifest.ts";
import type { Bundle, Service } from "../plugins/core/index.ts";
import { ownToolName } from "../plugins/core/runtime/status.ts";
import { compile, ROOT } from "./compile.ts";

export function standaloneBundle(service: Service): Bundle {
  const { id, title, description } = service;
  return { id, name: `Errands for ${title}`, description, services: [service], standalone: true };
}

export function formatJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}

/** Each service's folder exports it under the name of its config section. */
function entrySource({ services, ...identity }: Bundle): string {
  return [
    'import { createPlugin } from "./core/index.ts";',
    ...services.map(({ id, section }) => `import { ${section} } from "./${id}/index.ts";`),
    `const services = [${services.map(({ section }) => section).join(", ")}];`,
    `export default createPlugin({ ...${JSON.stringify(identity)}, services });`,
  ].join("\n");
}

/** A playbook names the plugin that must be there, and that plugin's status tool. */
function playbookFor(bundle: Bundle, skill: string): string {
  const text = readFileSync(join(ROOT, "skills", skill, "SKILL.md"), "utf8");
  if (!bundle.standalone) return text;
  return text
    .replaceAll("plugins.entries.errands.", `plugins.entries.${bundle.id}.`)
    .replaceAll(/\berrands_(status|do|undo)\b/g, (_name, verb) => ownToolName(bundle, verb));
}

/** Writes an installable plugin folder that holds just the bundle's services. */
export async function writePackage(bundle: Bundle, folder: string): Promise<void> {
  const { name, version, license, type, engines, keywords, peerDependencies, peerDependenciesMeta, openclaw } = project;
  await compile(entrySource(bundle), folder);
  const identity = {
    name: bundle.standalone ? `${name}-${bundle.id}` : name,
    version,
    description: bundle.description,
  };
  const metadata = { ...identity, license, type, engines, keywords, peerDependencies, peerDependenciesMeta, openclaw };
  writeFileSync(join(folder, "package.json"), formatJson(metadata));
  writeFileSync(join(folder, "openclaw.plugin.json"), formatJson(buildManifest(bundle, version)));
  // Not the manual: the host copies and checks every file at each start.
  const shipped = ["LICENSE", "assets", ...(bundle.standalone ? [] : ["README.md"])];
  for (const path of shipped) cpSync(join(ROOT, path), join(folder, path), { recursive: true });
  for (const { skill } of bundle.services) {
    mkdirSync(join(folder, "skills", skill), { recursive: true });
    writeFileSync(join(folder, "skills", skill, "SKILL.md"), playbookFor(bundle, skill));
  }
}
