import { copyFileSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { describe, expect, test } from "vitest";
import { coreSchema } from "../../plugins/core/state/schema.ts";
import { CHATS } from "../stand-ins/beeper/index.ts";
import { setUp } from "../support/fixture.ts";
import { loadKits } from "../support/kit.ts";
import { RELEASES } from "./releases.ts";
import { inputsOf, resultFields } from "./surface.ts";

const kits = await loadKits({ all: true });
const kitOf = (id: string) => kits.find(({ service }) => service.id === id)!;

/** What `now` no longer accepts of all that `then` did. */
function narrowings(then, now, path: string): string[] {
  if (!now) return [`${path} is gone`];
  const broken = [
    then.type !== now.type && "type",
    now.enum && !then.enum?.every((value) => now.enum.includes(value)) && "enum",
    JSON.stringify(then.default) !== JSON.stringify(now.default) && "default",
    ...["maximum", "maxLength", "maxItems"].map((key) => (now[key] ?? Infinity) < (then[key] ?? Infinity) && key),
    ...["minimum", "minItems"].map((key) => (now[key] ?? -Infinity) > (then[key] ?? -Infinity) && key),
  ];
  const inner = then.items ? narrowings(then.items, now.items, `${path}[]`) : [];
  return [...broken.filter(Boolean).map((key) => `${path}: ${key}`), ...inner];
}

const allNarrowings = (then, now) => Object.keys(then).flatMap((name) => narrowings(then[name], now[name], name));

test("a narrower argument is noticed", () => {
  const then = { a: { type: "integer", maximum: 9 }, b: { type: "string" }, c: { type: "string" } };
  const now = { a: { type: "integer", maximum: 8 }, b: { type: "string", enum: ["x"] } };
  expect(allNarrowings(then, now)).toEqual(["a: maximum", "b: enum", "c is gone"]);
});

const pinned = (name: string) =>
  RELEASES.flatMap(({ format, folder }) =>
    Object.entries<any>(JSON.parse(readFileSync(join(folder, name), "utf8"))).map(
      (entry) => [format, ...entry] as const,
    ),
  );

test.for(pinned("migrations.json"))("release %s's migrations of %s are unchanged", ([, owner, text]) => {
  const current = owner === "core" ? coreSchema.migrations : kitOf(owner).service.migrations!;
  expect(current.slice(0, text.length)).toEqual(text);
});

const fieldsSeen = new Map<string, string[]>();

/** A tool is called once, however many releases had it. */
async function fieldsOf(kit, tool: string) {
  if (!fieldsSeen.has(tool)) {
    const { world, errands } = await setUp(kit);
    if (tool === "errands_activity") await errands.call("beeper_archive_chat", { chatID: CHATS.alice });
    fieldsSeen.set(tool, await resultFields(kit.service, tool, kit.reads[tool] ?? kit.writes[tool], world, errands));
  }
  return fieldsSeen.get(tool)!;
}

describe.for(pinned("interface.json"))("release %s's interface of %s", ([, id, then]) => {
  const kit = kitOf(id);
  const now = inputsOf(kit.service);

  test("keeps its settings and commands", () => {
    expect(allNarrowings(then.settings, now.settings)).toEqual([]);
    for (const [name, flags] of Object.entries<any>(then.commands)) {
      expect(now.commands[name]).toEqual(expect.arrayContaining(flags));
    }
  });

  test.for(Object.entries<any>(then.tools))("keeps the arguments and result fields of %s", async ([tool, was]) => {
    expect(allNarrowings(was.arguments, now.tools[tool].arguments)).toEqual([]);
    expect(was.required).toEqual(expect.arrayContaining(now.tools[tool].required));
    const fields = await fieldsOf(kit, tool);
    expect(was.result.filter((field) => !fields.includes(field))).toEqual([]);
  });
});

/** A row of an earlier format, under today's names. */
function asStoredToday({ footprint, challenged_at, ...row }: any) {
  if (footprint !== undefined) Object.assign(row, { digests: footprint, guarded_since: challenged_at });
  if (row.status === "completed" && row.outcome?.includes("It had not ended when last seen.")) row.status = "running";
  // Its approved plan is shown to run, below.
  if (row.verdict) row.verdict = expect.stringContaining(JSON.parse(row.verdict).proposal.intent.fingerprint);
  return row;
}

describe.for(RELEASES)("release $format's state file", ({ folder, soonAfter }) => {
  async function open(id: string, config = {}) {
    const scene = await setUp(kitOf(id), { config });
    const path = join(scene.errands.folder, "errands", "state.db");
    mkdirSync(join(path, ".."));
    copyFileSync(join(folder, "state.db"), path);
    scene.errands.clock.set(soonAfter);
    return { ...scene, path };
  }

  test("has something in every table, and keeps every value through the migrations", async () => {
    const { errands, path } = await open("overview");
    using database = new DatabaseSync(path);
    const tables = database.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all();
    const names = tables.map(({ name }) => String(name)).filter((name) => !/^(sqlite_|schema_versions)/.test(name));
    const contents = () =>
      names.map((name) =>
        database
          .prepare(`SELECT * FROM ${name}`)
          .all()
          .map((row) => ({ ...row })),
      );
    const before = contents();
    expect(before.filter((rows) => rows.length === 0)).toEqual([]);
    errands.installation.coreStore.get("SELECT 1");
    for (const { service } of kits) errands.context(service).store.get("SELECT 1");
    expect(contents()).toMatchObject(before.map((rows) => rows.map(asStoredToday)));
  });

  test("its write in doubt is listed, still needs a person, and can be settled", async () => {
    const { errands } = await open("overview", { autoApprove: ["beeper_*"] });
    expect((await errands.call("errands_activity", { unknown_only: true })).text).toContain("See you at 7");
    const retry = await errands.call(
      "beeper_send_message",
      { chatID: CHATS.alice, text: "At 7" },
      { approval: "deny" },
    );
    expect(retry.prompt?.description).toContain("may have gone through");
    await errands.call("errands_settle_write", { journal_id: 1, happened: false });
    expect(errands.installation.journal.get(1)).toMatchObject({ status: "failed", settledBy: "person" });
  });

  test("its writes are listed as not undoable, and an undo says why", async () => {
    const { errands } = await open("overview");
    const { text } = await errands.call("errands_activity");
    expect([text.includes("cannot be undone"), text.includes("can be undone")]).toEqual([true, false]);
    expect((await errands.call("errands_undo", { journal_id: 1 })).text).toContain("An earlier release");
  });

  test("its approved plan runs once", async () => {
    const { errands, world } = await open("beeper");
    const call = { id: "released-call", tool: "beeper_archive_chat", args: { chatID: CHATS.alice } };
    const run = async () => (await errands.runtime.execute({ ...call, sender: { isOwner: true } })).details.status;
    expect(await run()).toBe("completed");
    await run();
    expect(world.changes).toHaveLength(1);
  });

  test("its stopped batch resumes with the row that was left", async () => {
    const { errands, world } = await open("notion");
    const { details, text } = await errands.call("notion_resume_batch", { run_id: 1 });
    expect(details.status, text).toBe("completed");
    expect([world.titled("Buy sandpaper").length, world.titled("Sand the hull").length]).toEqual([0, 1]);
  });

  test("its call is listed and its plan can be placed", async () => {
    const { errands, world } = await open("callmycall");
    expect((await errands.call("callmycall_list_calls")).text).toMatch(/Book a table[^]*P1/);
    await errands.call("callmycall_start_call", { plan: "P1" });
    expect(JSON.stringify(world.calls)).toContain("move Sam's check-up");
  });

  test("its device lock holds until it is released", async () => {
    const { errands } = await open("cloudphone");
    const { prompt, details } = await errands.call("cloudphone_release_device");
    expect(prompt?.description).toContain("731");
    expect(details.status).toBe("completed");
  });

  test("its Beeper notes are shown", async () => {
    const { errands } = await open("beeper");
    expect((await errands.call("beeper_catch_up")).text).toContain("Ask about the projector");
    expect((await errands.call("beeper_threads", { chatID: CHATS.launch })).text).toContain("Press kit");
  });
});
