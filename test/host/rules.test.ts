import { globSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { loadKits } from "../support/kit.ts";
import { startStage } from "./stage.ts";

const kits = await loadKits();
const keyed = kits.filter(({ service }) => service.key);

/** Moves a service's key out of its section, to another place where Errands must find it. */
const PLACES: Record<string, (key: string, service, config, env) => unknown> = {
  setting: (key) => key,
  variable: (key, service, _config, env) => void (env[service.key.variable] = ` ${key} `),
  skill: (key, service, config) => void (config.skills.entries[service.skill] = { apiKey: key }),
  vendor: (key, service, config) => void (config.plugins.entries[service.id] = { config: { apikey: key } }),
  secretRef(key, service, config, env) {
    const path = join(env.HOME, `${service.id}.secret`);
    writeFileSync(path, key, { mode: 0o600 });
    config.secrets.providers[service.id] = { source: "file", path, mode: "singleValue" };
    return { source: "file", provider: service.id, id: "value" };
  },
};

const places = { cloudphone: "vendor", callmycall: "skill", notion: "secretRef", beeper: "variable" };

describe("with no setting for tools", () => {
  let stage, gateway, phone;
  const share = (request: string) => ({ request, steps: [{ tool: "cloudphone_create_share_link", args: {} }] });
  const list = (request: string) => ({ request, steps: [{ tool: "cloudphone_list_devices", args: { size: "" } }] });

  beforeAll(async () => {
    stage = await startStage(kits, (config, env) => {
      const settings = config.plugins.entries.errands.config;
      const entries = {
        main: { default: true },
        coding: { tools: { profile: "coding" } },
        messaging: { tools: { profile: "messaging" } },
      };
      Object.assign(config, {
        tools: {},
        agents: { entries },
        skills: { entries: {} },
        secrets: { providers: {} },
      });
      Object.assign(settings, { approvalTimeoutMs: 10_000, overview: { timeoutMs: "soon", colour: "red" } });
      for (const { service } of keyed) {
        const section = settings[service.section];
        section.apiKey = PLACES[places[service.id] ?? "setting"](section.apiKey, service, config, env);
      }
    });
    [gateway, phone] = [stage.gateway, stage.worlds.get("cloudphone")];
  });
  afterAll(() => stage?.stop());

  test.for(["deny", "ignore"])("a write that is answered with %s never happens", async (answer) => {
    const { prompts, reply } = await gateway.ask(share(`Share my phone (${answer}).`), answer);
    expect(prompts).toHaveLength(1);
    expect(reply.raw).toMatch(/denied|timed out/i);
    expect(phone.server.writes()).toEqual([]);
  });

  test("an approved write happens once, and its repeat is prompted with a warning", async () => {
    const first = await gateway.ask(share("Share my phone."));
    expect(first.prompts).toMatchObject([{ allowedDecisions: ["allow-once", "deny"] }]);
    const repeat = await gateway.invoke("cloudphone_create_share_link", {}, "deny");
    expect(repeat.prompts[0].description).toContain("already went through");
    expect(phone.links).toHaveLength(1);
  });

  test.for(["coding", "messaging"])("the tools are there under the %s profile", async (agent) => {
    const { reply } = await gateway.ask(list(`List my phones (${agent}).`), "deny", { agent });
    expect(reply.raw).toContain("Pixel");
    expect(gateway.model.offered.includes("cloudphone_list_devices")).toBe(false);
  });

  test("a bad section disables that service alone", async () => {
    const { text } = await gateway.invoke("errands_status");
    expect(text).toContain("CloudPhone: ready");
    expect(text).toMatch(/Overview: misconfigured.*timeoutMs.*colour/);
  });

  test("a client without owner rights is refused, in chat and directly", async () => {
    const [guest, requestsBefore] = [await gateway.connectGuest(), phone.server.requests.length];
    const direct = await guest.request("tools.invoke", { name: "cloudphone_list_devices", args: {}, agentId: "main" });
    expect(direct.output.details).toMatchObject({ status: "blocked", reason: "sender_not_allowed" });
    await guest.request("chat.send", {
      sessionKey: "agent:main:main",
      message: gateway.teach(list("List them, guest.")),
      idempotencyKey: "guest",
    });
    expect((await gateway.nextReply()).raw).toContain("allowSenders");
    expect(phone.server.requests).toHaveLength(requestsBefore);
  });

  /** Runs an errand as a scheduled job. In the main session, that is a heartbeat's turn. */
  async function scheduled(sessionTarget: string, errand) {
    const request = gateway.teach(errand);
    const payload =
      sessionTarget === "main" ? { kind: "systemEvent", text: request } : { kind: "agentTurn", message: request };
    const schedule = { kind: "every", everyMs: 86_400_000 };
    const job = {
      name: request,
      agentId: "main",
      schedule,
      wakeMode: "now",
      sessionTarget,
      payload,
      delivery: { mode: "none" },
    };
    await gateway.request("cron.run", { id: (await gateway.request("cron.add", job)).id, mode: "force" });
    return (await gateway.nextReply()).raw;
  }

  test.for(["isolated", "main"])("a scheduled job in the %s session may read", async (session) => {
    expect(await scheduled(session, list(`Scheduled look (${session}).`))).toContain("Pixel");
  });

  test.for(["isolated", "main"])("a scheduled job in the %s session cannot use a group", async (session) => {
    const steps = [{ tool: "errands_do", args: { steps: share("").steps } }];
    expect(await scheduled(session, { request: `Scheduled group (${session}).`, steps })).toContain("by itself");
  });

  test("each key is found where it was put, and is in no reply, log or state file even when echoed", async () => {
    const keys = keyed.map(({ service }) => stage.worlds.get(service.id).settings.apiKey);
    const seen = [(await gateway.invoke("errands_status")).text];
    for (const [index, { service, reads }] of keyed.entries()) {
      const world = stage.worlds.get(service.id);
      const tool =
        { callmycall: "callmycall_list_caller_ids", notion: "notion_search", beeper: "beeper_get_accounts" }[
          service.id
        ] ?? Object.keys(reads)[0];
      const args = await reads[tool].args(world, undefined as any);
      const working = await gateway.invoke(tool, args);
      expect(working.details.status, working.text).toBe("completed");

      world.server.inject({ answer: { status: 400, json: { message: `echo ${keys[index]}` } } });
      const [direct, turn] = [await gateway.invoke(tool, args), await gateway.call(tool, args)];
      world.server.heal();
      expect(direct.text).toContain("echo [redacted]");
      seen.push(JSON.stringify([working, direct, turn]), gateway.model.prompt);
    }
    phone.server.inject({ on: "write", answer: { status: 500, json: { message: `echo ${phone.settings.apiKey}` } } });
    expect((await gateway.invoke("cloudphone_execute", { instruction: "Open the camera" })).details.status).toBe(
      "unknown",
    );

    const files = globSync(["gateway.log", "state/{errands,agents,logs}/**"], { cwd: gateway.home.folder });
    expect(files).toEqual(expect.arrayContaining(["gateway.log", "state/errands/state.db"]));
    const paths = files.map((file) => join(gateway.home.folder, file)).filter((path) => statSync(path).isFile());
    seen.push(gateway.output(), ...paths.map((path) => readFileSync(path, "latin1")));
    expect(keys.filter((key) => seen.some((text) => text.includes(key)))).toEqual([]);
  });
});
