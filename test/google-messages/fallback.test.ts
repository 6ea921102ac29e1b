import { existsSync, rmSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { WINDOW } from "../../plugins/google-messages/client/fallback.ts";
import { ALICE, BOB } from "../stand-ins/google-messages/index.ts";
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
    expect((await errands.call("gmessages_search", { query: "dinner", mode: "fts" })).text).toContain(
      '"unknown flag: --"',
    );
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

  test("the newest texts are searched in every spelling, and older ones in those that gmcli can find", async () => {
    const { world, errands } = await open({ backend: "cli", samples: false });
    const bodies = ["old cafe", "old café", ...Array(WINDOW).fill("filler"), "new cafe\u0301"];
    world.addMessages(bodies.map((body, n) => ({ chat: "7", body, at: NOON + n * 1000 })));
    const { text, details } = await errands.call("gmessages_search", { query: "café", format: "json" });
    expect(details.items.map((item) => item.text)).toEqual(["new cafe\u0301", "old café", "old cafe"]);
    expect(text).toContain("only as typed or without their accents");

    const ranked = await errands.call("gmessages_list_chats", { order: "busiest", format: "json" });
    expect(ranked.details.items).toMatchObject([{ chat_id: "7", message_count: bodies.length }]);
  });

  test("a person's match behind many others in a group is reached by the cursor", async () => {
    const { world, errands } = await open({ backend: "cli" });
    const id = world.addMessage({ chat: "44", from: ALICE.id, body: "zebra", at: NOON });
    world.addMessages(
      Array.from({ length: 26 }, (_, n) => ({ chat: "44", from: BOB.id, body: "zebra", at: NOON + 1 + n })),
    );
    const pages = await allPages(errands, "gmessages_search", { query: "zebra", mode: "fts", person: "Alice" });
    expect(pages[0].text).toMatch(/so far[^]*Only 25 matches were checked/);
    expect(pages.map(({ text }) => idsIn(text))).toEqual([[], [id]]);
  });
});
