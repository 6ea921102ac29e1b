import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test, vi } from "vitest";
import { findCommand, isProcessAlive, runCommand } from "../../plugins/core/index.ts";
import { KEY, setUpBoard } from "./sample.ts";

async function setUpNode() {
  const env = { PATH: dirname(process.execPath), BOARD_KEY: KEY, NOTION_TOKEN: "other", OWN_HOME: "mine" };
  const { context, errands } = await setUpBoard({ env });
  const run = (script: string, { args = [], signal = context.signal, ...rest }: any = {}) =>
    runCommand(
      { ...context, signal },
      { command: "node", args: ["-e", script, "--", ...args], timeoutMs: 30_000, ...rest },
    );
  return { run, folder: errands.folder, context };
}

test("arguments and input arrive unchanged, with no shell, and any exit code is returned", async () => {
  const { run } = await setUpNode();
  const args = ["$(touch x); `id` *", "-v", "a\n'b'\"👍"];
  const script =
    "console.log(JSON.stringify([process.argv.slice(1), fs.readFileSync(0, 'utf8')])); process.exitCode = 3";
  const { code, stdout } = await run(script, { args, input: "@file\n" });
  expect([code, JSON.parse(stdout)]).toEqual([3, [args, "@file\n"]]);
});

test("npm's shim for Windows is passed over for its script, and any other batch file is refused", async () => {
  const { context, folder } = await setUpNode();
  const put = (name: string, text: string) => writeFileSync(join(folder, name), text, { mode: 0o755 });
  mkdirSync(join(folder, "lib"));
  put("lib/cli.js", "console.log(JSON.stringify(process.argv.slice(2)))");
  put("tool", "#!/bin/sh\nexit 9");
  put("tool.CMD", 'SET "_prog=%dp0%\\node.exe"\r\nendLocal & "%_prog%"  "%dp0%\\lib\\cli.js" %*\r\n');
  put("other.CMD", "@echo %*");
  const windows = { ...context, env: { PATH: folder, PATHEXT: ".EXE;.CMD" } };
  const args = ["a & b %PATH%", "two\nlines"];
  expect(JSON.parse((await runCommand(windows, { command: "tool", args, timeoutMs: 30_000 })).stdout)).toEqual(args);
  await expect(runCommand(windows, { command: "other", args, timeoutMs: 30_000 })).rejects.toThrow(/batch file/);
});

test("the environment holds no key, and an echoed one is removed", async () => {
  const { run } = await setUpNode();
  const exit = await run(`console.log(Object.keys(process.env).sort().join()); console.error("${KEY}")`, {
    inherit: ["OWN_HOME"],
  });
  expect(exit).toMatchObject({ stdout: "HOME,NO_COLOR,OWN_HOME,PATH\n", stderr: "[redacted]\n" });
});

test("a program is killed on abort, and its outcome is in doubt", async () => {
  const { run, folder } = await setUpNode();
  const [abort, marker] = [new AbortController(), join(folder, "pid")];
  const script =
    "process.on('SIGTERM', () => {}); fs.writeFileSync(process.argv[1], `${process.pid}`); setInterval(() => {}, 99)";
  const failure = run(script, { args: [marker], signal: abort.signal }).catch((error) => error);
  await vi.waitUntil(() => existsSync(marker) && readFileSync(marker, "utf8"), 30_000);
  abort.abort();
  expect(await failure).toMatchObject({ code: "cancelled", facts: { inDoubt: true } });
  expect(isProcessAlive(readFileSync(marker, "utf8"))).toBe(false);
});

test("time and output are limited", async () => {
  const { run } = await setUpNode();
  await expect(run("setInterval(() => {}, 99)", { timeoutMs: 100 })).rejects.toMatchObject({ code: "timeout" });
  for (const outputViaFile of [false, true]) {
    await expect(run("console.log('x'.repeat(2e7))", { outputViaFile })).rejects.toMatchObject({ code: "too_large" });
  }
});

test("output through a file survives a program that exits at once", async () => {
  const { run } = await setUpNode();
  const { stdout } = await run("process.stdout.write('x'.repeat(600000)); process.exit()", { outputViaFile: true });
  expect(stdout).toHaveLength(600_000);
});

test("a program that never started is not in doubt", async () => {
  const { run, context, folder } = await setUpNode();
  const errors = [{ command: "absent" }, { args: ["a\0b"] }, { args: ["x".repeat(3e6)] }].map((how) =>
    run("", how).catch((e) => e),
  );
  expect((await Promise.all(errors)).map(({ code, facts }) => [code, facts.inDoubt])).toEqual([
    ["command_missing", undefined],
    ["invalid_input", undefined],
    ["invalid_input", undefined],
  ]);
  expect(findCommand(folder, context.env)).toBeUndefined();
});
