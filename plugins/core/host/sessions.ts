import type { OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import { sharedByCopies } from "../basics/shared.ts";
import { listAt } from "../json/values.ts";
import type { CallScope } from "../runtime/call.ts";
import { chatOf } from "./chats.ts";
import { Turn } from "./turn.ts";

const MAX_SESSIONS = 1000;
const DEFAULT_MOUNT = "/workspace";

function keep<Value>(map: Map<string | undefined, Value>, key: string | undefined, value: Value): Value {
  map.delete(key);
  map.set(key, value);
  if (map.size > MAX_SESSIONS) map.delete(map.keys().next().value);
  return value;
}

/** The latest of each session. The host tells tools the workspace and the chat, and hooks the turn. */
export class Sessions {
  readonly #callers = new Map<string | undefined, OpenClawPluginToolContext>();
  readonly #turns: Map<string | undefined, Turn>;

  constructor(pluginId: string) {
    this.#turns = sharedByCopies(`turns.${pluginId}`, () => new Map<string | undefined, Turn>());
  }

  remember(caller: OpenClawPluginToolContext): void {
    keep(this.#callers, caller.sessionKey, caller);
  }

  callerIn(sessionKey: string | undefined): OpenClawPluginToolContext {
    return this.#callers.get(sessionKey) ?? {};
  }

  /** Without `runId`, the turn that a hook last named. */
  turnIn(sessionKey: string | undefined, runId?: string): Turn {
    const latest = this.#turns.get(sessionKey);
    return latest && (runId ?? latest.id) === latest.id ? latest : keep(this.#turns, sessionKey, new Turn(runId));
  }
}

/** Where a caller is: its chat and its files. */
export function placeOf({ config }: OpenClawPluginApi, caller: OpenClawPluginToolContext): CallScope {
  const { sessionKey, workspaceDir, sandboxed, agentId = "" } = caller;
  const mounts = [["entries", agentId], ["defaults"]].flatMap((agent) =>
    listAt(config, "agents", ...agent, "sandbox", "docker", "workdir"),
  );
  const workspaceMount = sandboxed ? (mounts[0] ?? DEFAULT_MOUNT) : undefined;
  return { session: sessionKey, chat: chatOf(caller), workspaceDir, workspaceMount };
}
