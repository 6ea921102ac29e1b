import { Type } from "@sinclair/typebox";
import { coerce } from "../input/coerce.ts";
import { isRecord } from "../json/values.ts";
import { invalidInput } from "../replies/errors.ts";
import type { Step } from "../replies/reply.ts";
import type { GroupTool } from "../service/tool.ts";
import type { Bundle } from "../settings/settings.ts";
import { fold } from "../text/text.ts";
import { STEP_FIELDS } from "../writes/group-reply.ts";
import { ownToolName } from "./status.ts";

export const MAX_STEPS = 50;

// Some providers refuse an object that declares no property, so one that many tools have stands for all.
const stepArguments = Type.Any({
  type: "object",
  properties: { text: Type.String() },
  additionalProperties: true,
  description: "That tool's arguments",
});

const parameters = Type.Object({
  steps: Type.Array(Type.Object({ tool: Type.Optional(Type.String()), args: Type.Optional(stepArguments) }), {
    minItems: 1,
    maxItems: MAX_STEPS,
    description: 'Each is {tool, args}. As a value, "$step1" names what step 1 creates, such as a task',
  }),
});

/** Models also call the two fields by the names that their provider does, or put the arguments beside the tool. */
function readStep(given: Record<string, unknown>, index: number): Step {
  const { tool: named, args: own, ...others } = given;
  const { name, arguments: spelledOut, ...beside } = others;
  const tool = named ?? name;
  if (typeof tool !== "string") throw invalidInput(`Step ${index + 1} names no tool. Each step is {tool, args}.`);
  const args = coerce(Type.Object({}), own ?? spelledOut ?? {});
  if (!isRecord(args)) throw invalidInput(`The args of step ${index + 1} must be a JSON object.`);
  // What stands beside them is an argument too, so that nothing which was asked for is passed over.
  const stray = named === undefined || name === undefined ? beside : { ...beside, name };
  return { tool: fold(tool), args: { ...stray, ...args } };
}

export function doTool(bundle: Bundle): GroupTool<typeof parameters> {
  return {
    name: ownToolName(bundle, "do"),
    description:
      "Make two or more writes, in any services, under one approval and in order. Use it whenever a request needs more than one.",
    keywords: "several things at once, multiple steps, and then, together, combine",
    parameters,
    result: { steps: STEP_FIELDS, group_id: "number" },
    untrusted: true,
    effect: "group",
    expand: ({ steps }) => ({ steps: steps.map(readStep) }),
  };
}
