import { SECOND } from "../basics/units.ts";
import { messageOf } from "../replies/errors.ts";
import type { Installation } from "../runtime/installation.ts";
import type { Readiness } from "../runtime/readiness.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { ServiceReport } from "../runtime/status.ts";
import type { Command } from "../service/service.ts";
import { joinParts, plural } from "../text/text.ts";
import { withDeadline } from "../time/waiting.ts";
import { describeChange, type Finding } from "./finding.ts";
import { checkHost } from "./host-checks.ts";
import { promptChannels } from "./prompt-checks.ts";

const PROBE_DEADLINE_MS = 30 * SECOND;

interface ServiceCheck {
  id: string;
  title: string;
  state: Readiness["state"] | "broken";
  key_source?: string;
  /** What the harmless read saw. */
  read?: string;
  next_step?: string;
}

interface Diagnosis {
  ok: boolean;
  services: ServiceCheck[];
  findings: Finding[];
  /** The chat channels on which the owner gets prompts in private. */
  prompt_channels: string[];
}

async function checkService(installation: Installation, report: ServiceReport): Promise<ServiceCheck> {
  const { service, readiness, keySource } = report;
  const check = { id: service.id, title: service.title, state: readiness.state, key_source: keySource };
  if (readiness.state !== "ready") return { ...check, next_step: readiness.nextStep };
  try {
    const context = withDeadline(installation.contextFor(service), PROBE_DEADLINE_MS);
    return { ...check, read: await service.probe?.(context) };
  } catch (error) {
    return { ...check, state: "broken", next_step: messageOf(error) };
  }
}

function checkState(installation: Installation): Finding[] {
  try {
    // An empty transaction takes the write lock and applies each owner's migrations.
    const stores = installation.readyServices().map((service) => installation.contextFor(service).store);
    for (const store of [installation.coreStore, ...stores]) store.transaction(() => undefined);
    const count = installation.journal.inDoubt().length;
    if (count === 0) return [];
    const message = `The outcome of ${plural(count, "write")} is unknown. The activity command lists them.`;
    return [{ code: "writes_in_doubt", level: "warning", message }];
  } catch (error) {
    return [{ code: "state_file", level: "error", message: messageOf(error) }];
  }
}

async function diagnose(runtime: Runtime): Promise<Diagnosis> {
  const { installation } = runtime;
  const report = installation.report();
  const services = await Promise.all(report.services.map((service) => checkService(installation, service)));
  const offered = runtime.offeredTools().map(({ name }) => name);
  const findings = [
    ...report.problems.map((message): Finding => ({ code: "settings", level: "error", message })),
    ...checkState(installation),
    ...checkHost(installation, offered),
  ];
  const isBroken = services.some(({ state }) => ["broken", "misconfigured", "conflict"].includes(state));
  const ok = !isBroken && findings.every(({ level }) => level !== "error");
  return { ok, services, findings, prompt_channels: promptChannels(installation.host.hostConfig) };
}

function describeFinding({ level, message, cure = [] }: Finding): string {
  const settings = cure.map((change) => `    ${describeChange(change)}`);
  const advice = cure.length > 0 && "  Run the setup command, or set:";
  return joinParts([`${level === "error" ? "Error" : "Warning"}: ${message}`, advice, ...settings], "\n");
}

function verdictOf({ ok, services, findings }: Diagnosis): string {
  if (!ok) return "Something that is set up does not work.";
  if (!services.some(({ state }) => state === "ready")) return "Nothing is set up yet.";
  return findings.length > 0 ? "The services work, but see the warnings." : "Everything that is set up works.";
}

function describe(diagnosis: Diagnosis): string {
  const { services, findings, prompt_channels: channels } = diagnosis;
  const serviceLines = services.map(({ title, state, key_source, read, next_step }) => {
    const facts = joinParts([state.replaceAll("_", " "), read, key_source && `key from ${key_source}`]);
    return joinParts([`${title}: ${facts}`, next_step && `  Next: ${next_step}`], "\n");
  });
  const prompts = channels.length > 0 && `Prompts go to your private chat on ${channels.join(" and ")}.`;
  return joinParts(
    [serviceLines.join("\n"), prompts, findings.map(describeFinding).join("\n"), verdictOf(diagnosis)],
    "\n\n",
  );
}

export function doctorCommand(runtime: () => Runtime): Command {
  return {
    name: "doctor",
    description: "Check each service with a harmless read, and say what to do next",
    options: [{ flags: "--json", description: "Print JSON" }],
    async run({ json }, terminal) {
      const diagnosis = await diagnose(runtime());
      terminal.print(json ? JSON.stringify(diagnosis, null, 2) : describe(diagnosis));
      return diagnosis.ok ? 0 : 1;
    },
  };
}
