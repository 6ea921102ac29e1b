import { Type } from "@sinclair/typebox";
import {
  coerce,
  fold,
  invalidInput,
  isBlank,
  isRecord,
  messageOf,
  oneLine,
  parseJson,
  quote,
} from "../../core/index.ts";
import { readText } from "../resolve/files.ts";
import type { NotionContext } from "../settings.ts";

export const MOST_OPERATIONS = 10_000;
const LARGEST_FILE_MB = 20;

const MARKDOWN = ["markdown", "markdownFile"] as const;
const PLACE = ["after", "before"] as const;

/** Each action's required fields, then its optional ones, spelled as `vibe-notion` spells them. */
const FIELDS = {
  "page.create": [["title"], ["parent", ...MARKDOWN]],
  "page.update": [["page_id"], ["title", "icon", "replaceContent", "deleteSubpages", ...MARKDOWN]],
  "page.archive": [["page_id"], []],
  "block.append": [["parent_id"], ["content", ...MARKDOWN, ...PLACE]],
  "block.update": [["block_id", "content"], []],
  "block.delete": [["block_id"], []],
  "block.move": [["block_id", "parent_id"], PLACE],
  "block.upload": [["parent_id", "file"], PLACE],
  "comment.create": [["text"], ["page", "discussion"]],
  "database.create": [["parent", "title"], ["properties"]],
  "database.update": [["database_id"], ["title", "properties"]],
  "database.delete-property": [["database_id", "property"], []],
  "database.add-row": [["database_id", "title"], ["properties"]],
  "database.update-row": [["row_id", "properties"], []],
} as const;

export type Action = keyof typeof FIELDS;

const ACTIONS = Object.keys(FIELDS) as Action[];

type Field = (typeof FIELDS)[Action][0 | 1][number] | "ref";
type Flag = "replaceContent" | "deleteSubpages";
export type TextField = Exclude<Field, Flag | "properties" | "content">;

export type Operation = { action: Action; properties?: Record<string, unknown>; content?: unknown } & {
  [Name in TextField]?: string;
} & { [Name in Flag]?: boolean };

/** Fields of which only one may be given. */
const EXCLUSIVE: Field[][] = [["content", ...MARKDOWN], [...PLACE], ["page", "discussion"]];

/** Fields of which one must be given. */
const ONE_OF: Partial<Record<Action, Field[]>> = {
  "page.update": ["title", "icon", "replaceContent", ...MARKDOWN],
  "block.append": ["content", ...MARKDOWN],
  "comment.create": ["page", "discussion"],
  "database.update": ["title", "properties"],
};

/** Such as `block.move(block_id,parent_id,after?,before?)`. */
export function describeActions(): string {
  const signatures = Object.entries(FIELDS).map(([action, [required, optional]]) => {
    return `${action}(${[...required, ...optional.map((name) => `${name}?`)].join(",")})`;
  });
  return signatures.join(" ");
}

/** Undefined when the value is not of the field's type. */
function readField(name: string, value: unknown): unknown {
  const parsed = typeof value === "string" ? parseJson(value) : value;
  if (name === "properties" || name === "content") {
    return isRecord(parsed) || (name === "content" && Array.isArray(parsed)) ? parsed : undefined;
  }
  // Models know the official API's `{"page_id": …}`.
  if (name === "parent" && isRecord(parsed) && typeof parsed.page_id === "string") return parsed.page_id;
  const schema = name === "replaceContent" || name === "deleteSubpages" ? Type.Boolean() : Type.String();
  const typed = coerce(schema, value);
  return typeof typed === schema.type ? typed : undefined;
}

function expectationOf(name: string): string {
  if (name === "properties" || name === "content") return "JSON, as an object or its text";
  return name === "replaceContent" || name === "deleteSubpages" ? "true or false" : "a string";
}

function faultsInCombination(operation: Operation, given: string[]): string[] {
  const { action, replaceContent, deleteSubpages } = operation;
  const among = (names: readonly string[]): string[] => names.filter((name) => given.includes(name));
  const hasMarkdown = among(MARKDOWN).length > 0;
  const oneOf = ONE_OF[action];
  return [
    ...FIELDS[action][0].map((name) => !given.includes(name) && `${action} needs ${name}.`),
    ...EXCLUSIVE.map(among).map((names) => names.length > 1 && `Give only one of ${names.join(", ")}.`),
    oneOf && among(oneOf).length === 0 && `${action} needs one of ${oneOf.join(", ")}.`,
    replaceContent && !hasMarkdown && "replaceContent needs markdown or markdownFile.",
    deleteSubpages && !replaceContent && "deleteSubpages needs replaceContent.",
    action === "page.update" &&
      hasMarkdown &&
      !replaceContent &&
      "Set replaceContent to replace the page's text, or use block.append to add to it.",
  ].filter((fault) => typeof fault === "string");
}

/** The fields that could be read, and all that is wrong with the rest. Without a known action there are none. */
export function readOperation(raw: unknown): { operation?: Operation; faults: string[] } {
  if (!isRecord(raw)) return { faults: ["An operation must be an object."] };
  const { action: typed, ...fields } = raw;
  const action = ACTIONS.find((name) => typeof typed === "string" && name === fold(typed).replaceAll("_", "-"));
  if (!action) return { faults: [`action must be one of ${ACTIONS.join(", ")}.`] };

  const known: string[] = [...FIELDS[action].flat(), "ref"];
  const operation: Operation = { action };
  const [given, faults]: [string[], string[]] = [[], []];
  for (const [name, value] of Object.entries(fields)) {
    if (isBlank(value)) continue;
    const read = known.includes(name) ? readField(name, value) : undefined;
    if (known.includes(name)) given.push(name);
    else faults.push(`${action} has no field ${quote(name, 40)}. It has ${known.join(", ")}.`);
    if (read !== undefined) Object.assign(operation, { [name]: read });
    else if (known.includes(name)) faults.push(`${name} must be ${expectationOf(name)}.`);
  }
  return { operation, faults: [...faults, ...faultsInCombination(operation, given)] };
}

function parseOperations(text: string, file: string): unknown[] {
  try {
    // Only `JSON.parse` says where the text goes wrong.
    const parsed: unknown = parseJson(text.trim()) ?? JSON.parse(text);
    return Array.isArray(parsed) ? parsed : [parsed];
  } catch (error) {
    const problem = `is not JSON (${oneLine(messageOf(error), 160)})`;
    throw invalidInput(`The file ${quote(file, 120)} ${problem}. It must hold an array of operations.`);
  }
}

export async function loadOperations(context: NotionContext, file: string): Promise<unknown[]> {
  const { text } = await readText(context, file, LARGEST_FILE_MB);
  const operations = parseOperations(context.redact(text), file);
  if (operations.length <= MOST_OPERATIONS) return operations;
  throw invalidInput(`The file holds ${operations.length} operations; the limit is ${MOST_OPERATIONS}. Split it.`);
}
