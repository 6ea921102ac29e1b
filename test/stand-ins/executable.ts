import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const shellQuote = (text: string) => `'${text.replaceAll("'", `'\\''`)}'`;

/**
 * Puts a stand-in program in `folder` under `name` and returns its path. Errands passes a child almost no
 * environment, so the launcher itself carries `env`, such as the address of the stand-in server behind it.
 */
export function installExecutable(folder: string, name: string, script: string, env: Record<string, string>) {
  const path = join(folder, name);
  const exports = Object.entries(env).map(([variable, value]) => `export ${variable}=${shellQuote(value)}\n`);
  mkdirSync(folder, { recursive: true });
  const launch = `exec ${shellQuote(process.execPath)} ${shellQuote(script)} "$@"\n`;
  writeFileSync(path, `#!/bin/sh\n${exports.join("")}${launch}`, { mode: 0o755 });
  return path;
}
