import type { Service } from "../service/service.ts";
import type { ServiceSetup } from "../settings/settings.ts";

export type Readiness =
  | { state: "ready" }
  | { state: "disabled" | "not_set_up" | "misconfigured" | "conflict"; nextStep: string };

/** Whether a service's tools can be offered and, if not, what the person should do. */
export function readinessOf(service: Service, setup: ServiceSetup): Readiness {
  const { settingsPath: path } = setup;
  if (!setup.enabled) return { state: "disabled", nextStep: `Set ${path}.enabled to true to use it.` };
  if (setup.problems.length > 0) {
    return { state: "misconfigured", nextStep: `Correct ${path}: ${setup.problems.join("; ")}.` };
  }
  if (service.key && !service.key.optional && !setup.key) {
    const { variable, howToGet } = service.key;
    return { state: "not_set_up", nextStep: `${howToGet} Put it in the variable ${variable} or in ${path}.apiKey.` };
  }
  const nextStep = service.missing?.(setup);
  return nextStep ? { state: "not_set_up", nextStep } : { state: "ready" };
}
