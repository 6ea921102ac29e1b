import { existsSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { expandHome, findCommand, joinParts, type Setup } from "../../core/index.ts";
import type { Settings } from "../settings.ts";

const DATABASE = "gmcli.db";

function defaultFolder({ env }: Setup<Settings>): string {
  return join(expandHome("~/.local/state", env), "gmcli");
}

/** The folder from the settings, else the one that gmcli would choose. */
export function storeFolder(setup: Setup<Settings>): string {
  const { settings, env } = setup;
  if (settings.store) {
    const path = resolve(expandHome(settings.store, env));
    return basename(path) === DATABASE ? dirname(path) : path;
  }
  return resolve(env.GMCLI_STORE || (env.XDG_STATE_HOME ? join(env.XDG_STATE_HOME, "gmcli") : defaultFolder(setup)));
}

export function databasePath(setup: Setup<Settings>): string {
  return join(storeFolder(setup), DATABASE);
}

/** The file holds Google credentials, so it is never opened. */
export function hasSession(setup: Setup<Settings>): boolean {
  return existsSync(join(storeFolder(setup), "session.json"));
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

/** A gmcli command for the person to paste. It names the folder, since their shell may have other variables. */
export function commandLine(setup: Setup<Settings>, ...args: string[]): string {
  const folder = storeFolder(setup);
  const store = folder === defaultFolder(setup) ? [] : ["--store", folder];
  return [expandHome(setup.settings.command, setup.env), ...store, ...args].map(shellWord).join(" ");
}

/** The archive must exist even for the CLI, which would otherwise create an empty one and find nothing in it. */
export function missingPiece(setup: Setup<Settings>): string | undefined {
  const { settings, settingsPath, env } = setup;
  const path = databasePath(setup);
  const noArchive =
    !existsSync(path) &&
    `There is no archive at ${path}. Install gmcli, then run \`${commandLine(setup, "auth")}\` and ` +
      `\`${commandLine(setup, "sync", "--follow")}\`; or put the archive's folder in ${settingsPath}.store.`;
  const noProgram =
    settings.backend === "cli" &&
    !findCommand(settings.command, env) &&
    `The program ${settings.command} was not found. Put its full path in ${settingsPath}.command.`;
  return joinParts([noArchive, noProgram], " ") || undefined;
}
