// npm run test:mutations [-- words]: breaks each guarantee in a copy of the source, and expects a test to notice.
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { execa } from "execa";
import { MUTATIONS } from "../test/guarantees.ts";
import { ROOT } from "./compile.ts";

const words = process.argv.slice(2).join(" ").toLowerCase();
const chosen = MUTATIONS.filter(({ guarantee, file }) => `${file} ${guarantee}`.toLowerCase().includes(words));
const copy = mkdtempSync(join(tmpdir(), "errands-mutant-"));

/** The first test that fails, if any does. */
async function firstFailure(tests: string): Promise<string | undefined> {
  const flags = ["run", "--project=fast", "--project=faults", "--mode=quick", "--bail=1", "--testTimeout=30000"];
  const options = { cwd: copy, preferLocal: true, reject: false, all: true, env: { NO_COLOR: "1" } } as const;
  const { failed, all } = await execa("vitest", [...flags, ...tests.split(" ")], options);
  const test = /FAIL .*?(test\/\S+ > .*)/.exec(all)?.[1];
  // A file that does not load would pass for a test that noticed.
  if (failed && !test) throw new Error(`The tests did not run:\n${all}`);
  return test;
}

try {
  cpSync(ROOT, copy, { recursive: true, filter: (path) => !["node_modules", ".git"].includes(basename(path)) });
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  const broken = await firstFailure(chosen.map(({ tests }) => tests).join(" "));
  if (broken) throw new Error(`A test fails with nothing changed: ${broken}`);
  for (const { guarantee, file, from, to, tests } of chosen) {
    const path = join(copy, "plugins", file);
    const source = readFileSync(path, "utf8");
    writeFileSync(
      path,
      source.replace(from, () => to),
    );
    const test = await firstFailure(tests);
    writeFileSync(path, source);
    console.log(test ? `noticed ${guarantee}\n        ${test}` : `MISSED  ${guarantee}`);
    if (!test) process.exitCode = 1;
  }
} finally {
  rmSync(copy, { recursive: true, force: true });
}
