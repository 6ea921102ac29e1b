import { describe, expect, test } from "vitest";
import { resolveService } from "../../plugins/core/settings/settings.ts";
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
    expect((await errands.call("errands_status")).text).toMatch(/Read only|Writes are off until/);
  });

  test("a misspelt readOnly does not leave writes on", async () => {
    const { errands } = await setUpBoard({ config: { readonly: true } });
    expect(errands.offered()).not.toContain("board_send");
    expect((await errands.call("errands_status")).text).toContain('"readonly"');
  });
});
