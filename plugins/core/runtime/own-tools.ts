import type { AnyTool } from "../service/tool.ts";
import type { Bundle } from "../settings/settings.ts";
import { doTool } from "./do.ts";
import type { Installation } from "./installation.ts";
import { statusTool } from "./status.ts";
import { undoTool } from "./undo.ts";

function notRunning(): never {
  throw new Error("These tools were made only to be described");
}

/** The tools that core adds to a bundle, the status tool first. Groups and undo come with the first write. */
export function ownTools(bundle: Bundle, installation: () => Installation = notRunning): [AnyTool, ...AnyTool[]] {
  const hasWrites = bundle.services.some(({ tools }) => tools.some(({ effect }) => effect === "write"));
  const groups = hasWrites ? [doTool(bundle), undoTool(bundle, installation)] : [];
  return [statusTool(bundle, () => installation().report()), ...groups];
}
