import { Type } from "@sinclair/typebox";
import { completed } from "../replies/reply.ts";
import type { Service } from "../service/service.ts";
import type { ReadTool } from "../service/tool.ts";
import type { Bundle, GeneralSetup } from "../settings/settings.ts";
import { joinParts } from "../text/text.ts";
import type { Readiness } from "./readiness.ts";

export interface ServiceReport {
  service: Service;
  readiness: Readiness;
  keySource: string | undefined;
}

export interface Report {
  general: GeneralSetup;
  /** Trouble outside any one service, each with its fix. */
  problems: string[];
  services: ServiceReport[];
}

/** The name of one of core's own tools. Packages that are installed side by side cannot share one. */
export function ownToolName(
  { id, standalone }: Pick<Bundle, "id" | "standalone">,
  verb: "status" | "do" | "undo",
): string {
  return standalone ? `errands_${verb}_${id.replaceAll("-", "_")}` : `errands_${verb}`;
}

function serviceLine({ service, readiness, keySource }: ServiceReport): string {
  if (readiness.state === "ready") return `${service.title}: ready${keySource ? ` (key from ${keySource})` : ""}`;
  return `${service.title}: ${readiness.state.replaceAll("_", " ")}. ${readiness.nextStep}`;
}

function rulesLine({ readOnly, autoApprove, timeZone, problems }: GeneralSetup): string {
  if (problems.length > 0) return `Time zone ${timeZone}.`;
  const exceptions = autoApprove.length > 0 ? `, except ${autoApprove.join(", ")}` : "";
  return `${readOnly ? "Read only: no write is offered" : `Writes need approval${exceptions}`}. Time zone ${timeZone}.`;
}

/** The one tool that is always offered. It contacts no service. */
export function statusTool(bundle: Bundle, report: () => Report): ReadTool {
  return {
    name: ownToolName(bundle, "status"),
    description: `Show which ${bundle.name} services are set up, and what each missing one needs.`,
    keywords: "connected integrations, configured, missing tools",
    parameters: Type.Object({}),
    result: { services: "object", read_only: "boolean" },
    effect: "read",
    run() {
      const { general, problems, services } = report();
      const needsKey = services.some(({ service, readiness }) => service.key && readiness.state !== "ready");
      const lines = [...problems, ...services.map(serviceLine), rulesLine(general)];
      return completed(joinParts([...lines, needsKey && "The person sets keys; never ask for one in chat."], "\n"), {
        services: Object.fromEntries(services.map(({ service, readiness }) => [service.id, readiness.state])),
        read_only: general.readOnly,
      });
    },
  };
}
