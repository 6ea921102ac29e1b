import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { mkdtemp, open, readFile, rm, stat } from "node:fs/promises";
import { homedir, tmpdir } from "node:os";
import { delimiter, dirname, join, resolve } from "node:path";
import { lazy } from "../basics/lazy.ts";
import { ErrandError, interruption, invalidInput, throwIfAborted } from "../replies/errors.ts";
import type { Context, Environment } from "../service/context.ts";
import { letOthersRun } from "../time/breather.ts";
import { timeoutFailure, tooLarge } from "./http-failures.ts";

const MAX_OUTPUT_BYTES = 16 * 2 ** 20;

/** Enough for a program to find its runtime, its own login and the network. No key is among them. */
const INHERITED =
  /^(PATH|PATHEXT|HOME|USER|USERNAME|LOGNAME|USERPROFILE|(LOCAL)?APPDATA|SYSTEMROOT|TMPDIR|TE?MP|TZ|LANG|LC_\w+|XDG_\w+|(HTTPS?|NO)_PROXY|NODE_EXTRA_CA_CERTS|SSL_CERT_(FILE|DIR))$/i;

/** The last line of a batch file that npm or pnpm wrote, which hands its arguments to a file beside it. */
const SHIM_TARGET = /"%(?:~dp0|dp0%)\\([^"%]+)"\s+%\*/;

const loadExeca = /* @__PURE__ */ lazy(() => import("execa"));

export interface Invocation {
  command: string;
  args: string[];
  timeoutMs: number;
  /** Written to standard input, which is always closed. */
  input?: string | Uint8Array;
  /** Further variables of the host's to pass on, by name. */
  inherit?: string[];
  env?: Record<string, string>;
  /** Collects standard output in a private file, for a program that exits before it has drained a pipe. */
  outputViaFile?: boolean;
}

export interface Exit {
  code: number;
  stdout: string;
  stderr: string;
}

/** A path from the settings, with a leading `~` expanded. */
export function expandHome(path: string, env: Environment): string {
  return path.replace(/^~(?=$|[\\/])/, () => env.HOME ?? homedir());
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The file that a command name or path stands for, if there is one. */
export function findCommand(command: string, env: Environment): string | undefined {
  const folders = (env.PATH ?? "").split(delimiter).filter(Boolean);
  // On Windows the file with no ending is npm's script for a Unix shell, so it comes last.
  const endings = [...(env.PATHEXT?.split(";") ?? []), ""];
  const paths = /[\\/]/.test(command) ? [resolve(expandHome(command, env))] : folders.map((dir) => join(dir, command));
  return paths.flatMap((path) => endings.map((ending) => path + ending)).find(isExecutable);
}

/** Lends `work` a folder that only this user can read, and removes it afterwards. */
export async function withPrivateFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), "errands-"));
  try {
    return await work(folder);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function notStarted({ settingsPath }: Context, command: string, reason: string): ErrandError {
  const fix = `Install it, or put its full path in ${settingsPath}.command.`;
  return new ErrandError("command_missing", `The program ${command} could not be started (${reason}). ${fix}`);
}

/** Windows runs a batch file through its shell, which would read the arguments. So what a shim names is run instead. */
function withoutShell(context: Context, file: string): [program: string, ...args: string[]] {
  if (!/\.(cmd|bat)$/i.test(file)) return [file];
  const text = readFileSync(file, "utf8");
  const [, name] = SHIM_TARGET.exec(text) ?? [];
  const target = name && join(dirname(file), ...name.split("\\"));
  if (target && /\.exe$/i.test(target)) return [target];
  if (target && /\bnode\.exe"/i.test(text)) return [process.execPath, target];
  throw notStarted(context, file, "it is a batch file, which only a shell can run, and an .exe is needed");
}

async function spawn(context: Context, invocation: Invocation, stdout: "pipe" | number): Promise<Exit> {
  const { command, args, timeoutMs, input = "", inherit = [] } = invocation;
  const file = findCommand(command, context.env);
  if (!file) throw notStarted(context, command, "not found");
  const [program, ...leading] = withoutShell(context, file);
  if (args.some((arg) => arg.includes("\0"))) throw invalidInput("The text holds a NUL character. Remove it.");
  const inherited = Object.entries(context.env).filter(([name]) => INHERITED.test(name) || inherit.includes(name));

  const { execa } = await loadExeca();
  // Starting a process holds the thread for milliseconds, which requests that are ready to leave should not wait for.
  await letOthersRun();
  throwIfAborted(context.signal);
  const result = await execa(program, [...leading, ...args], {
    input,
    // Execa's types list only the first few descriptors.
    stdout: stdout as "pipe",
    env: { ...Object.fromEntries(inherited), NO_COLOR: "1", ...invocation.env },
    extendEnv: false,
    timeout: timeoutMs,
    cancelSignal: context.signal,
    killSignal: "SIGKILL",
    killDescendants: true,
    maxBuffer: MAX_OUTPUT_BYTES,
    stripFinalNewline: false,
    reject: false,
    windowsHide: true,
  });

  if (result.isCanceled) throw interruption(context.signal, true);
  if (result.timedOut) throw timeoutFailure(context, timeoutMs);
  if (result.isMaxBuffer) throw tooLarge(command, MAX_OUTPUT_BYTES);
  if (result.signal) {
    throw new ErrandError("command_killed", `${command} was stopped by ${result.signal}.`, { inDoubt: true });
  }
  if (result.code === "E2BIG") throw invalidInput(`The text is too long for ${command}'s command line. Shorten it.`);
  if (result.exitCode === undefined) throw notStarted(context, command, result.code ?? "no exit code");
  return { code: result.exitCode, stdout: context.redact(result.stdout ?? ""), stderr: context.redact(result.stderr) };
}

/**
 * Runs a program once: no shell, a minimal environment, limits on time and output, killed on abort. Any exit code
 * is returned, since only the caller knows what it means.
 */
export function runCommand(context: Context, invocation: Invocation): Promise<Exit> {
  if (!invocation.outputViaFile) return spawn(context, invocation, "pipe");
  return withPrivateFolder(async (folder) => {
    const path = join(folder, "stdout");
    const output = await open(path, "w", 0o600);
    const exit = await spawn(context, invocation, output.fd).finally(() => output.close());
    if ((await stat(path)).size > MAX_OUTPUT_BYTES) throw tooLarge(invocation.command, MAX_OUTPUT_BYTES);
    return { ...exit, stdout: context.redact(await readFile(path, "utf8")) };
  });
}
