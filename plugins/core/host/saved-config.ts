import { statSync } from "node:fs";
import { join } from "node:path";
import type { ConfigFile } from "../doctor/setup.ts";
import { expandHome } from "../io/subprocess.ts";
import type { Environment } from "../service/context.ts";

function stampOf(paths: string[]): string {
  const facts = paths.map((path) => statSync(path, { throwIfNoEntry: false }));
  return facts.map((each) => `${each?.ino} ${each?.size} ${each?.ctimeMs}`).join();
}

/**
 * `openclaw.json` as it is on the disk. The host cannot reload a plugin while a turn runs, and does not try again,
 * so a rule that was just tightened would otherwise not hold.
 */
export class SavedConfig {
  #paths: string[];
  #stamp: string | undefined;
  #reading: Promise<unknown> = Promise.resolve();

  constructor(stateDir: string, env: Environment) {
    this.#paths = [expandHome(env.OPENCLAW_CONFIG_PATH ?? join(stateDir, "openclaw.json"), env)];
  }

  /** The same object until a file changes. Undefined when there is no file, and null when it cannot be read. */
  current(): Promise<unknown> {
    const stamp = stampOf(this.#paths);
    if (stamp !== this.#stamp) {
      this.#stamp = stamp;
      this.#reading = this.#read().catch(() => null);
    }
    return this.#reading;
  }

  async #read(): Promise<unknown> {
    const { readConfigFileSnapshotForWrite } = await import("openclaw/plugin-sdk/config-mutation");
    const { snapshot } = await readConfigFileSnapshotForWrite({ skipPluginValidation: true, observe: false });
    this.#paths = [snapshot.path, ...(snapshot.includedPaths ?? [])];
    if (!snapshot.exists) return undefined;
    // A mistake elsewhere in the file does not make our own settings unreadable.
    return snapshot.valid || snapshot.sourceConfig.plugins ? snapshot.sourceConfig : null;
  }
}

export const configFile: ConfigFile = {
  async read() {
    const { readConfigFileSnapshotForWrite } = await import("openclaw/plugin-sdk/config-mutation");
    const { snapshot } = await readConfigFileSnapshotForWrite({ observe: false });
    if (!snapshot.valid) throw new Error('openclaw.json is not valid. Run "openclaw config validate" first.');
    return snapshot.sourceConfig;
  },
  async change(edit) {
    const { mutateConfigFile } = await import("openclaw/plugin-sdk/config-mutation");
    await mutateConfigFile({ afterWrite: { mode: "auto" }, mutate: edit });
  },
};
