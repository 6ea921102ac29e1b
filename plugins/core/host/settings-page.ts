import type { TSchema } from "@sinclair/typebox";
import type { Details } from "../replies/reply.ts";
import type { Service } from "../service/service.ts";
import { type Bundle, generalSettings, sectionSchema } from "../settings/settings.ts";
import { joinParts } from "../text/text.ts";

type Field = readonly [name: string, setting: TSchema];

/** What else each type is often mistyped as. Core coerces it, or reports it. */
const TOLERATED: Record<string, string[]> = {
  string: ["string", "number"],
  integer: ["number", "string"],
  number: ["number", "string"],
  boolean: ["boolean"],
};

function formerFields(service: Service): Field[] {
  const { properties } = sectionSchema(service);
  return Object.entries(service.formerSettings ?? {}).map(([name, current]) => {
    const notes = { title: `${name} (older name)`, description: `Read when ${current} is not set.`, advanced: true };
    return [name, { ...properties[current], ...notes, default: undefined } as TSchema];
  });
}

/**
 * No more than the settings page needs. The host refuses to start on a config that fails this schema, so limits
 * are checked by core, where a mistake disables one service.
 */
function fieldSchema({ type, sensitive, default: usual }: TSchema): Details {
  if (sensitive) return { type: ["string", "object"] };
  if (type === "array") return { type: "array", items: { type: "string" } };
  // A switch must show its real position. Any other default would be filled in, and hide an older name's value.
  return { type: TOLERATED[type as string], ...(typeof usual === "boolean" && { default: usual }) };
}

/** Left open, so that a misspelt name reaches core too. */
function objectSchema(fields: Field[], sections: Details = {}): Details {
  const own = Object.fromEntries(fields.map(([name, setting]) => [name, fieldSchema(setting)]));
  return { type: "object", properties: { ...own, ...sections } };
}

function helpFor({ description, enum: choices }: TSchema): string {
  return joinParts([description, Array.isArray(choices) && `One of: ${choices.join(", ")}.`], " ");
}

function hint(setting: TSchema, order: number, hasRoom: boolean): Details {
  const { sensitive, advanced, default: usual } = setting as Details;
  return {
    label: setting.title,
    ...(hasRoom && { help: helpFor(setting) }),
    order,
    ...(["string", "number"].includes(typeof usual) && { placeholder: String(usual) }),
    ...(sensitive === true && { sensitive }),
    ...(advanced === true && { advanced }),
  };
}

/** The page puts an open object's fields in one narrow column, so a section shows only those that most people need. */
function everydayFields(service: Service): Field[] {
  return Object.entries(sectionSchema(service).properties).filter(([, { advanced }]) => advanced !== true);
}

/** Their notes go in the wide column beside them. */
function sectionHelp(service: Service): string {
  const own = everydayFields(service).filter(([name]) => Object.hasOwn(service.settings.properties, name));
  const notes = own.map(([, setting]) => `• ${setting.title}: ${helpFor(setting)}`);
  return joinParts([service.description, service.key?.howToGet, ...notes], " ");
}

export interface SettingsPage {
  configSchema: Details;
  configGroups: Details[];
  uiHints: Details;
  /** Paths that may hold a SecretRef, and that the host hides. */
  secretPaths: string[];
}

export function settingsPage({ services, standalone }: Bundle): SettingsPage {
  const general: Field[] = Object.entries(generalSettings.properties);
  const ownFields = (service: Service): Field[] => Object.entries(sectionSchema(service).properties);
  const serviceFields = services.flatMap((service) =>
    [...ownFields(service), ...formerFields(service)].map(([name, setting]): Field => [
      standalone ? name : `${service.section}.${name}`,
      setting,
    ]),
  );
  const fields = [...general, ...serviceFields];
  const sections = standalone ? [] : services.filter(({ spansServices }) => !spansServices);
  const sectionSchemas = sections.map((service) => [service.section, objectSchema(everydayFields(service))] as const);

  return {
    configSchema: objectSchema(standalone ? fields : general, Object.fromEntries(sectionSchemas)),
    configGroups: [
      {
        id: "services",
        title: "Services",
        properties: standalone ? serviceFields.map(([name]) => name) : sections.map(({ section }) => section),
      },
      { id: "rules", title: "Consent and chat", properties: general.map(([name]) => name) },
    ],
    uiHints: Object.fromEntries([
      ...sections.map(
        (service, order) => [service.section, { label: service.title, help: sectionHelp(service), order }] as const,
      ),
      ...fields.map(([path, setting], order) => [path, hint(setting, order, !path.includes("."))] as const),
    ]),
    secretPaths: fields.filter(([, { sensitive }]) => sensitive).map(([path]) => path),
  };
}
