import { describe, expect, test } from "vitest";
import { senderOf } from "../../plugins/core/host/sender.ts";
import { resolveService } from "../../plugins/core/settings.ts";
import { openHarness, scratchFolder } from "../support/fixture.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const service = sampleService();
const bundle = { id: "errands", name: "Errands", description: "", services: [service] };

describe("a key", () => {
  const places = ["the variable BOARD_KEY", "plugins.entries.errands.config.board.apiKey"];
  places.push("skills.entries.board-skill.apiKey", "plugins.entries.board.config.apikey");

  test.for([0, 1, 2, 3])("is trimmed and comes from the first place that has one (%i)", (first) => {
    const keys = places.map((_place, index) => (index < first ? "  " : ` secret-${index}\n`));
    const setup = resolveService(bundle, service, {
      env: { BOARD_KEY: keys[0] },
      pluginConfig: { board: { apiKey: keys[1] } },
      hostConfig: {
        skills: { entries: { "board-skill": { apiKey: keys[2] } } },
        plugins: { entries: { board: { config: { apikey: keys[3], unrelated: 1 } } } },
      },
    });
    expect(setup).toMatchObject({ key: `secret-${first}`, keySource: places[first], problems: [] });
    expect(setup.secrets).toHaveLength(4 - first);
  });

  test("sits directly in the config of a service that is installed alone", () => {
    const alone = { ...bundle, id: "board", standalone: true };
    const setup = resolveService(alone, service, {
      env: {},
      hostConfig: {},
      pluginConfig: { apikey: "k", readOnly: true },
    });
    expect(setup).toMatchObject({ key: "k", keySource: "plugins.entries.board.config.apikey", problems: [] });
  });

  test("may be a SecretRef to a variable, and any unresolved one is reported", () => {
    const resolve = (id) => {
      const pluginConfig = { board: { apiKey: { source: "env", provider: "default", id } } };
      return resolveService(bundle, service, { env: { MINE: "from-ref" }, hostConfig: {}, pluginConfig });
    };
    expect(resolve("MINE").key).toBe("from-ref");
    expect(resolve("OTHER").problems).toEqual([expect.stringContaining("SecretRef")]);
  });
});

describe("errands_status", () => {
  test.for([
    [{ apiKey: undefined }, "not_set_up", "Ask the board for a key. Put it in the variable BOARD_KEY"],
    [{ enabled: false }, "disabled", "board.enabled"],
    [{ baseUrl: "board.example" }, "misconfigured", "baseUrl: expected an http"],
    [{ timeoutMs: "soon" }, "misconfigured", "timeoutMs: expected integer"],
    [{ baseURL: "http://x" }, "misconfigured", 'unknown "baseURL" (known: enabled, apiKey, baseUrl, timeoutMs)'],
    [{ apiKey: "two\nlines" }, "misconfigured", "line break"],
  ] as const)("with %j the service is not offered, and the next step is named", async ([settings, state, advice]) => {
    const { errands } = await setUpBoard({ settings });
    expect(errands.offered()).toEqual(["errands_status"]);
    const { text, details } = await errands.call("errands_status");
    expect(details.services).toEqual({ board: state });
    expect(text).toContain(advice);
    expect((await errands.call("board_read")).text).toContain(advice);
  });

  test("a bad section disables that service alone", () => {
    const other = { ...service, id: "other", section: "other", tools: [{ ...service.tools[0], name: "other_read" }] };
    const config = { board: "yes", other: { apiKey: "k", timeoutMs: "５００" } };
    const errands = openHarness({ services: [service, other], config, folder: scratchFolder() });
    expect(errands.offered()).toEqual(["errands_status", "other_read"]);
  });

  test.for([
    { readOnly: true },
    { readOnly: "maybe" },
    { timeZone: "Mars/Olympus" },
    { timeZone: "BST" },
    { allowSenders: ["123"] },
  ])("%j offers no write, whatever autoApprove says", async (config) => {
    const { errands, notes } = await setUpBoard({ config: { ...config, autoApprove: ["*"] } });
    expect(errands.offered()).toEqual(["errands_status", "board_read"]);
    await errands.call("board_send", { to: "ana", text: "hi" });
    expect(notes).toEqual([]);
    expect((await errands.call("errands_status")).text).toContain("Read only");
  });

  test("a misspelt readOnly does not leave writes on", async () => {
    const { errands } = await setUpBoard({ config: { readonly: true } });
    expect(errands.offered()).not.toContain("board_send");
    expect((await errands.call("errands_status")).text).toContain('"readonly"');
  });
});

describe("who may call", () => {
  const turn = { isAgentTurn: true, session: "agent:main:main" };
  const group = { ...turn, session: "agent:main:telegram:group:5", channel: "telegram" };
  test.for([
    ["the owner in a group", { ...group, isOwner: true, id: "1" }, true],
    ["a listed sender", { ...group, isOwner: false, id: "42" }, true],
    ["a scheduled job in its own session", { ...turn, session: "agent:main:cron:1" }, true],
    ["a scheduled job in the main session", { ...turn, isOwner: false }, true],
    ["someone else in a group", { ...group, isOwner: false, id: "2" }, false],
    ["someone else in a direct chat", { ...turn, channel: "telegram", isOwner: false, id: "2" }, false],
    ["a listed id on another channel", { ...group, channel: "discord", isOwner: false, id: "42" }, false],
    ["a sender whom the host does not vouch for", { ...group, id: "2" }, false],
    ["an unnamed stranger in a group", { ...group, isOwner: false }, false],
    ["web chat without owner rights", { ...turn, channel: "webchat", isOwner: false }, false],
    ["a direct invocation without owner rights", { ...turn, isAgentTurn: false, isOwner: false }, false],
  ] as const)("%s", async ([, origin, isAllowed]) => {
    const { errands, server } = await setUpBoard({ config: { allowSenders: ["Telegram:42"] } });
    const { text } = await errands.call("board_read", {}, { sender: senderOf(origin) });
    expect(server.requests).toHaveLength(Number(isAllowed));
    expect(text.includes("allowSenders")).toBe(!isAllowed);
  });
});
