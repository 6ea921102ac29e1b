import { invalidInput, MEGABYTE, messageOf, oneLine, parseJson, quote } from "../../core/index.ts";
import { readTextFile } from "../resolve/files.ts";
import type { NotionContext } from "../settings.ts";
import { MAX_OPERATIONS } from "./operations.ts";

const MAX_FILE_BYTES = 20 * MEGABYTE;

function parseOperations(text: string, file: string): unknown[] {
  try {
    // Only `JSON.parse` says where the text goes wrong.
    const parsed: unknown = parseJson(text) ?? JSON.parse(text);
    return Array.isArray(parsed) ? parsed : [parsed];
  } catch (error) {
    const problem = `is not JSON (${oneLine(messageOf(error), 160)})`;
    throw invalidInput(`The file ${quote(file, 120)} ${problem}. It must hold an array of operations.`);
  }
}

export async function loadOperations(context: NotionContext, file: string): Promise<unknown[]> {
  const operations = parseOperations((await readTextFile(context, file, MAX_FILE_BYTES)).text.trim(), file);
  if (operations.length <= MAX_OPERATIONS) return operations;
  throw invalidInput(`The file holds too many operations; the limit is ${MAX_OPERATIONS}. Split it.`);
}
