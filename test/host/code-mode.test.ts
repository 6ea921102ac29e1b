import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { CHATS } from "../stand-ins/beeper/index.ts";
import { SCREEN } from "../stand-ins/cloudphone.ts";
import { testEveryTool } from "./every-tool.ts";
import type { Approver } from "./gateway.ts";
import { ROOT } from "./home.ts";
import { cell } from "./model.ts";

/** Short of the host's 10 s, so that a slow answer takes several waits and little time. */
const CELL_MS = 3000;

const onStage = testEveryTool("Code Mode", (config, env) => {
  config.plugins.entries.errands.config.autoApprove = ["beeper_focus_app", "quire_add_comment"];
  config.agents.entries.hasty = { tools: { codeMode: { enabled: true, timeoutMs: CELL_MS } } };
  config.agents.entries.mute = { tools: { deny: ["beeper_send_*"] } };
  const workspace = join(env.HOME, "boxed");
  config.agents.entries.boxed = { workspace, sandbox: { mode: "all", workspaceAccess: "rw" } };
  config.tools.sandbox = { tools: { alsoAllow: ["errands"] } };
  mkdirSync(workspace);
  symlinkSync(join(ROOT, "test/stand-ins/docker.sh"), join(workspace, "docker"));
  env.PATH = `${workspace}:${env.PATH}`;
});

const run = (code: string, answer: Approver = "allow", agent = "main") =>
  onStage().gateway.ask({ request: `Run this (${crypto.randomUUID()}).`, steps: [cell(code)] }, answer, { agent });
const send = (text: string, more = {}) =>
  `beeper_send_message(${JSON.stringify({ chatID: CHATS.launch, text, ...more })})`;
const sent = (text: string) =>
  onStage()
    .worlds.get("beeper")
    .server.writes()
    .filter(({ json }) => json?.text === text);

test("one cell finds the overdue tasks and moves them, by fields that the host's index shows", async () => {
  const { gateway, errands } = onStage();
  await errands.call("quire_create_task", {
    project: "boat_shed",
    name: "Bail out",
    due: "2020-01-01",
    assignee: ["me"],
  });
  const { prompts, reply } = await run(`
    const { items } = await quire_list_my_tasks({ overdue: true });
    return await quire_update_tasks({ tasks: items.map(({ task }) => task), due: "2099-01-01" });`);
  expect(gateway.model.prompt).toMatch(
    /- quire_list_my_tasks \{[^\\]*(\\"[^\\]*)* -> \{[^\\]*items\?: Array<\{[^\\]*task\?/,
  );
  expect([prompts.length, reply.details.status]).toEqual([1, "completed"]);
  expect((await errands.call("quire_list_my_tasks", { overdue: true })).details.count).toBe(0);
});

test("a closed output schema also lets a question and a failure through", async () => {
  const { reply } = await run(`
    return { answers: [await quire_list_my_tasks({ project: "nowhere" }), await quire_list_my_tasks({ cursor: "x" })] };`);
  expect(reply.details.answers.map(({ status }) => status)).toEqual(["needs_input", "failed"]);
});

test("a screenshot reaches the model", async () => {
  const { gateway } = onStage();
  await gateway.call("cloudphone_get_device_screenshot_url");
  expect(gateway.model.prompt).toContain(`data:image/png;base64,${SCREEN.toString("base64")}`);
});

test("a prompt that outlasts the cell's time tells the model to wait, and then completes", async () => {
  const { model } = onStage().gateway;
  model.waits = [];
  const slowly = async () => {
    while (model.waits.length < 2) await sleep(50);
    return "allow" as const;
  };
  const { reply } = await run(`return await ${send("After a while")};`, slowly, "hasty");
  expect(model.waits).toEqual(model.waits.map(() => expect.stringContaining("Call wait with this runId")));
  expect([reply.details.status, sent("After a while").length]).toEqual(["completed", 1]);
});

describe("what a cell drops still reaches the model", () => {
  test("a write, when the code then fails", async () => {
    const { reply } = await run(`await ${send("Before the fault")}; throw new Error("A slip");`);
    expect(reply.raw).toMatch(/A slip[^]*\n- beeper_send_message: Message #\d+ to "Launch team"/);
  });

  test("a list that was cut, unless the code fetched the rest", async () => {
    const first = `const page = await quire_list_my_tasks({ limit: 2 });`;
    expect((await run(`${first} return page.items.length;`)).reply.raw).toContain("repeat the call with cursor");
    const rest = `return (await quire_list_my_tasks({ cursor: page.cursor })).items.length;`;
    expect((await run(`${first} ${rest}`)).reply.raw).not.toContain("repeat the call with cursor");
  });
});

describe("under autoApprove, a loop in a cell", () => {
  const comment = (task: string) => `(text) => quire_add_comment({ task: "${task}", text }).catch(() => ({}))`;
  const posted = async (task: string) => (await onStage().errands.call("quire_list_task_comments", { task })).text;

  test("writes different things to one place, and the same thing only once", async () => {
    const task = "boat_shed/#43";
    const { prompts } = await run(
      `
      const post = ${comment(task)};
      for (const text of ["Loop one", "Loop two", "loop  ONE"]) await post(text);
      await Promise.all([post("Loop three"), post("Loop three")]);`,
      "deny",
    );
    expect(prompts[0].description).toContain("already went through");
    expect((await posted(task)).match(/loop \s*\w+/gi)?.filter((text) => text !== "Loop three")).toEqual([
      "Loop one",
      "Loop two",
    ]);
    expect(((await posted(task)).match(/Loop three/g) ?? []).length).toBeLessThanOrEqual(1);
  });

  test("cannot reword its way past a lost reply, or hide it", async () => {
    const { server } = onStage().worlds.get("beeper");
    const before = server.writes().length;
    server.inject({ on: "write", times: 1, answer: { status: 500, json: {} } });
    const { prompts, reply } = await run(
      `
      for (const draftText of ["One", "Uno", "Ett"]) await beeper_focus_app({ chatID: "${CHATS.launch}", draftText }).catch(() => {});
      return "All done";`,
      "deny",
    );
    expect([prompts.length, server.writes().length - before]).toEqual([2, 1]);
    expect(reply.raw).toContain("- beeper_focus_app: The outcome is unknown");
  });
});

test("a sandboxed agent's /workspace is its workspace, in what it gives and what it is told", async () => {
  const { gateway, worlds } = onStage();
  writeFileSync(join(gateway.home.folder, "boxed", "plan.pdf"), "%PDF-1.7");
  const sending = await run(`return await ${send("The plan", { file: "/workspace/plan.pdf" })};`, "allow", "boxed");
  expect(sending.reply.details.status, sending.reply.raw).toBe("completed");
  const args = { database_id: worlds.get("notion").tasks.id, file: "/workspace/tasks.csv" };
  const saving = await run(`return await notion_export_database(${JSON.stringify(args)});`, "allow", "boxed");
  expect(saving.reply.details.file).toBe("/workspace/tasks.csv");
});

test("a tool that the host denies an agent stays denied in its groups, and no other does", async () => {
  const archive = { tool: "beeper_archive_chat", args: { chatID: CHATS.bob } };
  const group = (steps: object[]) => `return await errands_do(${JSON.stringify({ steps })});`;
  const refused = await run(
    group([archive, { tool: "beeper_send_message", args: { chatID: CHATS.launch, text: "Denied" } }]),
    "allow",
    "mute",
  );
  expect([refused.prompts, refused.reply.details.reason, sent("Denied")]).toEqual([[], "host_policy", []]);
  expect(refused.reply.text).toContain("agents.entries.mute.tools.deny");
  expect((await run(group([archive]), "deny", "mute")).prompts).toHaveLength(1);
});
