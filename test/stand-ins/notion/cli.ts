// The vibe-notion program. Each action makes as many requests as the real one, with its write at the same place.
// It is started hundreds of times, so the executable is a few lines of shell that hand its arguments to this process.
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { join } from "node:path";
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
const FLAGS = ["workspace-id", "file", "limit", "start-cursor", "page"];

const launcher = (port: number) => String.raw`#!/bin/bash
exec 3<>/dev/tcp/127.0.0.1/${port}
[ -f /dev/stdout ] && output=file || output=pipe
printf '%s\0' "$#" "$output" "$@" >&3
IFS= read -r -d '' code <&3
IFS= read -r -d '' errors <&3
printf '%s' "$errors" >&2
/bin/cat <&3
exit "$code"
`;

/** One run. `signal` fires when its process is killed. */
async function run(args: string[], url: string, workspaceId: string, signal: AbortSignal) {
  function post(endpoint: string, body: unknown) {
    return new Promise<{ status: number; text: string }>((resolve, reject) => {
      signal.throwIfAborted();
      const outgoing = request(`${url}/api/v3/${endpoint}`, { method: "POST" }, (response) => {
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
        break;
      }
    }
    const succeeded = results.filter(({ success }) => success).length;
    const failed = results.length - succeeded;
    return { code: failed, output: { results, total: operations.length, succeeded, failed } };
  }

  const options = Object.fromEntries(FLAGS.map((name) => [name, { type: "string" } as const]));
  let errors = "";
  try {
    const { values: flags, positionals } = parseArgs({ args, options, allowPositionals: true });
    const command = positionals.splice(0, ["batch", "search"].includes(positionals[0]) ? 1 : 2).join(" ");
    if (!flags["workspace-id"])
      return { code: 1, errors: "error: required option '--workspace-id <id>' not specified\n" };
    if (flags["workspace-id"] !== workspaceId)
      errors = '{"warning":"Unknown workspace","available_workspace_ids":[]}\n';
    if (command !== "batch")
      return { code: 0, errors, output: await call("read", { command, argument: positionals[0], flags }) };
    return { errors, ...(await batch(flags.file ? readFileSync(flags.file, "utf8") : positionals[0])) };
  } catch (error) {
    return { code: 1, errors: `${errors}${JSON.stringify({ error: (error as Error).message })}\n` };
  }
}

/** Puts the program in `folder`, as a client of the private API at `url`. */
export async function installProgram(folder: string, url: string, workspaceId: string) {
  const server = createServer((socket) => {
    const killed = new AbortController();
    let received = "";
    socket
      .setEncoding("utf8")
      .on("error", () => killed.abort())
      .on("close", () => killed.abort());
    socket.on("data", async (chunk) => {
      received += chunk;
      const [count, kind, ...args] = received.split("\0").slice(0, -1);
      if (kind === undefined || args.length < Number(count)) return;
      const { code, errors, output } = { output: undefined, ...(await run(args, url, workspaceId, killed.signal)) };
      socket.end(
        `${code}\0${errors}\0${(JSON.stringify(output) ?? "").slice(0, kind === "file" ? undefined : PIPE_LIMIT)}`,
      );
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const command = join(folder, "vibe-notion");
  writeFileSync(command, launcher((server.address() as { port: number }).port), { mode: 0o755 });
  return { command, stop: () => void server.close() };
}
