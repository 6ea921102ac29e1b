// npm run eval [-- words]: a real model tries the everyday requests, with the playbooks and tools, against stand-ins.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { messageOf } from "../plugins/core/index.ts";
import { createHarness } from "../test/support/harness.ts";
import { type Kit, loadKits, loadScenarios, type Scenario, startWorlds } from "../test/support/kit.ts";
import { converse } from "./conversation.ts";
import { type Model, MODEL_HELP, modelFromEnvironment } from "./model.ts";

async function attempt(model: Model, kit: Kit, scenario: Scenario): Promise<{ problem?: string; cost: string }> {
  const folder = mkdtempSync(join(tmpdir(), "errands-eval-"));
  const kits = [kit, ...(kit.companions ?? [])];
  const { worlds, sections, stop } = await startWorlds(kits, folder);
  const errands = createHarness({ services: kits.map(({ service }) => service), config: sections, folder });
  let cost = "";
  try {
    const world = worlds.get(kit.service.id);
    await scenario.arrange?.(world, worlds, errands);
    const { answer, calls, prompts, tokens } = await converse(model, errands, scenario.request);
    cost = `calls ${calls} (script ${scenario.steps.length}), prompts ${prompts} (script ${scenario.prompts}), tokens ${tokens}`;
    scenario.check({ world, worlds, answer });
    return { cost };
  } catch (error) {
    return { problem: messageOf(error).split("\n")[0], cost };
  } finally {
    errands.close();
    await stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

const model = modelFromEnvironment();
if (!model) {
  console.error(MODEL_HELP);
  process.exit(2);
}

const wanted = process.argv.slice(2).join(" ").toLowerCase();
const tally = { passed: 0, failed: 0 };
for (const kit of await loadKits()) {
  for (const scenario of (await loadScenarios(kit)).filter(({ request }) => request.toLowerCase().includes(wanted))) {
    const { problem, cost } = await attempt(model, kit, scenario);
    const verdict = problem === undefined ? "passed" : "failed";
    tally[verdict] += 1;
    console.log([`${verdict} ${scenario.request}`, cost, problem].filter(Boolean).join("\n       "));
  }
}
console.log(`\n${tally.passed} passed, ${tally.failed} failed`);
process.exitCode = tally.failed > 0 || tally.passed === 0 ? 1 : 0;
