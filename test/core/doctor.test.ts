import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { KEY, setUpBoard } from "./sample.ts";

const attended = { commands: { ownerAllowFrom: ["telegram:1"] }, channels: { telegram: { enabled: true } } };

async function diagnose(hostConfig = {}, options = {}, prepare = (_board) => {}) {
  const board = await setUpBoard({ hostConfig: { ...attended, ...hostConfig }, ...options });
  prepare(board);
  const { code, output } = await board.errands.command("doctor", { json: true });
  return { code, output, ...JSON.parse(output) };
}

function install({ errands }, manifest) {
  mkdirSync(join(errands.folder, "extensions", "x"), { recursive: true });
  writeFileSync(join(errands.folder, "extensions", "x", "openclaw.plugin.json"), JSON.stringify(manifest));
}

describe("doctor", () => {
  test("says where the key came from and what the read saw", async () => {
    const { errands } = await setUpBoard({ hostConfig: attended, env: { BOARD_KEY: KEY } });
    expect(await errands.command("doctor", {})).toMatchObject({
      code: 0,
      output:
        "Board: ready · 0 notes · key from the variable BOARD_KEY\n\nPrompts go to your private chat on Telegram.\n\nEverything that is set up works.",
    });
  });

  test("does not say that all works when nothing is set up", async () => {
    const { errands } = await setUpBoard({ hostConfig: attended, settings: { apiKey: "" } });
    expect((await errands.command("doctor", {})).output).toMatch(/\n\nNothing is set up yet\.$/);
  });

  test("fails for a configured service that is broken, but not for one that is not set up", async () => {
    const broken = await diagnose({}, {}, ({ server }) => server.inject({ answer: { status: 401, text: KEY } }));
    expect(broken).toMatchObject({
      code: 1,
      services: [{ state: "broken", next_step: expect.stringContaining("apiKey") }],
    });
    expect(broken.output).not.toContain(KEY);
    expect(await diagnose({}, { settings: { timeoutMs: -1 } })).toMatchObject({ code: 1 });
    expect(await diagnose({}, { settings: { apiKey: "" } })).toMatchObject({
      code: 0,
      services: [{ state: "not_set_up" }],
    });
  });

  test.for([
    [{ tools: { profile: "minimal" } }, "tools_hidden", 1],
    [{ tools: { allow: ["read"] } }, "tools_hidden", 1],
    [{ tools: { deny: ["group:plugins"] } }, "tools_hidden", 1],
    [{ tools: { deny: ["board_s*"] } }, "tools_hidden", 0],
    [{ agents: { entries: { work: { tools: { profile: "minimal" } } } } }, "tools_hidden", 0],
    [{ agents: { defaults: { sandbox: { mode: "all" } } } }, "tools_hidden", 0],
    [{ commands: {}, channels: {} }, "no_owner", 0],
    [{ channels: { telegram: { enabled: true, allowFrom: [7, "8"] } } }, "shared_session", 0],
    [{ channels: { ...attended.channels, slack: { accounts: { work: { dmPolicy: "open" } } } } }, "shared_session", 0],
    [
      { channels: { telegram: { enabled: true, dmPolicy: "open" } }, session: { dmScope: "per-channel-peer" } },
      undefined,
      0,
    ],
    [{ commands: {}, channels: { telegram: {} } }, "no_owner", 1],
    [{ tools: { toolSearch: true } }, "prompt_cut_short", 0],
    [{ tools: { toolSearch: { searchDefaultLimit: 4 } } }, "prompt_cut_short", 0],
    [{ tools: { toolSearch: true, codeMode: true } }, undefined, 0],
    [{ tools: { toolSearch: { mode: "directory" } } }, undefined, 0],
    [{ tools: { toolSearch: false } }, undefined, 0],
    [{ agents: { defaults: { model: { primary: "openai/gpt-5.6" } } } }, "codex_time_limit", 0],
    [
      { agents: { defaults: { model: "openai/g", models: { "openai/g": { agentRuntime: { id: "openclaw" } } } } } },
      undefined,
      0,
    ],
    [{ hooks: { enabled: true } }, undefined, 0],
    [{ tools: { profile: "minimal", alsoAllow: ["errands"] } }, undefined, 0],
    [{ tools: { profile: "coding", allow: ["board_*", "errands_*"] } }, undefined, 0],
    [{ plugins: { entries: { board: { enabled: true } } } }, undefined, 0],
  ] as const)("%j gives the finding %s", async ([hostConfig, finding, code]) => {
    const diagnosis = await diagnose(hostConfig);
    expect(diagnosis.findings.map((each) => each.code)).toEqual(finding ? [finding] : []);
    expect(diagnosis.code).toBe(code);
  });

  test("warns of webhooks and heartbeats beside autoApprove, and names the setting that closes each", async () => {
    const unattended = { config: { autoApprove: ["*", "!board_send"] } };
    const { findings } = await diagnose({ hooks: { enabled: true } }, unattended);
    expect(findings.map(({ message }) => message)).toEqual([
      expect.stringContaining("Set hooks.enabled to false"),
      expect.stringContaining('Set agents.defaults.heartbeat.every to "0m"'),
    ]);
    expect((await diagnose({ agents: { defaults: { heartbeat: { every: "0m" } } } }, unattended)).findings).toEqual([]);
  });

  test("notices the vendor's plugin, a rule that covers nothing, and a damaged state file", async () => {
    const { findings } = await diagnose({}, { config: { autoApprove: ["bord_*"] } }, (board) => {
      install(board, { id: "board" });
      mkdirSync(join(board.errands.folder, "errands"));
      writeFileSync(join(board.errands.folder, "errands", "state.db"), "junk".repeat(999));
    });
    expect(findings.map(({ code }) => code)).toEqual([
      "state_file",
      "duplicate_plugin",
      "heartbeats_unattended",
      "idle_rule",
    ]);
    expect(findings[1].message).toMatch(/vendor's Board plugin.*plugins uninstall board/);
  });
});

test("activity prints the journal", async () => {
  const { errands } = await setUpBoard({ config: { autoApprove: ["*"] } });
  errands.clock.set("2027-03-01T09:30Z");
  for (const text of ["one", "two"]) await errands.call("board_send", { to: "ana", text });
  expect((await errands.command("activity", { limit: "1" })).output).toBe(
    "#2 2027-03-01 09:30 · done · board_send · allowed by the rule autoApprove:* · can be undone\n" +
      "  Post a note: To: ana; Text: “two”\n  → Posted.\nThere are older ones: raise --limit.",
  );
  expect(JSON.parse((await errands.command("activity", { json: true })).output)).toHaveLength(2);
  expect((await errands.command("activity", { limit: "x" })).code).toBe(1);
});
