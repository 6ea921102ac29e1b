import { type Static, type TObject, type TString, Type } from "@sinclair/typebox";
import { coerce, isBlank, problemsWith } from "../input/coerce.ts";
import { isRecord, listAt, valueAt } from "../json/values.ts";
import type { Environment, Setup } from "../service/context.ts";
import type { Service } from "../service/service.ts";
import { quote } from "../text/text.ts";

/** An installable set of services: the bundle, or one service whose settings sit directly in its config. */
export interface Bundle {
  id: string;
  name: string;
  description: string;
  services: Service[];
  standalone?: boolean;
}

export interface Configuration {
  /** `plugins.entries.<id>.config`, with SecretRefs resolved by the host. */
  pluginConfig: unknown;
  /** All of `openclaw.json`. */
  hostConfig: unknown;
  env: Environment;
}

export interface ServiceSetup extends Setup {
  readonly enabled: boolean;
  readonly problems: string[];
  /** Every key and secret setting that was found, used or not. */
  readonly secrets: { value: string; source: string }[];
}

export const generalSettings = Type.Object({
  readOnly: Type.Boolean({
    title: "Read only",
    description: "Offer no tool that sends, calls or changes anything. Outranks every other setting.",
    default: false,
  }),
  autoApprove: Type.Array(Type.String(), {
    title: "Run without asking",
    description:
      "Tool names or patterns (quire_*, *) that run without an approval prompt. Start one with ! to make an exception.",
    default: [],
  }),
  allowSenders: Type.Array(Type.String({ pattern: "^[^:]+:.+$", expected: "channel:id" }), {
    title: "Other people who may use it",
    description: "As channel:id, such as telegram:12345. The owner is always allowed.",
    default: [],
  }),
  reportBack: Type.Boolean({
    title: "Report back",
    description:
      "Follow a call, phone task or batch that outlives its turn, and post its outcome in the chat that asked.",
    default: false,
  }),
  undoDays: Type.Number({
    title: "Days to undo",
    description: "How long the values that a write replaced are kept, so that it can be undone. 0 turns undo off.",
    default: 7,
    minimum: 0,
    maximum: 7,
  }),
  approvalTimeoutMs: Type.Integer({
    title: "Time to answer a prompt (ms)",
    description: "Nothing is done for a prompt that is not answered in this time.",
    default: 120_000,
    minimum: 1000,
    maximum: 600_000,
    advanced: true,
  }),
  timeZone: Type.Optional(
    Type.String({
      title: "Time zone",
      description: "An IANA zone such as Europe/Stockholm, for reading and showing dates. Default: the host's.",
    }),
  ),
});

export interface GeneralSetup extends Required<Static<typeof generalSettings>> {
  /** `commands.ownerAllowFrom`. */
  owners: string[];
  problems: string[];
}

/** A setting that is a key. It may be a SecretRef, and never reaches a reply, a log or the state file. */
export function secretSetting(title: string, description: string): TString {
  return Type.String({ title, description, sensitive: true });
}

/** A service's own settings and those that core adds. */
export function sectionSchema({ key, settings }: Service): TObject {
  const enabled = Type.Boolean({ title: "Enabled", description: "Offer its tools.", default: true });
  const apiKey = key && secretSetting("API key", `Used when ${key.variable} is not set.`);
  return Type.Object({ enabled, ...(apiKey && { apiKey: Type.Optional(apiKey) }), ...settings.properties });
}

export function configPath(bundle: Bundle): string {
  return `plugins.entries.${bundle.id}.config`;
}

function readFields(schema: TObject, given: Record<string, unknown>): Record<string, unknown> {
  const defaults = Object.entries(schema.properties).map(([name, property]) => [name, property.default] as const);
  const chosen = Object.entries(given).map(([name, value]) => {
    const property = Object.hasOwn(schema.properties, name) ? schema.properties[name] : undefined;
    const trimmed = typeof value === "string" ? value.trim() : value;
    return [name, property && !isBlank(value) ? coerce(property, trimmed) : value] as const;
  });
  return Object.fromEntries([...defaults, ...chosen].filter(([, value]) => !isBlank(value)));
}

function only(source: unknown, keep: (name: string) => boolean): Record<string, unknown> {
  return Object.fromEntries(Object.entries(isRecord(source) ? source : {}).filter(([name]) => keep(name)));
}

function isGeneral(name: string): boolean {
  return Object.hasOwn(generalSettings.properties, name);
}

function canonicalZone(zone: unknown): string | undefined {
  // An abbreviation is accepted by Intl, and often means another place: BST is Bangladesh there.
  if (typeof zone === "string" && !/\/|^(utc|gmt)$/i.test(zone)) return undefined;
  try {
    return new Intl.DateTimeFormat("en", { timeZone: zone as string | undefined }).resolvedOptions().timeZone;
  } catch {
    return undefined;
  }
}

export function resolveGeneral(bundle: Bundle, { pluginConfig, hostConfig }: Configuration): GeneralSetup {
  const fields = readFields(generalSettings, only(pluginConfig, isGeneral));
  const problems = problemsWith(generalSettings, fields);
  const known = [...Object.keys(generalSettings.properties), ...bundle.services.map(({ section }) => section)];
  const strangers = Object.keys(only(pluginConfig, (name) => !bundle.standalone && !known.includes(name)));
  problems.push(...strangers.map((name) => `unknown ${quote(name, 40)} (known: ${known.join(", ")})`));
  const zone = canonicalZone(fields.timeZone ?? valueAt(hostConfig, "agents", "defaults", "userTimezone"));
  if (!zone && fields.timeZone) problems.push("timeZone: expected an IANA zone such as Europe/Stockholm");
  const timeZone = zone ?? canonicalZone(undefined) ?? "UTC";
  // Rules that cannot be read must not turn into permission.
  const rules = problems.length > 0 ? readFields(generalSettings, { readOnly: true }) : fields;
  return {
    ...(rules as Static<typeof generalSettings>),
    timeZone,
    owners: listAt(hostConfig, "commands", "ownerAllowFrom"),
    problems,
  };
}

/** The host resolves SecretRefs for the gateway, but not for every command or older place. */
function resolveSecret(value: unknown, env: Environment): unknown {
  return isRecord(value) && value.source === "env" && typeof value.id === "string"
    ? (env[value.id]?.trim() ?? value)
    : value;
}

interface Layer {
  path: string;
  fields: Record<string, unknown>;
}

/** Each place that may hold the service's settings, the strongest first. A layer's fields keep their own names. */
function layersOf(service: Service, own: Layer, { hostConfig, env }: Configuration): Layer[] {
  const skill = valueAt(hostConfig, "skills", "entries", service.skill);
  const variable = service.key?.variable;
  const layers = [own];
  if (variable) {
    layers.unshift({ path: variable, fields: { apiKey: env[variable] } });
    layers.push({ path: `skills.entries.${service.skill}`, fields: { apiKey: valueAt(skill, "apiKey") } });
  }
  if (service.formerSettings) {
    const known = { ...service.settings.properties, ...service.formerSettings };
    const former = valueAt(hostConfig, "plugins", "entries", service.id, "config");
    const fields = only(former, (name) => Object.hasOwn(known, name));
    layers.push({ path: `plugins.entries.${service.id}.config`, fields });
  }
  return layers;
}

export function resolveService(bundle: Bundle, service: Service, configuration: Configuration): ServiceSetup {
  const { pluginConfig, env } = configuration;
  const schema = sectionSchema(service);
  const settingsPath = bundle.standalone ? configPath(bundle) : `${configPath(bundle)}.${service.section}`;
  const section = bundle.standalone
    ? only(pluginConfig, (name) => !isGeneral(name))
    : valueAt(pluginConfig, service.section);
  const own = { path: settingsPath, fields: isRecord(section) ? section : {} };

  const formerNames = new Map(Object.entries(service.formerSettings ?? {}));
  const found = layersOf(service, own, configuration).flatMap(({ path, fields }) =>
    Object.entries(fields)
      .filter(([, value]) => !isBlank(value))
      .toSorted(([a], [b]) => Number(formerNames.has(a)) - Number(formerNames.has(b)))
      .map(([written, value]) => {
        const name = formerNames.get(written) ?? written;
        const isSecret = schema.properties[name]?.sensitive === true;
        const source = path === service.key?.variable ? `the variable ${path}` : `${path}.${written}`;
        return { name, isSecret, source, value: isSecret ? resolveSecret(value, env) : value };
      }),
  );

  const fields = readFields(schema, Object.fromEntries(found.toReversed().map(({ name, value }) => [name, value])));
  const { enabled, apiKey, ...settings } = fields;
  const key = typeof apiKey === "string" ? apiKey : "";
  const keySource = found.find(({ name }) => name === "apiKey")?.source;
  const unresolved = Object.keys(fields).filter((name) => schema.properties[name]?.sensitive && isRecord(fields[name]));
  const problems = [
    ...(isBlank(section) || isRecord(section) ? [] : ["expected an object of settings"]),
    ...unresolved.map((name) => `${name}: its SecretRef was not resolved (run "openclaw secrets audit")`),
    ...problemsWith(
      schema,
      only(fields, (name) => !unresolved.includes(name)),
    ),
    ...(/[^ -~]/.test(key) ? [`the key in ${keySource} holds a line break or a non-ASCII character`] : []),
  ];
  const secrets = found.flatMap(({ isSecret, value, source }) =>
    isSecret && typeof value === "string" ? { value: value.trim(), source } : [],
  );
  return { settings, key, keySource, settingsPath, env, enabled: enabled !== false, problems, secrets };
}
