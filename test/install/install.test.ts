import { cpSync, existsSync, globSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import host from "../../node_modules/openclaw/package.json" with { type: "json" };
import project from "../../package.json" with { type: "json" };
import { bundle } from "../../plugins/index.ts";
import { startGateway } from "../host/gateway.ts";
import { createHome, type Home, ROOT } from "../host/home.ts";
import { kit as kungfuKit } from "../kungfu-finance/kit.ts";
import { RELEASES } from "../release/releases.ts";
import { startCloudPhone } from "../stand-ins/cloudphone.ts";
import type { NotionWorld } from "../stand-ins/notion/index.ts";
import { loadKits, startWorlds } from "../support/kit.ts";

const LARGE_LIBRARIES = [
  "@beeper/desktop-api",
  "@notionhq/client",
  "csv-parse",
  "execa",
  "fflate",
  "htmlparser2",
  "libphonenumber-js",
  "markdown-it",
];

const build = createHome();
const repository = join(build.folder, "repository");
const tarball = (id = "") => globSync(join(build.folder, `openclaw-errands-${id && `${id}-`}[0-9]*.tgz`))[0];
const inTarball = async (path: string, file: string) => (await execa("tar", ["-xOf", path, `package/${file}`])).stdout;

// The working tree is committed to a repository of its own, so the tests see changes that are not committed yet.
beforeAll(async () => {
  const { stdout } = await execa("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    cwd: ROOT,
  });
  const files = stdout.split("\0").filter((file) => file && existsSync(join(ROOT, file)));
  for (const file of files) cpSync(join(ROOT, file), join(repository, file));
  const run = execa({ cwd: repository, env: build.env, extendEnv: false });
  await run`git init -q`;
  await run`git add .`;
  await run`git -c user.name=test -c user.email=test@example.com commit -qm test`;
  symlinkSync(join(ROOT, "node_modules"), join(repository, "node_modules"));
  await run`npm run pack -- ${build.folder}`;
});
afterAll(() => build.remove());

async function succeed(home: Home, ...args: string[]) {
  const { exitCode, stdout, all } = await home.openclaw(...args);
  expect(exitCode, all).toBe(0);
  return stdout;
}

const install = (home: Home, source: string) =>
  succeed(home, "plugins", "install", source, "--force", "--accept-capabilities");

function newHome() {
  const home = createHome();
  onTestFinished(() => home.remove());
  return home;
}

/** Adds to what the installs wrote in `openclaw.json`. */
function configured(home: Home, configs: Record<string, object>) {
  const config = JSON.parse(readFileSync(home.configPath, "utf8"));
  for (const [id, settings] of Object.entries(configs)) config.plugins.entries[id].config = settings;
  return config;
}

/** Builds the bundle's tarball from the last release's own commit. */
async function packLastRelease(home: Home) {
  const source = join(home.folder, "release");
  mkdirSync(source);
  await execa({ cwd: ROOT })`git archive ${RELEASES.at(-1)!.commit}`.pipe`tar -x -C ${source}`;
  // From its own lockfile, since it used libraries that today's does not.
  await execa({ cwd: source, env: home.env, extendEnv: false })`npm ci --ignore-scripts --no-audit --no-fund`;
  await execa({ cwd: source, env: home.env, extendEnv: false })`npm run pack -- ${source}`;
  return globSync(join(source, "openclaw-errands-[0-9]*.tgz"))[0];
}

async function skillStates(home: Home) {
  const { skills } = JSON.parse(await succeed(home, "skills", "list", "--json"));
  return bundle.services.map(({ skill }) => skills.find(({ name }) => name === skill)?.eligible);
}

describe("the tarballs", () => {
  test("the bundle's carries compiled JavaScript, no source, tests or dependencies, and leaves the checkout as it was", async () => {
    const files = (await execa("tar", ["-tf", tarball()])).stdout.split("\n");
    expect(files).toEqual(expect.arrayContaining(["package/index.js", "package/assets/icon.png"]));
    expect(files.filter((file) => /\.ts$|\/test\//.test(file))).toEqual([]);
    const { dependencies, engines, openclaw } = JSON.parse(await inTarball(tarball(), "package.json"));
    expect([dependencies, engines.node]).toEqual([undefined, host.engines.node]);
    expect(openclaw.build).toEqual({ openclawVersion: host.version, pluginSdkVersion: host.version });
    const { stdout: changes } = await execa("git", ["status", "--short", "--ignored"], { cwd: repository });
    expect(changes.split("\n").filter((line) => !line.includes("node_modules"))).toEqual([]);
  });

  test("every part that is loaded on first use does load", async () => {
    await execa("tar", ["-xzf", tarball(), "-C", build.folder]);
    const chunks = globSync(join(build.folder, "package/chunks/*.js"));
    expect(chunks.length).toBeGreaterThan(5);
    const script = "for (const path of process.argv.slice(1)) await import(path);";
    await execa(process.execPath, ["--input-type=module", "-e", script, ...chunks]);
  });

  test("a plain npm pack holds the same source as a git install", async () => {
    const { stdout } = await execa("npm", ["pack", "--dry-run", "--json"], { cwd: repository });
    const sources = globSync(["index.js", "openclaw.plugin.json", "plugins/**/*.ts", "skills/*/*"], {
      cwd: repository,
    });
    expect(JSON.parse(stdout)[0].files.map(({ path }) => path)).toEqual(expect.arrayContaining(sources));
  });

  test.for([
    ["cloudphone", []],
    ["kungfu-finance", []],
    ["callmycall", ["libphonenumber-js"]],
    ["quire", ["execa"]],
    ["google-messages", ["execa"]],
    ["beeper", ["htmlparser2", "libphonenumber-js"]],
    ["notion", ["csv-parse", "execa", "fflate", "htmlparser2", "markdown-it"]],
  ] as const)(
    "%s has its own id, tools and playbook, and of the large libraries only %j",
    async ([id, dependencies]) => {
      const service = bundle.services.find((each) => each.id === id)!;
      const manifest = JSON.parse(await inTarball(tarball(id), "openclaw.plugin.json"));
      expect(manifest).toMatchObject({ id, skills: [`./skills/${service.skill}`] });
      const verbs = id === "google-messages" ? ["status"] : ["status", "do", "undo"];
      const own = verbs.map((verb) => `errands_${verb}_${id.replaceAll("-", "_")}`);
      expect(manifest.contracts.tools).toEqual([...own, ...service.tools.map(({ name }) => name)]);
      expect(await inTarball(tarball(id), `skills/${service.skill}/SKILL.md`)).toContain(
        `plugins.entries.${id}.enabled`,
      );
      const licences = await inTarball(tarball(id), "third-party-licences.txt");
      expect(LARGE_LIBRARIES.filter((name) => licences.includes(`== ${name} `))).toEqual(dependencies);
    },
  );
});

describe("outside the checkout", () => {
  test.for(["git", "npm-pack"])("an install from %s gives working tools and listed skills", async (kind) => {
    const [home, kits] = [newHome(), await loadKits()];
    const { worlds, sections, stop } = await startWorlds(kits, home.folder);
    onTestFinished(stop);
    await install(home, kind === "git" ? `git:${pathToFileURL(repository).href}` : `npm-pack:${tarball()}`);
    const gateway = await startGateway(home, configured(home, { errands: sections }));
    onTestFinished(gateway.stop);

    // Between them, these load every library that is imported on first use.
    const parent = (worlds.get("notion") as NotionWorld).home.id;
    const page = { action: "page.create", parent, title: "Notes", markdown: "# Hello" };
    const more = [
      { tool: "notion_batch", args: { operations: [page], dry_run: true } },
      { tool: "errands_activity", args: { since: "昨天" } },
    ];
    for (const errand of [...kits.flatMap(({ errands }) => errands), { request: "And the rest.", steps: more }]) {
      const { replies } = await gateway.ask(errand);
      for (const { details, text } of replies) expect(details.status, text).toMatch(/^(completed|running|done)$/);
    }
    expect(await skillStates(home)).toEqual(bundle.services.map(() => true));
    expect(await succeed(home, "errands", "doctor")).toContain("CloudPhone: ready · 1 device online");
    expect(await succeed(home, "plugins", "doctor")).not.toMatch(/errands/i);
    const { findings } = JSON.parse((await home.openclaw("security", "audit", "--deep", "--json")).stdout);
    expect(findings.filter((finding) => /\berrands\b(?!-host)/i.test(JSON.stringify(finding)))).toEqual([]);
  });

  test("today's package goes over the last release, and keeps its settings and state", async () => {
    const [home, phone] = [newHome(), await startCloudPhone()];
    onTestFinished(phone.stop);
    await install(home, `npm-pack:${await packLastRelease(home)}`);
    const settings = { autoApprove: ["cloudphone_execute"], timeZone: "Asia/Tokyo", cloudphone: phone.settings };
    const before = await startGateway(home, configured(home, { errands: settings }));
    onTestFinished(before.stop);
    phone.server.inject({ on: "write", times: 1, afterEffect: true, answer: "drop" });
    const lost = await before.call("cloudphone_execute", { instruction: "Order a taxi" });
    expect([lost.prompts, lost.reply.details.status]).toEqual([[], "unknown"]);
    await before.stop();

    const installed = async () => JSON.parse(await succeed(home, "plugins", "inspect", "errands", "--json")).plugin;
    expect((await installed()).version).not.toBe(project.version);
    await install(home, `npm-pack:${tarball()}`);
    expect((await installed()).version).toBe(project.version);
    const config = configured(home, {});
    expect(config.plugins.entries.errands).toMatchObject({ enabled: true, config: settings });

    const after = await startGateway(home, config);
    onTestFinished(after.stop);
    expect((await after.call("errands_activity")).reply.text).toMatch(/Asia\/Tokyo[^]*OUTCOME UNKNOWN[^]*Order a taxi/);
    const retry = await after.call("cloudphone_execute", { instruction: "Book me a cab" }, "deny");
    expect(retry.prompts[0].description).toContain("may have gone through");
    expect(phone.tasks).toHaveLength(1);
  });

  test("every playbook installs alone, and is not eligible until the plugin is there", async () => {
    const home = newHome();
    home.writeConfig({ agents: { defaults: { workspace: home.workspace } } });
    for (const { skill } of bundle.services)
      await succeed(home, "skills", "install", join(repository, "skills", skill));
    expect(await skillStates(home)).toEqual(bundle.services.map(() => false));
    expect(await succeed(home, "skills", "check")).toContain("plugins.entries.errands.enabled");
  });

  test("two services installed alone share the state file, and stand down beside the bundle", async () => {
    const [home, phone, kungfu] = [newHome(), await startCloudPhone(), await kungfuKit.start(build.folder)];
    for (const { stop } of [phone, kungfu]) onTestFinished(stop);
    for (const id of ["cloudphone", "kungfu-finance"]) await install(home, `npm-pack:${tarball(id)}`);
    const vendorSettings = { apikey: phone.settings.apiKey, baseUrl: phone.settings.baseUrl, timeout: 20_000 };
    const config = configured(home, { cloudphone: vendorSettings, "kungfu-finance": kungfu.settings });

    const alone = await startGateway(home, config);
    onTestFinished(alone.stop);
    const shares = await kungfuKit.writes.kungfu_add_instruments.args(kungfu, undefined as any);
    const turns = [
      await alone.call("cloudphone_create_share_link"),
      await alone.call("kungfu_add_instruments", shares),
    ];
    expect(turns.map(({ prompts }) => prompts.length)).toEqual([1, 1]);
    await alone.stop();
    const journal = JSON.parse(await succeed(home, "errands-cloudphone", "activity", "--json"));
    expect(journal).toMatchObject([
      { tool: "kungfu_add_instruments", status: "completed" },
      { tool: "cloudphone_create_share_link", status: "completed" },
    ]);

    await install(home, `npm-pack:${tarball()}`);
    const together = await startGateway(home, configured(home, { errands: {} }));
    onTestFinished(together.stop);
    const { prompts } = await together.call("cloudphone_execute", { instruction: "Turn on dark mode" });
    expect([prompts.length, phone.tasks.length]).toEqual([1, 1]);
    expect((await together.invoke("errands_status_cloudphone")).text).toContain("The Errands bundle is installed too");
    expect(together.output()).not.toMatch(/name conflict/i);
    expect((await home.openclaw("errands", "doctor")).stdout).toContain("The separate CloudPhone package is installed");
  });
});
