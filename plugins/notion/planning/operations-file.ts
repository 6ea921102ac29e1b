import { createBreather, invalidInput, MEGABYTE, messageOf, oneLine, parseJson, quote } from "../../core/index.ts";
import { readTextFile } from "../resolve/files.ts";
import type { NotionContext } from "../settings.ts";
import { MAX_OPERATIONS } from "./operations.ts";

const MAX_FILE_BYTES = 20 * MEGABYTE;

/** Where the string that opens at `start` closes. */
function endOfString(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end !== -1; end = text.indexOf('"', end + 1)) {
    let backslashes = 0;
    while (text[end - backslashes - 1] === "\\") backslashes += 1;
    if (backslashes % 2 === 0) return end;
  }
  return text.length;
}

/** The text of each entry of a JSON array. If the text is anything else, the last of them does not parse. */
export function* entriesOf(text: string): Generator<string> {
  const marks = /["[\]{},]/g;
  let [depth, start] = [0, 1];
  for (let mark = marks.exec(text); mark; mark = marks.exec(text)) {
    const { 0: character, index } = mark;
    if (character === '"') marks.lastIndex = endOfString(text, index) + 1;
    else if (character === "[" || character === "{") depth += 1;
    else if (character !== ",") depth -= 1;
    const isEnd = depth === 0 && character === "]" && index === text.length - 1;
    if (isEnd || (depth === 1 && character === ",")) {
      yield text.slice(start, index);
      start = index + 1;
    }
    if (isEnd) return;
    if (depth === 0) break;
  }
  yield "";
}

function parseWhole(text: string, file: string): unknown[] {
  try {
    // Only `JSON.parse` says where the text goes wrong.
    const parsed: unknown = parseJson(text) ?? JSON.parse(text);
    return Array.isArray(parsed) ? parsed : [parsed];
  } catch (error) {
    const problem = `is not JSON (${oneLine(messageOf(error), 160)})`;
    throw invalidInput(`The file ${quote(file, 120)} ${problem}. It must hold an array of operations.`);
  }
}

/** Parses one operation at a time, since 20 MB at once would stall the gateway. */
export async function loadOperations(context: NotionContext, file: string): Promise<unknown[]> {
  const text = (await readTextFile(context, file, MAX_FILE_BYTES)).text.trim();
  if (!text.startsWith("[")) return parseWhole(text, file);
  const breathe = createBreather(context);
  const operations: unknown[] = [];
  for (const entry of entriesOf(text)) {
    const operation = parseJson(entry);
    if (operation === undefined) return parseWhole(text, file);
    if (operations.push(operation) > MAX_OPERATIONS) {
      throw invalidInput(`The file holds too many operations; the limit is ${MAX_OPERATIONS}. Split it.`);
    }
    await breathe();
  }
  return operations;
}
