import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkPrompts } from "../../plugins/core/doctor/prompt-checks.ts";
import { planSetup } from "../../plugins/core/doctor/setup.ts";
import { SEED } from "../support/fixture.ts";
import { setUpBoard } from "./sample.ts";

const [ME, GUEST] = ["+46701234567", "+46709999999"];
const owned = (owner: string, settings = {}, more = {}): any => ({
  commands: { ownerAllowFrom: [owner] },
  channels: { [owner.split(":")[0]]: { enabled: true, ...settings } },
  ...more,
});
const forwarded = (channel: string, to: string, mode = "targets") => ({
  approvals: { plugin: { enabled: true, mode, targets: [{ channel, to }] } },
});
const planned = (config) =>
  Object.fromEntries(planSetup(config).changes.map(({ path, value }) => [path.join("."), value]));
const codes = (config) => checkPrompts(config).map(({ code }) => code);

describe("with only an owner named, as in the README", () => {
  const copies = (channel: string, to: string) => ({
    "approvals.plugin.enabled": true,
    "approvals.plugin.mode": "targets",
    "approvals.plugin.targets": [{ channel, to }],
  });

  test.for([
    ["discord:42", { "channels.discord.execApprovals.enabled": true }],
    ["slack:U1", { "channels.slack.execApprovals.enabled": true, "channels.slack.allowFrom": ["U1"] }],
    [`signal:${ME}`, copies("signal", ME)],
    ["whatsapp:+46 70 123 45 67", copies("whatsapp", ME)],
    ["imessage:me@example.com", copies("imessage", "me@example.com")],
    ["matrix:@me:example.com", copies("matrix", "@me:example.com")],
  ] as const)("%s gets no prompt: the doctor fails and names the cure, and set-up makes it", async ([owner, cure]) => {
    const hostConfig = owned(owner);
    expect(planned(hostConfig)).toEqual(cure);
    const { errands } = await setUpBoard({ hostConfig });
    const before = await errands.command("doctor", {});
    expect([before.code, before.output.split("\n").at(-1)]).toEqual([1, "Something that is set up does not work."]);
    for (const [path, value] of Object.entries(cure))
      expect(before.output).toContain(`${path} = ${JSON.stringify(value)}`);
    expect((await errands.command("setup", {})).code).toBe(0);
    expect((await errands.command("doctor", {})).output).toMatch(/Prompts go to .*\n\nEverything that is set up works/);
  });

  test("Telegram needs nothing, and nor does an installation that only reads", async () => {
    expect(codes(owned("telegram:1"))).toEqual([]);
    const { errands } = await setUpBoard({ hostConfig: owned("discord:42"), config: { readOnly: true } });
    expect((await errands.command("doctor", {})).code).toBe(0);
  });
});

test.for(["signal:+46701234567", "slack:U1", "telegram:1"])(
  "%s, on a channel that is not connected, is never told that prompts arrive",
  async (owner) => {
    const { errands } = await setUpBoard({ hostConfig: {} });
    for (const { code, output } of [await errands.command("setup", { owner }), await errands.command("doctor", {})]) {
      expect([code, output.includes("openclaw channels add"), output.includes("Prompts go to")]).toEqual([
        1,
        true,
        false,
      ]);
    }
  },
);

const on = { execApprovals: { enabled: true } };

test.for([
  [
    owned("telegram:1", {}, { approvals: { plugin: { enabled: true } } }),
    "prompt_in_group",
    { "approvals.plugin.enabled": false },
  ],
  [
    owned(`signal:${ME}`, {}, forwarded("signal", ME, "both")),
    "prompt_in_group",
    { "approvals.plugin.mode": "targets" },
  ],
  [owned("telegram:1", {}, forwarded("telegram", "-100")), "prompt_to_others", { "approvals.plugin.enabled": false }],
  [
    owned("telegram:1", { execApprovals: { target: "both" } }),
    "prompt_in_group",
    { "channels.telegram.execApprovals.target": "dm" },
  ],
  [
    owned("telegram:1", { execApprovals: { approvers: [1, 2] } }),
    "guest_approves",
    { "channels.telegram.execApprovals.approvers": ["1"] },
  ],
  [
    owned("telegram:1", { execApprovals: { enabled: false } }),
    "no_approval_route",
    { "channels.telegram.execApprovals.enabled": true },
  ],
  [owned("telegram:1", { execApprovals: { agentFilter: ["work"] } }), "prompt_filtered", {}],
  [
    owned("discord:42", { execApprovals: { enabled: true, approvers: [] } }),
    "no_approval_route",
    { "channels.discord.execApprovals.approvers": ["42"] },
  ],
  [
    owned("discord:42", { ...on, accounts: { work: { execApprovals: {} } } }),
    "no_approval_route",
    { "channels.discord.accounts.work.execApprovals.enabled": true },
  ],
  [owned("discord:user:42", on), "no_owner", { "commands.ownerAllowFrom": ["discord:42"] }],
  [
    owned("slack:U1", { ...on, allowFrom: ["user:U1", "U2"] }),
    "guest_approves",
    { "channels.slack.allowFrom": ["user:U1"], "channels.slack.dmPolicy": "pairing" },
  ],
  [
    owned("slack:U1", { ...on, allowFrom: ["U1"], defaultTo: "user:U2" }),
    "guest_approves",
    { "channels.slack.defaultTo": "U1" },
  ],
  [
    owned(`whatsapp:${ME}`, { allowFrom: [ME, "*"] }, forwarded("whatsapp", ME)),
    "guest_approves",
    { "channels.whatsapp.allowFrom": [ME], "channels.whatsapp.dmPolicy": "pairing" },
  ],
  [
    owned(`signal:${ME}`, { allowFrom: [ME, GUEST] }, forwarded("signal", ME)),
    "guest_approves",
    {
      "accessGroups.errandsGuests": { type: "message.senders", members: { signal: [GUEST] } },
      "channels.signal.allowFrom": [ME, "accessGroup:errandsGuests"],
    },
  ],
] as const)("%j is found to be %s", ([config, code, cure]) => {
  expect([codes(config), planned(config)]).toEqual([[code], cure]);
});

describe("the setup command", () => {
  test("changes nothing unless the person agrees", async () => {
    const hostConfig = { channels: { discord: { enabled: true } } };
    const { errands } = await setUpBoard({ hostConfig });
    const refused = await errands.command("setup", { owner: "Discord：４２" }, false);
    expect(refused.output).toMatch(/commands.ownerAllowFrom = \["discord:42"\][^]*Nothing was changed/);
    expect([refused.code, hostConfig]).toEqual([1, { channels: { discord: { enabled: true } } }]);
    expect((await errands.command("setup", { owner: "discord:42", yes: true }, false)).code).toBe(0);
    expect(hostConfig).toEqual(owned("discord:42", on));
  });

  test.for([undefined, "12345", "telegram:@me", "signal:*", "telegram:-100"])(
    "says how to name the owner, given %s",
    async (owner) => {
      const { errands } = await setUpBoard({ hostConfig: {} });
      expect(await errands.command("setup", { owner })).toMatchObject({
        code: 1,
        output: expect.stringContaining("telegram:12345"),
      });
    },
  );

  test("leaves nothing to cure, and never has prompts posted where they were asked", async () => {
    const ids = {
      telegram: ["1", "2"],
      discord: ["3", "4"],
      slack: ["U1", "U2"],
      signal: [ME, GUEST],
      whatsapp: [ME, GUEST],
    };
    const some = (record) => fc.record(record, { requiredKeys: [] });
    const settings = (people: string[]) => ({
      allowFrom: fc.subarray([...people, "*"]),
      execApprovals: some({
        enabled: fc.boolean(),
        target: fc.constantFrom("dm", "channel"),
        approvers: fc.subarray(people),
      }),
    });
    const channel = (people: string[]) =>
      some({ ...settings(people), accounts: some({ work: some(settings(people)) }) }).map((own) => ({
        enabled: true,
        ...own,
      }));
    const targets = Object.entries(ids).flatMap(([name, people]) => people.map((to) => ({ channel: name, to })));
    const configs = fc.record({
      commands: fc.record({
        ownerAllowFrom: fc.subarray(
          Object.entries(ids).map(([name, [id]]) => `${name}:${id}`),
          { minLength: 1 },
        ),
      }),
      channels: fc.record(Object.fromEntries(Object.entries(ids).map(([name, people]) => [name, channel(people)]))),
      approvals: some({
        plugin: some({
          enabled: fc.boolean(),
          mode: fc.constantFrom("session", "targets", "both"),
          targets: fc.subarray(targets),
        }),
      }),
    });
    const hostConfig = {};
    const { errands } = await setUpBoard({ hostConfig });
    await fc.assert(
      fc.asyncProperty(configs, async (config) => {
        Object.assign(hostConfig, structuredClone(config), { accessGroups: undefined });
        expect((await errands.command("setup", {})).code).toBe(0);
        expect(codes(hostConfig)).toEqual([]);
      }),
      { seed: SEED, numRuns: 200 },
    );
  });
});
