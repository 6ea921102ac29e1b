import { execFile } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { SEED, setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const task = "boat_shed/#41";

describe("text", () => {
  test("the stand-in has the real CLI's traps", async () => {
    const { world, errands } = await setUp(kit);
    const run = (...args: string[]) => promisify(execFile)(world.settings.command, ["--json", ...args]);
    const file = join(errands.folder, "diary.txt");
    writeFileSync(file, "Dear diary");
    expect((await run("task", "create", "--name", "-v", "--", "boat_shed")).stdout).toBe("1.1.5\n");
    expect((await run("task", "create", "--name", "-q fix", "--", "boat_shed")).stdout).toContain('"name":"- fix"');
    expect((await run("comment", "add", `--text=@${file}`, "--", task)).stdout).toContain("Dear diary");
    expect((await run("task", "update", "--custom-field=name=Gone", "--", task)).stdout).toContain('"name":"Gone"');
    await expect(run("task", "update", "--due=null", "--", task)).rejects.toThrow("Invalid due");
  });

  test("any name, description and comment arrives unchanged, and no file is read", async () => {
    const { world, errands } = await setUp(kit);
    const file = join(errands.folder, "diary.txt");
    writeFileSync(file, "Dear diary");
    const examples = ["-v", "--json", "-", `@${file}`, ` a="b"\r\n'$(c)' \\ 👩‍🔧\n`].map((text): [string] => [text]);
    const texts = fc.string({ unit: "grapheme", minLength: 1 }).filter((text) => text.trim() !== "");
    await fc.assert(
      fc.asyncProperty(texts, async (text) => {
        const created = await errands.call("quire_create_task", {
          project: "boat_shed",
          name: text,
          description: text,
        });
        const posted = await errands.call("quire_add_comment", { task: created.details.task, text });
        expect(world.tasks.at(-1)).toMatchObject({ name: text, description: text, comments: [{ text }] });
        expect([created.details.dropped, posted.details.dropped]).toEqual([undefined, undefined]);
      }),
      { seed: SEED, examples, numRuns: examples.length + 2 },
    );
  });

  test("a search for -v is a search", async () => {
    const { world, errands } = await setUp(kit);
    world.addTask(world.shed, "Document the -v switch");
    expect((await errands.call("quire_search_tasks", { project: "boat_shed", query: "-v" })).details.count).toBe(1);
  });
});

describe("running the CLI", () => {
  test("a missing program hides the tools, and says how to get it", async () => {
    const { errands } = await setUp(kit, { settings: { command: "quire" } });
    expect(errands.offered()).toEqual(["errands_status"]);
    expect((await errands.call("quire_whoami")).text).toContain("npm i -g @quire-io/quire-cli");
  });

  test("it gets the profile and its own variables, and no other service's key", async () => {
    const env = { QUIRE_CONFIG_HOME: "/nowhere", NOTION_TOKEN: "not-for-quire" };
    const { world, errands } = await setUp(kit, { settings: { profile: "work" }, env });
    expect(await kit.service.probe!(errands.context(kit.service))).toBe(
      "logged in as Mara Lind, 1 organization, CLI 1.1.5",
    );
    const [{ argv, variables }] = world.runs();
    expect(argv).toEqual(["--json", "--profile=work", "whoami"]);
    expect(variables).toContain("QUIRE_CONFIG_HOME");
    expect(variables).not.toContain("NOTION_TOKEN");
  });

  test("a profile cannot be a path", async () => {
    const { errands } = await setUp(kit, { settings: { profile: "../other" } });
    expect((await errands.call("quire_whoami")).details.error.code).toBe("misconfigured");
  });

  test("a profile that is logged out names its own login command", async () => {
    const { errands } = await setUp(kit, { settings: { profile: "home" } });
    expect((await errands.call("quire_whoami")).text).toContain('"quire --profile=home login"');
  });

  test.for([
    [{ status: 401, json: {} }, '"quire login"'],
    [{ status: 429, json: {}, headers: { "retry-after": "600" } }, "Wait 10 min."],
  ] as const)("%j names the fix, and is not tried again", async ([answer, fix]) => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ answer });
    expect((await errands.call("quire_list_projects")).text).toContain(fix);
    expect(world.runs()).toHaveLength(1);
  });

  test.for([
    { status: 429, json: {}, headers: { "retry-after": "5" } },
    { status: 503, json: {} },
  ])("a read gets over one %j", async (answer) => {
    const { world, errands } = await setUp(kit);
    world.server.inject({ times: 1, answer: answer as never });
    expect((await errands.call("quire_list_projects")).details.count).toBe(2);
  });

  test("not found names a tool of ours", async () => {
    const { errands } = await setUp(kit);
    for (const missing of ["boat_shed/#999", "-".repeat(24)]) {
      const { text, details } = await errands.call("quire_get_task", { task: missing });
      expect(details.error.code).toBe("not_found");
      expect(text).toContain("quire_search_tasks");
      expect(text).not.toContain("get_task_by_id");
    }
  });
});
