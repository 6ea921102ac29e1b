import { join } from "node:path";
import { execa } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { ROOT } from "../../scripts/compile.ts";
import { liveChecks } from "../../scripts/live-checks.ts";
import { scratchFolder } from "../support/fixture.ts";
import { loadKits, startWorlds } from "../support/kit.ts";

// The real `npm run test:live` is never part of CI. Here it gets no environment, and only stand-ins to talk to.
async function setUpLive() {
  const folder = scratchFolder();
  const { worlds, sections, stop } = await startWorlds(await loadKits(), folder);
  onTestFinished(stop);
  const run = (config: object) => {
    const env = { HOME: folder, ERRANDS_LIVE_CONFIG: JSON.stringify(config) };
    return execa(process.execPath, [join(ROOT, "scripts/live.ts")], { env, extendEnv: false, reject: false });
  };
  return { worlds, sections, run };
}

test("the live check passes against every stand-in, and writes nothing", async () => {
  const { worlds, sections, run } = await setUpLive();
  const { exitCode, stdout } = await run(sections);
  expect(stdout).toContain(`\n${Object.values(liveChecks).flat().length} passed, 0 failed, 0 skipped`);
  expect(exitCode).toBe(0);
  expect([...worlds.values()].flatMap(({ server }) => server?.writes() ?? [])).toEqual([]);
});

test("it skips what is not set up, and fails on an answer of another shape", async () => {
  const { worlds, sections, run } = await setUpLive();
  worlds.get("kungfu-finance").server.inject({ answer: { json: { buckets: [] } } });
  const { exitCode, stdout } = await run({ kungfu: sections.kungfu });
  expect(stdout).toMatch(/failed +kungfu_list_buckets: .*(cannot read|无法读取)[^]*0 passed, 1 failed, 7 skipped/);
  expect(exitCode).toBe(1);
});
