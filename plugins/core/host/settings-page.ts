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

function hint(setting: TSchema, order: number): Details {
  const { title, description } = setting;
  const { sensitive, advanced, default: usual, enum: choices } = setting as Details;
  const options = Array.isArray(choices) && `One of: ${choices.join(", ")}.`;
  return {
    label: title,
    help: joinParts([description, options], " "),
    order,
    ...(["string", "number"].includes(typeof usual) && { placeholder: String(usual) }),
    ...(sensitive === true && { sensitive }),
    ...(advanced === true && { advanced }),
  };
}

export interface SettingsPage {
  configSchema: Details;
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
  const sections = standalone ? [] : services;
  const sectionSchemas = sections.map((service) => [service.section, objectSchema(ownFields(service))] as const);

  return {
    configSchema: objectSchema(standalone ? fields : general, Object.fromEntries(sectionSchemas)),
    uiHints: Object.fromEntries([
      ...sections.map(({ section, title, description, key }, index) => {
        const help = joinParts([description, key?.howToGet], " ");
        return [section, { label: title, help, order: general.length + index }] as const;
      }),
      ...fields.map(([path, setting], order) => [path, hint(setting, order)] as const),
    ]),
    secretPaths: fields.filter(([, { sensitive }]) => sensitive).map(([path]) => path),
  };
}
