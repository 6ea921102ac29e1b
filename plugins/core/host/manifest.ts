import type { TObject, TSchema } from "@sinclair/typebox";
import type { Details } from "../reply.ts";
import type { Service } from "../service.ts";
import { type Bundle, generalSettings, sectionSchema } from "../settings.ts";
import { statusToolName } from "../status.ts";
import type { Tool } from "../tools/tool.ts";
import { commandDescriptor } from "./commands.ts";

const PROFILES = ["coding", "messaging", "full"];

/** A service's settings and their former names, which a config may still use. */
function acceptedSettings(service: Service): Record<string, TSchema> {
  const { properties } = sectionSchema(service);
  const former = Object.entries(service.formerSettings ?? {}).map(([name, current]) => {
    const notes = { title: `${name} (older name)`, description: `Read when ${current} is not set.`, advanced: true };
    return [name, { ...properties[current], ...notes, default: undefined } as TSchema] as const;
  });
  return { ...properties, ...Object.fromEntries(former) };
}

/**
 * Types only, for the settings page. The host refuses to start on a config that fails this schema and fills in
 * its defaults, so limits and defaults are applied by core, where a mistake disables one service.
 */
function fieldSchema(setting: TSchema): Details {
  if (setting.sensitive) return { type: ["string", "object"] };
  return { type: setting.type as string, ...(setting.type === "array" && { items: { type: "string" } }) };
}

function objectSchema(settings: Record<string, TSchema>): { type: "object"; properties: Details } {
  const fields = Object.entries(settings).map(([name, setting]) => [name, fieldSchema(setting)] as const);
  return { type: "object", properties: Object.fromEntries(fields) };
}

function hint({ title, description, sensitive, advanced, default: usual, enum: choices }: TSchema): Details {
  const isShown = usual !== undefined && !Array.isArray(usual);
  const options = Array.isArray(choices) && `One of: ${choices.join(", ")}.`;
  return {
    label: title,
    help: [description, options, isShown && `Default: ${String(usual)}.`].filter(Boolean).join(" "),
    ...(sensitive === true && { sensitive }),
    ...(advanced === true && { advanced }),
  };
}

function toolMetadata({ effect }: Pick<Tool, "effect">): Details {
  return { profiles: PROFILES, replaySafe: effect === "read", sideEffecting: effect !== "read" };
}

/** `openclaw.plugin.json`, derived from the declarations. */
export function buildManifest(bundle: Bundle, version: string): Details {
  const { services, standalone } = bundle;
  const general: TObject = generalSettings;
  const fields = [
    ...Object.entries(general.properties),
    ...services.flatMap((service) =>
      Object.entries(acceptedSettings(service)).map(
        ([name, setting]) => [standalone ? name : `${service.section}.${name}`, setting] as const,
      ),
    ),
  ];
  const sections = standalone ? [] : services;
  const configSchema = objectSchema(Object.fromEntries(fields.filter(([path]) => !path.includes("."))));
  for (const service of sections) configSchema.properties[service.section] = objectSchema(acceptedSettings(service));
  const tools = [{ name: statusToolName(bundle), effect: "read" } as const, ...services.flatMap((each) => each.tools)];

  return {
    id: bundle.id,
    name: bundle.name,
    description: bundle.description,
    version,
    categories: ["productivity"],
    activation: { onStartup: true, onCommands: [commandDescriptor(bundle).name] },
    cliCommands: [commandDescriptor(bundle)],
    skills: services.map(({ skill }) => `./skills/${skill}`),
    contracts: { tools: tools.map(({ name }) => name) },
    toolMetadata: Object.fromEntries(tools.map((tool) => [tool.name, toolMetadata(tool)])),
    configContracts: {
      dangerousFlags: [{ path: "autoApprove.*", equals: "*" }],
      secretInputs: {
        paths: fields
          .filter(([, { sensitive }]) => sensitive)
          .map(([path]) => ({ path, expected: "string", ownerKind: "capability" })),
      },
    },
    configSchema,
    uiHints: Object.fromEntries([
      ...sections.map(({ section, title, description }) => [section, { label: title, help: description }] as const),
      ...fields.map(([path, setting]) => [path, hint(setting)] as const),
    ]),
  };
}
