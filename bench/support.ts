import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { systemClock } from "../plugins/core/time/clock.ts";
import { createHarness, type Harness, type TestClock } from "../test/support/harness.ts";
import { type Kit, startWorlds, type World } from "../test/support/kit.ts";

export async function withFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "errands-bench-"));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Runs `work` against a fresh stand-in, on the real clock unless it `skipsWaits`. */
export function withWorld<State extends World, Result>(
  kit: Kit<State>,
  work: (world: State, errands: Harness, worlds: Map<string, any>) => Promise<Result>,
  settings: Record<string, unknown> = {},
  { skipsWaits = false } = {},
): Promise<Result> {
  return withFolder(async (folder) => {
    const kits = [kit, ...(kit.companions ?? [])];
    const { worlds, sections: config, stop } = await startWorlds(kits, folder);
    const world: State = worlds.get(kit.service.id);
    Object.assign(config[kit.service.section], settings);
    const clock = skipsWaits ? undefined : (systemClock as TestClock);
    const errands = createHarness({ services: kits.map(({ service }) => service), config, folder, clock });
    try {
      return await work(world, errands, worlds);
    } finally {
      errands.close();
      await stop();
    }
  });
}
