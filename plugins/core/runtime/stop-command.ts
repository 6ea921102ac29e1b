import { listAt } from "../json/values.ts";
import { messageOf } from "../replies/errors.ts";
import type { Details } from "../replies/reply.ts";
import type { Invoke } from "../service/service.ts";
import { joinParts, plural } from "../text/text.ts";
import type { Call } from "./call.ts";
import type { Runtime } from "./runtime.ts";

/** `/errands stop`. The owner's command is the consent, so what it has a service do is not prompted for. */
export async function stopEverything(runtime: Runtime, callOf: (tool: string, args: Details) => Call): Promise<string> {
  const { installation } = runtime;
  const unsent = runtime.stopCalls();
  const approved: Invoke = async (tool, args) => {
    const call = callOf(tool, args);
    (await runtime.review(call))?.resolve("approved");
    const result = await runtime.execute(call);
    // An approval that could not be stored reads as none.
    const causes = [...listAt(result.details, "error", "code"), ...listAt(result.details, "reason")];
    const isStateAtFault = causes.some((cause) => cause.startsWith("state_") || cause === "approval_required");
    return isStateAtFault ? runtime.execute({ ...call, isUnrecorded: true }) : result;
  };
  const reports = await Promise.all(
    installation.readyServices().map(async (service) => {
      try {
        return (await service.stop?.(installation.contextFor(service), approved)) ?? [];
      } catch (error) {
        return [`${service.title} could not be stopped. ${messageOf(error)}`];
      }
    }),
  );
  const lines = [...reports.flat(), unsent > 0 && `${plural(unsent, "approved step")} will not be sent.`];
  return installation.redact(joinParts(lines, "\n")) || "Nothing is running that can be stopped.";
}
