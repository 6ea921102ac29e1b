import type { OpenClawPluginApi } from "openclaw/plugin-sdk/plugin-entry";
import type { Runtime } from "../runtime/runtime.ts";
import { ifStateWorks } from "../state/store.ts";
import type { Sessions } from "./sessions.ts";

/** The tools through which a model reaches the rest: those of Code Mode, and those of Tool Search. */
const BRIDGES = ["exec", "wait", "tool_call", "tool_search_code"] as const;

/** Notes how each turn reaches `tools`, and adds to its results what the model would otherwise not be told. */
export function registerBridgeHooks(
  api: OpenClawPluginApi,
  tools: string[],
  runtime: () => Runtime,
  sessions: Sessions,
): void {
  api.on(
    "before_tool_call",
    ({ toolName, toolKind }, { sessionKey, runId }) => {
      // The shell is called `exec` too.
      if (toolName === "exec" && toolKind !== "code_mode_exec") return;
      sessions.turnIn(sessionKey, runId).bridge = toolName === "tool_call" ? "search" : "cell";
    },
    { matcher: ["exec", "tool_call", "tool_search_code"] },
  );
  api.registerAgentToolResultMiddleware(
    ({ result }, { sessionKey, runId }) => {
      const text = result.content.map((block) => (block.type === "text" ? block.text : "")).join("\n");
      // Not from `details`, which the host withholds when they are large. A quote in a value is escaped.
      const isWaiting = /^\{"status":"waiting"/m.test(text);
      const { note, reported } = sessions.turnIn(sessionKey, runId).catchUp(text, isWaiting);
      for (const id of reported) ifStateWorks(() => runtime().installation.journal.markReported(id));
      return note ? { result: { ...result, content: [...result.content, { type: "text", text: note }] } } : undefined;
    },
    { matcher: [...BRIDGES, ...tools], runtimes: ["openclaw"] },
  );
}
