import { valueAt } from "../json.ts";
import type { Service } from "../service.ts";
import type { Bundle } from "../settings.ts";

const BUNDLE_ID = "errands";

/** Whether `openclaw.json` switches a plugin on. Installing one writes `enabled: true`. */
export function isPluginEnabled(hostConfig: unknown, id: string): boolean {
  const listed = (name: string): unknown[] => [valueAt(hostConfig, "plugins", name) ?? []].flat();
  const isAllowed = listed("allow").length === 0 || listed("allow").includes(id);
  return valueAt(hostConfig, "plugins", "entries", id, "enabled") === true && isAllowed && !listed("deny").includes(id);
}

/** A service that is installed alone stands down beside the bundle, so that no tool or prompt is doubled. */
export function findConflict(bundle: Bundle, service: Service, hostConfig: unknown): string | undefined {
  if (!bundle.standalone || !isPluginEnabled(hostConfig, BUNDLE_ID)) return undefined;
  return (
    `The Errands bundle is installed too, and provides ${service.title}. Move its settings to ` +
    `plugins.entries.${BUNDLE_ID}.config.${service.section}, then run "openclaw plugins uninstall ${bundle.id}".`
  );
}
