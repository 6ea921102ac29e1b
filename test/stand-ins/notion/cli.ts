// The vibe-notion program. Each action makes as many requests as the real one, with its write at the same place.
import { fstatSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { parseArgs } from "node:util";

/** Requests before the write, and whether a read follows it. */
const SHAPES: Record<string, [before: number, readsBack: boolean]> = {
  "page.create": [2, true],
  "page.update": [2, true],
  "page.archive": [2, false],
  "block.append": [2, false],
  "block.update": [2, true],
  "block.delete": [3, false],
  "block.move": [3, false],
  "block.upload": [4, false],
  "comment.create": [2, false],
  "database.create": [2, true],
  "database.update": [3, true],
  "database.delete-property": [3, true],
  "database.add-row": [5, true],
  "database.update-row": [3, true],
};
const PIPE_LIMIT = 146_176;

function post(endpoint: string, body: unknown) {
  return new Promise<{ status: number; text: string }>((resolve, reject) => {
    const outgoing = request(`${process.env.STAND_IN_URL}/api/v3/${endpoint}`, { method: "POST" }, (response) => {
      const status = response.statusCode!;
      response.toArray().then((chunks) => resolve({ status, text: Buffer.concat(chunks).toString() }), reject);
    });
    outgoing.on("error", () => reject(new Error("fetch failed"))).end(JSON.stringify(body));
  });
}

async function call(endpoint: string, body: unknown = {}) {
  let answer = await post(endpoint, body);
  for (let retries = 0; answer.status === 429 && retries < 3; retries += 1) answer = await post(endpoint, body);
  const { status, text } = answer;
  if (status !== 200) throw new Error(`Notion internal API error: ${status}${text ? `: ${text}` : ""}`);
  const { data, error } = JSON.parse(text);
  if (error) throw new Error(error);
  return data;
}

function print(value: unknown) {
  const text = JSON.stringify(value);
  process.stdout.write(fstatSync(1).isFile() ? text : text.slice(0, PIPE_LIMIT));
}

async function batch(text: string) {
  const operations = JSON.parse(text);
  if (operations.length === 0) throw new Error("Operations array cannot be empty");
  const invalid = operations.findIndex(({ action }) => !SHAPES[action]);
  if (invalid >= 0) throw new Error(`Invalid action "${operations[invalid].action}" at index ${invalid}.`);
  await call("getSpaces");

  const results: any[] = [];
  for (const [index, operation] of operations.entries()) {
    const { action, file } = operation;
    const [before, readsBack] = SHAPES[action];
    try {
      for (let count = 0; count < before; count += 1) await call("syncRecordValues");
      const data = await call("saveTransactions", { ...operation, bytes: file && readFileSync(file, "base64") });
      if (readsBack) await call("readBack");
      results.push({ index, action, success: true, data });
    } catch (error) {
      results.push({ index, action, success: false, error: (error as Error).message });
      process.exitCode = 1;
      break;
    }
  }
  const succeeded = results.filter(({ success }) => success).length;
  print({ results, total: operations.length, succeeded, failed: results.length - succeeded });
}

try {
  const names = ["workspace-id", "file", "limit", "start-cursor", "page"];
  const options = Object.fromEntries(names.map((name) => [name, { type: "string" } as const]));
  const { values: flags, positionals } = parseArgs({ options, allowPositionals: true });
  const command = positionals.splice(0, ["batch", "search"].includes(positionals[0]) ? 1 : 2).join(" ");
  if (!flags["workspace-id"]) {
    console.error("error: required option '--workspace-id <id>' not specified");
    process.exit(1);
  }
  if (flags["workspace-id"] !== process.env.STAND_IN_WORKSPACE) {
    console.error(JSON.stringify({ warning: "Unknown workspace", available_workspace_ids: [] }));
  }
  if (command === "batch") await batch(flags.file ? readFileSync(flags.file, "utf8") : positionals[0]);
  else print(await call("read", { command, argument: positionals[0], flags }));
} catch (error) {
  console.error(JSON.stringify({ error: (error as Error).message }));
  process.exitCode = 1;
}
