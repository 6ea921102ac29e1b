import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { execa } from "execa";

export const ROOT = join(import.meta.dirname, "../..");
const OPENCLAW = join(ROOT, "node_modules/openclaw/openclaw.mjs");

/** What npm and git need to install a plugin. No service's key and nothing of OpenClaw's is passed on. */
const INHERITED =
  /^(npm_config_(registry|cache|userconfig|globalconfig|cafile)|(https?|no)_proxy|node_extra_ca_certs|ssl_cert_\w+|lang|term)$/i;

export type Home = ReturnType<typeof createHome>;

/** A scratch OpenClaw installation that shares nothing with the person's own. */
export function createHome() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "errands-host-")));
  const stateDir = join(folder, "state");
  const workspace = join(folder, "workspace");
  const configPath = join(stateDir, "openclaw.json");
  for (const path of [stateDir, workspace, join(folder, "tmp")]) mkdirSync(path, { mode: 0o700 });

  const env: Record<string, string | undefined> = {
    ...Object.fromEntries(Object.entries(process.env).filter(([name]) => INHERITED.test(name))),
    PATH: `${dirname(process.execPath)}:${process.env.PATH}`,
    HOME: folder,
    TMPDIR: join(folder, "tmp"),
    OPENCLAW_STATE_DIR: stateDir,
    OPENCLAW_CONFIG_PATH: configPath,
    OPENCLAW_SKIP_CHANNELS: "1",
    // Shared between installations, since compiling the host takes much of each start.
    NODE_COMPILE_CACHE: join(ROOT, "node_modules/.cache/openclaw"),
    DO_NOT_TRACK: "1",
    NO_COLOR: "1",
  };

  return {
    folder,
    stateDir,
    workspace,
    configPath,
    env,
    writeConfig: (config: object) => writeFileSync(configPath, JSON.stringify(config, null, 2), { mode: 0o600 }),
    /** Runs the real `openclaw` command here. Never rejects. */
    openclaw: (...args: string[]) =>
      execa(process.execPath, [OPENCLAW, ...args], {
        cwd: folder,
        env,
        extendEnv: false,
        stdin: "ignore",
        all: true,
        reject: false,
        killDescendants: true,
      }),
    remove: () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }),
  };
}
