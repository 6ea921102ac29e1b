import { Type } from "@sinclair/typebox";
import { coerce, fold, isBlank, isEmptyValue, isRecord, parseJson, quote, readList } from "../../core/index.ts";
import { parseViewId } from "../model/ids.ts";

export const MAX_OPERATIONS = 10_000;

const MARKDOWN = ["markdown", "markdownFile"] as const;
const BODY = [...MARKDOWN, "skip_missing_images"] as const;
const PLACE = ["after", "before"] as const;
const CSV_OPTIONS = ["encoding", "date_order", "decimal_mark", "sheet", "empty", "skip_rows", "keep_totals"] as const;

/** Each action's required fields, then its optional ones. Those that `vibe-notion` has are spelled its way. */
const FIELDS = {
  "page.create": [["title"], ["parent", ...BODY]],
  "page.update": [["page_id"], ["title", "icon", "replaceContent", "deleteSubpages", ...BODY]],
  "page.edit": [["page_id", "find", "replace"], ["all"]],
  "page.archive": [["page_id"], []],
  "page.restore": [["page_id"], []],
  "page.duplicate": [["page_id"], ["title", "parent"]],
  "block.append": [["parent_id"], ["content", ...BODY, ...PLACE]],
  "block.update": [["block_id"], ["content", "markdown"]],
  "block.delete": [["block_id"], []],
  "block.move": [["block_id", "parent_id"], PLACE],
  "block.upload": [["parent_id", "file"], PLACE],
  "comment.create": [["text"], ["page", "discussion"]],
  "database.create": [["parent", "title"], ["properties"]],
  "database.update": [["database_id"], ["title", "properties"]],
  "database.delete-property": [["database_id", "property"], []],
  "database.add-row": [
    ["database_id", "title"],
    ["properties", "template", ...BODY],
  ],
  "database.update-row": [["row_id", "properties"], []],
  "database.update-rows": [["database_id", "where", "properties"], []],
  "database.import": [
    ["database_id", "file"],
    ["key", "columns", ...CSV_OPTIONS],
  ],
  "view.create": [
    ["database_id", "title"],
    ["type", "where", "sort", "descending", "group_by"],
  ],
} as const;

export type Action = keyof typeof FIELDS;

const ACTIONS = Object.keys(FIELDS) as Action[];
const FLAGS = ["replaceContent", "deleteSubpages", "all", "skip_missing_images", "descending", "keep_totals"] as const;

/** The problem that calls for one of these names it, so the model need not be told beforehand. */
const UNLISTED: string[] = ["skip_missing_images", "all", ...CSV_OPTIONS];

type Field = (typeof FIELDS)[Action][0 | 1][number] | "ref";
type Flag = (typeof FLAGS)[number];
export type TextField = Exclude<Field, Flag | "properties" | "columns" | "content" | "where" | "empty" | "skip_rows">;

export type Operation = {
  action: Action;
  properties?: Record<string, unknown>;
  content?: unknown;
  where?: unknown[];
  columns?: Record<string, unknown>;
  empty?: unknown[];
  skip_rows?: unknown[];
} & { [Name in TextField]?: string } & { [Name in Flag]?: boolean };

/** Models guess these for `block.move`, which moves pages and rows too. */
const MOVE_ALIASES = new Set(["page.move", "row.move", "database.move-row"]);
const MOVE_FIELDS = new Map([
  ["page_id", "block_id"],
  ["row_id", "block_id"],
  ["parent", "parent_id"],
  ["database_id", "parent_id"],
]);

/** Fields of which only one may be given. */
const EXCLUSIVE: Field[][] = [["content", ...MARKDOWN], [...PLACE], ["page", "discussion"]];

/** Fields of which one must be given. */
const ONE_OF: Partial<Record<Action, Field[]>> = {
  "page.update": ["title", "icon", "replaceContent", ...MARKDOWN],
  "block.append": ["content", ...MARKDOWN],
  "block.update": ["content", "markdown"],
  "comment.create": ["page", "discussion"],
  "database.update": ["title", "properties"],
};

/** Such as `block.move(block_id,parent_id,after?,before?)`. */
export function describeActions(): string {
  const signatures = Object.entries(FIELDS).map(([action, [required, optional]]) => {
    const listed = optional.filter((name) => !UNLISTED.includes(name));
    return `${action}(${[...required, ...listed.map((name) => `${name}?`)].join(",")})`;
  });
  return signatures.join(" ");
}

const [TEXT, BOOLEAN] = [Type.String(), Type.Boolean()];

/** The value in the field's type, or undefined, and what that type is called. */
function readField(action: Action, name: string, value: unknown): [value: unknown, expected: string] {
  if ((FLAGS as readonly string[]).includes(name)) {
    const flag = coerce(BOOLEAN, value);
    return [typeof flag === "boolean" ? flag : undefined, "true or false"];
  }
  const isStructured = ["properties", "columns", "content", "where", "parent"].includes(name);
  const parsed = isStructured && typeof value === "string" ? parseJson(value) : value;
  const record = isRecord(parsed) ? parsed : undefined;
  if (name === "empty" || name === "skip_rows") return [readList(value) ?? [value], ""];
  if (name === "template" && value === true) return ["default", ""];
  if (name === "properties" || name === "columns") return [record, "JSON, as an object or its text"];
  if (name === "where") return [Array.isArray(parsed) ? parsed : record && [record], "a list of {property, is, value}"];
  if (name === "content" && action === "block.append") {
    return [Array.isArray(parsed) ? parsed : record, "blocks as JSON. For text, use markdown"];
  }
  if (name === "content" && record) return [record, ""];
  // Models know the official API's `{"page_id": …}`.
  const text = coerce(TEXT, name === "parent" && record ? record.page_id : value);
  return [typeof text === "string" ? text : undefined, "a string"];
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
  const spelled = typeof typed === "string" ? fold(typed).replaceAll("_", "-") : "";
  const action = MOVE_ALIASES.has(spelled) ? "block.move" : ACTIONS.find((name) => name === spelled);
  if (!action) return { faults: [`action must be one of ${ACTIONS.join(", ")}.`] };

  const required: readonly string[] = FIELDS[action][0];
  const known: string[] = [...FIELDS[action].flat(), "ref"];
  const operation: Operation = { action };
  const [given, faults]: [string[], string[]] = [[], []];
  for (const [field, value] of Object.entries(fields)) {
    const meant = action === "block.move" ? MOVE_FIELDS.get(field) : undefined;
    const name = meant && isEmptyValue(fields[meant]) && !given.includes(meant) ? meant : field;
    // An empty `replace` takes the phrase out.
    const isRemoval = name === "replace" && action === "page.edit" && typeof value === "string";
    // A required `0` may be a title, and the nulls in an object clear properties.
    const isContent = required.includes(name) ? !isBlank(value) : isRecord(value) && Object.keys(value).length > 0;
    if (isEmptyValue(value) && !isRemoval && !isContent) continue;
    if (!known.includes(name)) {
      faults.push(`${action} has no field ${quote(name, 40)}. It has ${known.join(", ")}.`);
      continue;
    }
    const [read, expected] = readField(action, name, value);
    given.push(name);
    if (read === undefined) faults.push(`${name} must be ${expected}.`);
    else Object.assign(operation, { [name]: read });
  }
  // A view's link says which rows by itself.
  if (action === "database.update-rows" && parseViewId(operation.database_id ?? "")) given.push("where");
  return { operation, faults: [...faults, ...faultsInCombination(operation, given)] };
}
