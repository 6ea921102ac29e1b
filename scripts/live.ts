// npm run test:live: read-only calls to whichever real services are set up, to check that Errands understands
// their answers. Keys come from their usual variables; ERRANDS_LIVE_CONFIG may hold the plugin's config as JSON.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Details, isRecord, parseJson } from "../plugins/core/index.ts";
import { Installation } from "../plugins/core/runtime/installation.ts";
import { Runtime } from "../plugins/core/runtime/runtime.ts";
import { systemClock } from "../plugins/core/time/clock.ts";
import { bundle } from "../plugins/index.ts";
import { liveChecks } from "./live-checks.ts";

const config = parseJson(process.env.ERRANDS_LIVE_CONFIG ?? "{}");
if (!isRecord(config)) {
  console.error("ERRANDS_LIVE_CONFIG must be a JSON object, shaped like plugins.entries.errands.config.");
  process.exit(2);
}

const stateDir = mkdtempSync(join(tmpdir(), "errands-live-"));
const pluginConfig = { ...config, readOnly: true };
const installation = new Installation(bundle, {
  pluginConfig,
  hostConfig: {},
  env: process.env,
  stateDir,
  clock: systemClock,
});
const runtime = new Runtime(installation, console.warn);
const tally = { passed: 0, failed: 0, skipped: 0 };

/** Prints verdicts and errors only, never what was read. */
function record(verdict: keyof typeof tally, what: string, why = ""): void {
  tally[verdict] += 1;
  console.log(`${verdict.padEnd(8)}${what}${why && `: ${why}`}`);
}

try {
  for (const { service, readiness } of installation.report().services) {
    if (readiness.state !== "ready") {
      record(readiness.state === "misconfigured" ? "failed" : "skipped", service.title, readiness.nextStep);
      continue;
    }
    const rows = new Map<string, Details[]>();
    for (const { tool, from, where = () => true, args = () => ({}), assumes } of liveChecks[service.id] ?? []) {
      const row = from ? rows.get(from)?.find(where) : {};
      if (!row) {
        record("skipped", tool, `${from} gave nothing to try it on`);
        continue;
      }
      const { content, details } = await runtime.execute({
        id: tool,
        tool,
        args: args(row),
        sender: { isOwner: true },
      });
      const found = [details.items ?? details.buckets ?? []].flat().filter(isRecord);
      rows.set(tool, found);
      const lacking = assumes
        ?.filter((field) => found.length > 0 && found.every((each) => each[field] == null))
        .join(", ");
      if (details.status !== "completed") record("failed", tool, content[0].text);
      else if (lacking) record("failed", tool, `its rows have no ${lacking}`);
      else record("passed", tool);
    }
  }
} finally {
  installation.close();
  rmSync(stateDir, { recursive: true, force: true });
}
console.log(`\n${tally.passed} passed, ${tally.failed} failed, ${tally.skipped} skipped`);
process.exitCode = tally.failed > 0 ? 1 : 0;
