import type { OpenClawPluginApi } from "openclaw/plugin-sdk/plugin-entry";
import { SECOND } from "../basics/units.ts";
import { messageOf } from "../replies/errors.ts";
import { answerChatCommand } from "../runtime/chat-command.ts";
import { followedServices, Reporter } from "../runtime/reporter.ts";
import type { Runtime } from "../runtime/runtime.ts";
import type { Bundle } from "../settings/settings.ts";
import { literalLines } from "../text/markdown.ts";
import { postTo } from "./chats.ts";
import { commandDescriptor } from "./commands.ts";

const ROUND_EVERY_MS = 2 * SECOND;

/** `/errands` in a chat. The host runs it at once, even while a tool holds up the turn. */
export function registerChatCommand(api: OpenClawPluginApi, bundle: Bundle, runtime: () => Runtime): void {
  const name = commandDescriptor(bundle).name.replaceAll("-", "_");
  api.registerCommand({
    name,
    description: "What needs you. Also: activity, undo, status, clear, stop",
    acceptsArgs: true,
    // The scope is what limits it to the owner. `requireAuth` admits guests, and on Signal and iMessage nobody.
    requireAuth: false,
    requiredScopes: ["operator.admin"],
    async handler({ args = "", channel, senderId }) {
      const text = await answerChatCommand(runtime(), name, args, { isOwner: true, channel, id: senderId });
      return { text: literalLines(channel, text) };
    },
  });
}

/** There is no timer unless `reportBack` is on, or a service is set up that can act at a set time. */
export function registerReporter(api: OpenClawPluginApi, bundle: Bundle, runtime: () => Runtime): void {
  let stop: (() => void) | undefined;
  api.registerService({
    id: `${bundle.id}-report-back`,
    start() {
      const { installation } = runtime();
      if (!installation.general.reportBack && followedServices(installation).length === 0) return;
      const reporter = new Reporter(runtime(), (chat, text) => postTo(api, chat, literalLines(chat.channel, text)));
      const stopping = new AbortController();
      const round = (): void =>
        void reporter.round(stopping.signal).catch((error: unknown) => runtime().warn(messageOf(error)));
      const timer = setInterval(round, ROUND_EVERY_MS).unref();
      stop = () => {
        clearInterval(timer);
        stopping.abort();
      };
    },
    stop: () => stop?.(),
  });
}
