import { parseJson, retryRead, runCommand, unreadableAnswer, type WriteContext } from "../../core/index.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { SOURCE } from "./answers.ts";
import { failureOf } from "./failures.ts";

/** Where the CLI keeps its login, and for which server. */
const VARIABLES = ["QUIRE_CONFIG_HOME", "QUIRE_PROFILE", "QUIRE_API_SERVER"];

/** How many runs go side by side. Each start takes a core for about 0.4 s. */
export const MAX_PARALLEL_RUNS = 3;

/** `true` is a switch, and a flag with no value is left out. */
export type Flag = [name: string, value: string | number | true | undefined];

export interface Command {
  /** Such as "task get". Never a user's text. */
  name: string;
  flags?: Flag[];
  operand?: string;
  /** Standard input. Bytes are a file, for which the CLI takes a second operand. */
  input?: string | Uint8Array;
  /** What each item of a bulk command is called, since Quire's refusals only number them. */
  itemNames?: string[];
}

/** What deletes asks for this, and would otherwise wait for a terminal. */
export const CONFIRMED: Flag = ["yes", true];

/** A bulk command. Its items go through standard input: any other value of `--from-file` is a path. */
export function bulkCommand(name: string, operand: string, items: unknown[], flags: Flag[] = []): Command {
  return { name, flags: [["from-file", "-"], ...flags], operand, input: JSON.stringify(items) };
}

function spell([name, value]: Flag): string[] {
  if (value === undefined) return [];
  return [value === true ? `--${name}` : `--${name}=${value}`];
}

/**
 * The CLI picks global flags such as `-v` out of the whole line, even where a value belongs. So a value is always
 * joined to its flag, and the operand always follows `--`.
 */
function argvOf({ name, flags = [], operand, input }: Command, profile: string | undefined): string[] {
  const ending = operand === undefined ? [] : ["--", operand, ...(input instanceof Uint8Array ? ["-"] : [])];
  return ["--json", ...spell(["profile", profile]), ...name.split(" "), ...flags.flatMap(spell), ...ending];
}

async function outputOf(context: QuireContext, command: Command): Promise<string> {
  const { command: program, profile, timeoutMs } = context.settings;
  const args = argvOf(command, profile);
  const exit = await runCommand(context, {
    command: program,
    args,
    input: command.input,
    timeoutMs,
    inherit: VARIABLES,
  });
  if (exit.code !== 0) throw failureOf(exit, command, context);
  return exit.stdout;
}

/** Takes no login and none of the plan's calls. */
export async function getVersion(context: QuireContext): Promise<string> {
  const [version] = /\d+\.\d+\.\d+/.exec(await outputOf(context, { name: "--version" })) ?? [];
  if (version === undefined) throw unreadableAnswer(SOURCE, "not a version");
  return version;
}

async function run(context: QuireContext, command: Command): Promise<unknown> {
  const answer = parseJson(await outputOf(context, command));
  if (answer === undefined) throw unreadableAnswer(SOURCE, "not JSON");
  return answer;
}

/** One more try at most, since each counts against the plan's hourly calls. */
export function read(context: QuireContext, command: Command): Promise<unknown> {
  return retryRead(context, () => run(context, command), { retries: 1 });
}

export function write(context: WriteContext<Settings>, command: Command): Promise<unknown> {
  return context.write(() => run(context, command), { retries: 1 });
}
