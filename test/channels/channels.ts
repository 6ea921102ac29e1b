import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import project from "../../package.json" with { type: "json" };
import { eventually } from "../host/channel.ts";
import type { Gateway } from "../host/gateway.ts";
import { createHome, type Home } from "../host/home.ts";
import { startStage } from "../host/stage.ts";
import type { Network, Person } from "../stand-ins/chat/network.ts";
import { startDiscord } from "../stand-ins/discord.ts";
import { startSignal } from "../stand-ins/signal.ts";
import { startSlack } from "../stand-ins/slack.ts";
import type { Kit, Step } from "../support/kit.ts";

export const NAMES = ["signal", "slack", "discord"] as const;
export type Name = (typeof NAMES)[number];
export type Networks = Record<Name, Network>;
export type Channels = Awaited<ReturnType<typeof startChannels>>;

/** Resolves to what `look` gives. A turn takes a few seconds, so this fails sooner than the test would. */
export const soon = <Found>(look: () => Found) => eventually(look, 60_000);

/** The host gives a channel its message queue only if it installed the plugin from npm itself. */
async function install(home: Home) {
  home.env.npm_config_prefer_offline = "true";
  for (const name of NAMES) {
    const spec = `npm:@openclaw/${name}@${project.devDependencies.openclaw}`;
    const { failed, all } = await home.openclaw("plugins", "install", spec, "--pin");
    if (failed) throw new Error(`${spec} was not installed:\n${all}`);
  }
}

/** What a person has before Errands: the channel works, and they own it. */
function addChannel(config: any, name: Name, { ids, settings }: Network) {
  config.plugins.allow.push(name);
  config.plugins.entries[name] = { enabled: true };
  config.commands.ownerAllowFrom.push(`${name}:${ids.owner}`);
  config.channels[name] = {
    ...settings,
    enabled: true,
    dmPolicy: "pairing",
    allowFrom: [ids.owner],
    // The scripted model would take a request that is quoted as history for a new one.
    historyLimit: 0,
    dmHistoryLimit: 0,
  };
}

/** Every setting that prompts need comes from the command that a person would run. */
async function setUpPrompts(home: Home, config: any) {
  home.writeConfig(config);
  const { failed, all } = await home.openclaw("errands", "setup", "--yes");
  if (failed) throw new Error(`The set-up failed:\n${all}`);
  const { approvals, channels } = JSON.parse(readFileSync(home.configPath, "utf8"));
  Object.assign(config, { approvals, channels });
}

/** The guest writes to the bot, and the owner lets them in. */
async function pairGuest(gateway: Gateway, channel: Name, network: Network) {
  network.say("guest", "Hello");
  await soon(() => network.posts.some(({ to }) => to === "guest"));
  const { requests } = await gateway.request("channels.pairing.list", { channel });
  const [{ accountId, requestId }] = requests;
  await gateway.request("channels.pairing.approve", { channel, accountId, requestId });
}

/** The stage, with the host's real Signal, Slack and Discord channels, each on a stand-in. */
export async function startChannels(kits: Kit[], adjust: (config: any, networks: Networks) => void) {
  const networks = { signal: await startSignal(), slack: await startSlack(), discord: await startDiscord() };
  const installed = createHome();
  const cleanUps: (() => unknown)[] = [installed.remove, ...NAMES.map((name) => () => networks[name].stop())];
  const stop = async () => {
    for (const cleanUp of cleanUps.toReversed()) await cleanUp();
  };

  async function start() {
    await install(installed);
    const started = await startStage(kits, async (config, env, home) => {
      delete env.OPENCLAW_SKIP_CHANNELS;
      Object.assign(env, { OPENCLAW_STATE_DIR: installed.stateDir }, ...NAMES.map((name) => networks[name].env));
      Object.assign(config, { commands: { ownerAllowFrom: [] }, channels: {} });
      for (const name of NAMES) addChannel(config, name, networks[name]);
      adjust(config, networks);
      await setUpPrompts(home, config);
    });
    cleanUps.push(started.stop);
    await eventually(() => NAMES.every((name) => networks[name].connections() > 0)).catch(() => {
      throw new Error(`A channel did not connect:\n${started.gateway.output()}`);
    });
    for (const name of NAMES) await pairGuest(started.gateway, name, networks[name]);
    return started;
  }

  const stage = await start().catch(async (error) => {
    await stop();
    throw error;
  });
  const { gateway } = stage;

  /** What the bot posts on a network from now on. */
  function watch(name: Name) {
    const { posts: all } = networks[name];
    const from = all.length;
    const posts = () => all.slice(from);
    const prompts = () => posts().filter(({ approvalId, isEdit }) => approvalId && !isEdit);
    return {
      posts,
      prompts,
      prompt: (to: Person = "owner") => soon(() => prompts().find((post) => post.to === to)),
      shows: (words: RegExp) => soon(() => posts().find(({ text }) => words.test(text))),
    };
  }

  return {
    ...stage,
    networks,
    watch,
    stop,

    /** Someone writes to the bot, and the model makes these calls. */
    ask(name: Name, from: Person, steps: Step[], { inGroup = false } = {}) {
      const id = randomUUID().slice(0, 8);
      const request = gateway.teach({ request: `Errand ${id}.`, steps, lastWords: `Finished ${id}.` });
      const seen = watch(name);
      networks[name].say(from, request, { inGroup });
      /** The tools' replies, once the turn's last words are in the chat. */
      async function replies() {
        await seen.shows(new RegExp(`Finished ${id}`));
        return gateway.model.transcript.findLast((turn) => turn.request === request)!.replies;
      }
      return { ...seen, replies };
    },

    /** Someone sends a command in their own chat. */
    command(name: Name, from: Person, words: string) {
      const seen = watch(name);
      networks[name].say(from, words);
      return seen;
    },

    /** Saves `openclaw.json` with these settings of a channel and of the host changed, and waits for the channel's restart. */
    async reconfigure(name: Name, settings: object, ofHost = {}) {
      const before = networks[name].connections();
      const config = JSON.parse(readFileSync(gateway.home.configPath, "utf8"));
      // A new allowlist restarts neither Slack nor Discord, and Slack goes on prompting the old one. A new name does.
      Object.assign(config.channels[name], settings, { name: randomUUID() });
      gateway.home.writeConfig({ ...config, ...ofHost });
      await soon(() => networks[name].connections() > before);
    },
  };
}
