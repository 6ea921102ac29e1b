import type { TSchema } from "@sinclair/typebox";
import project from "../package.json" with { type: "json" };
import { buildManifest } from "../plugins/core/host/manifest.ts";
import type { ResultFields, Service } from "../plugins/core/index.ts";
import { ownTools } from "../plugins/core/runtime/own-tools.ts";
import type { AnyTool } from "../plugins/core/service/tool.ts";
import { generalSettings, sectionSchema } from "../plugins/core/settings/settings.ts";
import { bundle } from "../plugins/index.ts";
import { formatJson } from "./package.ts";

const ORIGIN = "Generated from the declarations by `npm run generate`.";
const EFFECTS = {
  group: "Writes, under one approval",
  read: "Read",
  local: "Changes only Errands' own notes",
  write: "Write: needs approval",
};

const code = (text: unknown): string => `\`${String(text)}\``;
const paragraphs = (...parts: (string | false)[]): string => parts.filter(Boolean).join("\n\n");

function table(header: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, header.map(() => "---"), ...rows].map(line).join("\n");
}

function typeOf(schema: TSchema): string {
  if (Array.isArray(schema.enum)) return schema.enum.map(code).join(", ");
  if (schema.type === "array") {
    return `list of ${typeOf(schema.items as TSchema)}${schema.maxItems ? ` (at most ${schema.maxItems})` : ""}`;
  }
  if (schema.maxLength) return `string of up to ${schema.maxLength} characters`;
  const isBounded = schema.minimum !== undefined && schema.maximum < Number.MAX_SAFE_INTEGER;
  return isBounded ? `${schema.type}, ${schema.minimum} to ${schema.maximum}` : schema.type;
}

function resultLine(fields: ResultFields): string | false {
  const described = Object.entries(fields).map(([name, type]) =>
    typeof type === "string" ? `${code(name)} (${type})` : `${code(name)} (rows of ${type.map(code).join(", ")})`,
  );
  return described.length > 0 && `Result fields: ${described.join(", ")}.`;
}

function toolSection(tool: AnyTool): string {
  const { name, description, effect, parameters, aliases = {}, result = {} } = tool;
  const otherNames = Object.entries(aliases).map(([alias, argument]) => `${code(alias)} for ${code(argument)}`);
  const required: string[] = parameters.required ?? [];
  const rows = Object.entries(parameters.properties).map(([argument, schema]) => [
    code(argument) +
      (required.includes(argument) ? " (required)" : "") +
      (schema.unlisted ? " (not shown to the model)" : ""),
    typeOf(schema),
    schema.description ?? "",
  ]);
  const argumentTable = rows.length > 0 && table(["Argument", "Type", "Notes"], rows);
  return paragraphs(
    `### ${code(name)}`,
    `*${EFFECTS[effect]}.* ${description}`,
    argumentTable,
    otherNames.length > 0 && `Also accepted: ${otherNames.join(", ")}.`,
    resultLine(result),
  );
}

/** Every tool, the status tool first. */
export function catalogue(): { title: string; tools: AnyTool[] }[] {
  return [{ title: "For every service", tools: ownTools(bundle) }, ...bundle.services];
}

function toolReference(): string {
  return paragraphs(
    "# Tool reference",
    `${ORIGIN} [Architecture](architecture.md#replies) describes the replies.`,
    ...catalogue().flatMap(({ title, tools }) => [`## ${title}`, ...tools.map(toolSection)]),
  );
}

function settingsTable(properties: Record<string, TSchema>): string {
  const rows = Object.entries(properties).map(([name, schema]) => [
    code(name),
    schema.sensitive ? "string or SecretRef" : typeOf(schema),
    schema.default === undefined ? "" : code(JSON.stringify(schema.default)),
    String(schema.description).replaceAll("*", "\\*"),
  ]);
  return table(["Setting", "Type", "Default", "Meaning"], rows);
}

function serviceSettings(service: Service): string {
  const former = Object.entries(service.formerSettings ?? {}).map(([old, now]) => `${code(old)} for ${code(now)}`);
  return paragraphs(
    `## ${code(service.section)}: ${service.title}`,
    settingsTable(sectionSchema(service).properties),
    former.length > 0 && `Older names that still work: ${former.join(", ")}.`,
  );
}

function settingsReference(): string {
  return paragraphs(
    "# Settings reference",
    `${ORIGIN} [Set-up](setup.md#settings-and-keys) says where settings and keys go.`,
    "## At the top",
    settingsTable(generalSettings.properties),
    ...bundle.services.map(serviceSettings),
  );
}

/** The committed files that are derived from the declarations, by path. */
export function generatedFiles(): Record<string, string> {
  return {
    "openclaw.plugin.json": formatJson(buildManifest(bundle, project.version)),
    "docs/tools.md": `${toolReference()}\n`,
    "docs/settings.md": `${settingsReference()}\n`,
  };
}
