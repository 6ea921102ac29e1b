import { globSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expandHome } from "../io/subprocess.ts";
import { listAt, parseJson, valueAt } from "../json/values.ts";
import type { Environment } from "../service/context.ts";
import type { Bundle } from "../settings/settings.ts";

const BUNDLE_ID = "errands";
const MANIFEST = "openclaw.plugin.json";
/** Where the host puts what it installs. It offers plugins no way to ask. */
const INSTALL_FOLDERS = ["extensions/*", "git/*/repo", "npm/projects/*/node_modules/{*,@*/*}"];

export interface Host {
  hostConfig: unknown;
  stateDir: string;
  env: Environment;
}

function isSwitchedOn(hostConfig: unknown, id: string): boolean {
  const allowed = listAt(hostConfig, "plugins", "allow");
  const isExcluded =
    listAt(hostConfig, "plugins", "deny").includes(id) || (allowed.length > 0 && !allowed.includes(id));
  return !isExcluded && valueAt(hostConfig, "plugins", "entries", id, "enabled") !== false;
}

function readManifest(path: string): unknown {
  try {
    return parseJson(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

/** The manifests of the plugins that are installed and switched on, by id. A left-over config entry is not one. */
export function installedPlugins({ hostConfig, stateDir, env }: Host): Map<string, unknown> {
  const patterns = INSTALL_FOLDERS.map((folder) => `${folder}/${MANIFEST}`);
  const installed = globSync(patterns, { cwd: stateDir }).map((path) => join(stateDir, path));
  const linked = listAt(hostConfig, "plugins", "load", "paths").map((path) => join(expandHome(path, env), MANIFEST));
  const manifests = [...installed, ...linked].map(readManifest);
  const byId = manifests.map((manifest) => [String(valueAt(manifest, "id")), manifest] as const);
  return new Map(byId.filter(([id]) => isSwitchedOn(hostConfig, id)));
}

/** A service that is installed alone stands down beside the bundle, so that no tool or prompt is doubled. */
export function findConflict({ id, standalone, services }: Bundle, host: Host): string | undefined {
  const [service] = services;
  if (!standalone || !service || !installedPlugins(host).has(BUNDLE_ID)) return undefined;
  return (
    `The Errands bundle is installed too, and provides ${service.title}. Move its settings to ` +
    `plugins.entries.${BUNDLE_ID}.config.${service.section}, then run "openclaw plugins uninstall ${id}".`
  );
}
