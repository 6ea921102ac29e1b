import { existsSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { WINDOW } from "../../plugins/google-messages/client/fallback.ts";
import { ALICE, BOB } from "../stand-ins/google-messages/index.ts";
import type { Fault } from "../stand-ins/server.ts";
import { kit } from "./kit.ts";
import { allPages, idsIn, NOON, open } from "./support.ts";

const DINNER = ["Dinner at 7 on Friday?"];

describe("choosing gmcli", () => {
  test.for([
    ["a renamed column", "ALTER TABLE contacts RENAME COLUMN contact_id TO book_id"],
    ["another tokenizer", "DROP TABLE messages_fts; CREATE VIRTUAL TABLE messages_fts USING fts5(message_id, body)"],
  ])("%s sends the call to gmcli, and the reply says so", async ([, change]) => {
    const { world, errands } = await open();
    world.database.exec(change);
    const { text, details } = await errands.call("gmessages_doctor");
    expect(details).toMatchObject({ backend: "cli", messages: 13 });
    expect(text).toContain("Read through gmcli");
  });

  test.for([
    [`"'trigram'"`, "sqlite"],
    ["'trigram case_sensitive 0'", "sqlite"],
    ["trigram -- substrings\n", "sqlite"],
    ["'trigram case_sensitive 1'", "cli"],
  ])("an index declared with tokenize=%j is read through %s", async ([tokenizer, backend]) => {
    const { world, errands } = await open();
    const index = `CREATE VIRTUAL TABLE messages_fts USING fts5(message_id UNINDEXED, body, tokenize=${tokenizer})`;
    world.database.exec(`DROP TABLE messages_fts; ${index}`);
    expect((await errands.call("gmessages_doctor")).details.backend).toBe(backend);
  });

  test("unfamiliar tables with no gmcli name the setting", async () => {
    const { world, errands } = await open({ settings: { command: "gmcli" } });
    world.database.exec("DROP TABLE sync_state");
    const { text, details } = await errands.call("gmessages_list_chats");
    expect(details.error.code).toBe("archive_unrecognised");
    expect(text).toContain("googleMessages.command");
  });

  test("it is not offered without the program", async () => {
    const { errands } = await open({ backend: "cli", settings: { command: "gmcli" } });
    expect(errands.offered()).toEqual(["errands_status"]);
  });

  test("it is never run on a missing archive, which it would create", async () => {
    const { world, errands } = await open({ backend: "cli" });
    world.close();
    rmSync(world.store, { recursive: true });
    expect((await errands.call("gmessages_list_chats")).text).toContain("There is no archive");
    expect([world.runs(), existsSync(world.store)]).toEqual([[], false]);
  });
});

test("every run is a read verb under --json --read-only, and typed text never becomes a flag or a verb", async () => {
  const { world, errands } = await open({ backend: "cli" });
  for (const [tool, example] of Object.entries(kit.reads)) await errands.call(tool, await example.args(world, errands));
  await errands.call("gmessages_search", { query: "--store send text", mode: "fts" });
  await errands.call("gmessages_get_message", { message_id: "--read-only=false" });
  expect(world.server.writes()).toEqual([]);
  for (const run of world.runs()) expect(run.slice(0, 3)).toEqual(["--json", "--read-only", `--store=${world.store}`]);
  const operands = world.runs().flatMap((run) => (run.includes("--") ? run.slice(run.indexOf("--") + 1) : []));
  expect(operands).toEqual(expect.arrayContaining(["--store send text", "--read-only=false"]));
});

describe("gmcli's variations", () => {
  test.for([{ nullLists: true }, { wrapsResults: true }, { healthStatus: "unknown" }])(
    "%j is read",
    async (switches) => {
      const { world, search } = await open({ backend: "cli" });
      Object.assign(world.switches, switches);
      expect(await search("dinner")).toEqual(DINNER);
      expect(await search("zebra")).toEqual([]);
    },
  );

  test("a bad expression is told apart whatever the driver's words", async () => {
    const { world, errands } = await open({ backend: "cli" });
    world.switches.driverPrefix = "sqlite3: ";
    const { details } = await errands.call("gmessages_search", { query: "check-out", mode: "fts" });
    expect(details.error.code).toBe("invalid_input");
  });

  test("a release that refuses -- is reported in its own words", async () => {
    const { world, errands } = await open({ backend: "cli" });
    world.switches.knowsDoubleDash = false;
    expect((await errands.call("gmessages_search", { query: "dinner" })).text).toContain('"unknown flag: --"');
  });
});

describe("weaker filters", () => {
  test("a search that gmcli cannot narrow says how far it looked, and its cursor goes on from there", async () => {
    const { world, errands } = await open({ backend: "cli", samples: false });
    const count = WINDOW + 500;
    const bodyOf = (n: number) => (n % 400 === 0 || Math.abs(n - 500) < 3 ? "ok" : "filler");
    const rows = Array.from({ length: count }, (_, n) => ({
      chat: "7",
      body: bodyOf(n),
      at: NOON + Math.floor(n / 7) * 300,
    }));
    const ids = world.addMessages(rows).filter((_, n) => bodyOf(n) === "ok");
    const pages = await allPages(errands, "gmessages_search", { query: "ok" });
    expect(pages[0].text).toContain(`Only ${WINDOW} messages were checked`);
    expect(pages.flatMap(({ text }) => idsIn(text)).toSorted()).toEqual(ids.toSorted());

    const { text } = await errands.call("gmessages_search", { query: "filler", mode: "fts", limit: 1 });
    expect(text).toContain("Older ones");
    world.addMessages(rows.map((row) => ({ ...row, body: "filler" })));
    expect(
      (await errands.call("gmessages_search", { query: "filler", mode: "fts", until: "2020-01-01" })).text,
    ).toMatch(/No match so far[^]*only gmcli's newest 2000 matches/);
  });

  test("a person's match behind many others in a group is reached by the cursor", async () => {
    const { world, errands } = await open({ backend: "cli" });
    const id = world.addMessage({ chat: "44", from: ALICE.id, body: "zebra", at: NOON });
    world.addMessages(
      Array.from({ length: 26 }, (_, n) => ({ chat: "44", from: BOB.id, body: "zebra", at: NOON + 1 + n })),
    );
    const pages = await allPages(errands, "gmessages_search", { query: "zebra", person: "Alice" });
    expect(pages[0].text).toMatch(/so far[^]*Only 25 matches were checked/);
    expect(pages.map(({ text }) => idsIn(text))).toEqual([[], [id]]);
  });
});

describe("a gmcli that misbehaves", () => {
  const ANSWERS: [string, Fault["answer"], string][] = [
    ["prints nothing", { text: "" }, "bad_reply"],
    ["prints cut-off JSON", { text: '[{"message_id":' }, "bad_reply"],
    ["prints JSON of the wrong shape", { text: "[null,7]" }, "bad_reply"],
    ["finds the archive locked", { status: 500, text: "database is locked" }, "gmcli_failed"],
    ["loses the disk", "drop", "gmcli_failed"],
    ["stalls", "stall", "timeout"],
  ];

  test.for(ANSWERS)("one that %s is reported by every tool", async ([, answer, code]) => {
    const { world, errands } = await open({ backend: "cli", settings: answer === "stall" ? { timeoutMs: 100 } : {} });
    world.server.inject({ answer });
    for (const [tool, example] of Object.entries(kit.reads)) {
      const { text, details } = await errands.call(tool, await example.args(world, errands));
      expect(details.error?.code, text).toBe(code);
    }
  });

  test("one that prints without end is cut off", async () => {
    const { world, errands } = await open({ backend: "cli" });
    world.server.inject({ answer: { text: JSON.stringify(["x".repeat(17 * 2 ** 20)]) } });
    expect((await errands.call("gmessages_list_chats")).details.error.code).toBe("too_large");
  });

  test("a report that the store does not open is a failure, not an empty archive", async () => {
    const { world, errands } = await open({ backend: "cli" });
    world.server.inject({ answer: { json: { paired: true, store_opens: false, issues: ["file is not a database"] } } });
    expect((await errands.call("gmessages_doctor")).text).toContain(
      'could not read the archive: "file is not a database"',
    );
  });
});
