import { randomUUID } from "node:crypto";
import { accessSync, constants, mkdtempSync, realpathSync, rmSync, statfsSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { createHarness, type Harness, type HarnessOptions } from "./harness.ts";
import { type Kit, startWorlds, type World } from "./kit.ts";

/** Property tests pass this to fast-check, so that a failure repeats. */
export const SEED = 20_261_220;

/** How many cases a slow property test generates: all of them, or under `npm run test:fast` a part. */
export const cases = (all: number) => (process.env.MODE === "quick" ? Math.ceil(all * 0.25) : all);

const MEGABYTE = 2 ** 20;

/** Linux's memory disk, if it has room and may hold the stand-in programs. Syncing a real one takes most of a test. */
function memoryDisk() {
  const probe = `/dev/shm/errands-probe-${randomUUID()}`;
  try {
    writeFileSync(probe, "", { mode: 0o700 });
    accessSync(probe, constants.X_OK);
    const { bavail, bsize } = statfsSync(probe);
    return bavail * bsize > 512 * MEGABYTE ? "/dev/shm" : undefined;
  } catch {
    return undefined;
  } finally {
    rmSync(probe, { force: true });
  }
}

const SCRATCH = memoryDisk() ?? tmpdir();

/** An empty folder that is removed after the test. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(SCRATCH, "errands-test-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A harness that is closed after the test, and fails it if the plugin logged a defect. */
export function openHarness(options: HarnessOptions) {
  const errands = createHarness(options);
  onTestFinished(() => {
    errands.close();
    expect(errands.warnings).toEqual([]);
  });
  return errands;
}

/** Another copy of the plugin on the same state and clock: the host's second copy, or the gateway after a restart. */
export function secondCopy({ options, clock }: Harness, config: Record<string, unknown> = {}) {
  return openHarness({ ...options, clock, config: { ...options.config, ...config } });
}

export interface SetUpOptions extends Pick<HarnessOptions, "env" | "hostConfig"> {
  /** Laid over the stand-in's settings. */
  settings?: Record<string, unknown>;
  /** Top-level settings, such as `autoApprove`. */
  config?: Record<string, unknown>;
}

/** A fresh stand-in, and Errands configured for it, for the length of one test. */
export async function setUp<State extends World>(kit: Kit<State>, options: SetUpOptions = {}) {
  const { settings, config, ...rest } = options;
  const folder = scratchFolder();
  const kits = [kit, ...(kit.companions ?? [])];
  const { worlds, sections, stop } = await startWorlds(kits, folder);
  onTestFinished(stop);
  Object.assign(sections[kit.service.section], settings);
  const services = kits.map(({ service }) => service);
  const errands = openHarness({ services, config: { ...config, ...sections }, folder, ...rest });
  return { world: worlds.get(kit.service.id) as State, worlds, errands };
}
