import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { vi } from "vitest";
import { BOT_TOKEN, GROUP, GUEST, OWNER, type Post, startTelegram } from "../stand-ins/telegram.ts";
import type { Errand, Kit, Step } from "../support/kit.ts";
import { startStage } from "./stage.ts";

export type Channel = Awaited<ReturnType<typeof startChannel>>;

/** Resolves to what `look` gives, once it gives something. */
export const eventually = <Found>(look: () => Found, timeout = 120_000) =>
  vi.waitUntil(look, { timeout, interval: 25 });

/** The stage, with the host's real Telegram channel on a stand-in Bot API: an owner, a guest and a group. */
export async function startChannel(kits: Kit[], adjust: (config: any, env: any) => void = () => {}) {
  const telegram = await startTelegram();
  const stage = await startStage(kits, (config, env) => {
    delete env.OPENCLAW_SKIP_CHANNELS;
    config.plugins.allow.push("telegram");
    config.commands = { ownerAllowFrom: [`telegram:${OWNER.id}`] };
    config.channels = {
      telegram: {
        enabled: true,
        botToken: BOT_TOKEN,
        apiRoot: telegram.server.url,
        dmPolicy: "allowlist",
        allowFrom: [String(OWNER.id), String(GUEST.id)],
        groups: { [GROUP.id]: { groupPolicy: "open", requireMention: true } },
        streaming: { mode: "off" },
        historyLimit: 0,
        dmHistoryLimit: 0,
      },
    };
    adjust(config, env);
  });
  await eventually(telegram.isPolled);
  const { gateway } = stage;

  /** Readies the model to make these calls, and returns the words that set it off and a way to await its replies. */
  function script(steps: Step[], more: Partial<Errand> = {}) {
    const request = gateway.teach({ request: `Errand ${randomUUID().slice(0, 8)}.`, steps, ...more });
    const turns = () =>
      gateway.model.transcript.filter((turn) => turn.request === request && turn.replies.length === steps.length);
    return { request, replies: async (turn = 0) => (await eventually(() => turns()[turn])).replies };
  }

  return {
    ...stage,
    /** The gateway that `restart` started. */
    restarted: () => stage.gateway,
    telegram,
    script,

    /** Someone writes to the bot, and the model makes these calls. */
    ask(from: typeof OWNER, steps: Step[], { inGroup = false, inOneStep = false } = {}) {
      const { request, replies } = script(steps, { inOneStep });
      const start = telegram.posts.length;
      const posts = () => telegram.posts.slice(start);
      const prompts = () => posts().filter(({ buttons, method }) => buttons.length > 0 && method === "sendMessage");
      telegram.say(from, request, { inGroup });
      return { request, posts, prompts, replies, prompt: (index = 0) => eventually(() => prompts()[index]) };
    },

    answer: (prompt: Post, decision: "allow" | "deny", from = OWNER) =>
      telegram.press(from, prompt, decision === "allow" ? /once/i : /deny/i),

    /** Saves `openclaw.json` with these top-level settings of Errands changed. */
    saveSettings(settings: object) {
      const config = JSON.parse(readFileSync(gateway.home.configPath, "utf8"));
      Object.assign(config.plugins.entries.errands.config, settings);
      gateway.home.writeConfig(config);
    },

    stop: () => stage.stop().then(telegram.server.stop),
  };
}
