import type { Details } from "../replies/reply.ts";
import { ownTools } from "../runtime/own-tools.ts";
import type { AnyTool } from "../service/tool.ts";
import type { Bundle } from "../settings/settings.ts";
import { commandDescriptor } from "./commands.ts";
import { settingsPage } from "./settings-page.ts";

const PROFILES = ["coding", "messaging", "full"];

function toolMetadata({ effect }: AnyTool): Details {
  return { profiles: PROFILES, replaySafe: effect === "read", sideEffecting: effect !== "read" };
}

/** `openclaw.plugin.json`, derived from the declarations. */
export function buildManifest(bundle: Bundle, version: string): Details {
  const { services } = bundle;
  const { secretPaths, ...page } = settingsPage(bundle);
  const tools = [...ownTools(bundle), ...services.flatMap((each) => each.tools)];

  return {
    id: bundle.id,
    name: bundle.name,
    description: bundle.description,
    version,
    categories: ["productivity"],
    activation: { onStartup: true, onCommands: [commandDescriptor(bundle).name] },
    cliCommands: [commandDescriptor(bundle)],
    skills: services.map(({ skill }) => `./skills/${skill}`),
    contracts: { tools: tools.map(({ name }) => name), agentToolResultMiddleware: ["openclaw"] },
    toolMetadata: Object.fromEntries(tools.map((tool) => [tool.name, toolMetadata(tool)])),
    configContracts: {
      dangerousFlags: [{ path: "autoApprove.*", equals: "*" }],
      secretInputs: { paths: secretPaths.map((path) => ({ path, expected: "string", ownerKind: "capability" })) },
    },
    ...page,
  };
}
