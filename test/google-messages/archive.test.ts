import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { describe, expect, onTestFinished, test } from "vitest";
import { googleMessages } from "../../plugins/google-messages/index.ts";
import { createArchive } from "../stand-ins/google-messages/archive.ts";
import type { GoogleMessagesWorld } from "../stand-ins/google-messages/index.ts";
import { openHarness, scratchFolder } from "../support/fixture.ts";
import type { Harness } from "../support/harness.ts";
import { kit } from "./kit.ts";
import { BACKENDS, NOON, open, slowDown } from "./support.ts";

const MINUTE = 60_000;
const NOTHING = { query: "zebra" };

describe("finding the archive", () => {
  test.for([
    ["the setting", { store: "~/chosen" }, { GMCLI_STORE: "other" }, "chosen"],
    ["the setting, when it names the file", { store: "~/chosen/gmcli.db" }, {}, "chosen"],
    ["GMCLI_STORE", {}, { GMCLI_STORE: "named", XDG_STATE_HOME: "state" }, "named"],
    ["XDG_STATE_HOME", {}, { XDG_STATE_HOME: "state" }, "state/gmcli"],
    ["the home folder", {}, {}, ".local/state/gmcli"],
  ] as const)("by %s, and only once it exists", async ([, settings, variables, place]) => {
    const folder = scratchFolder();
    const env = Object.fromEntries(Object.entries(variables).map(([name, path]) => [name, join(folder, path)]));
    const errands = openHarness({ services: [googleMessages], config: { googleMessages: settings }, folder, env });
    expect(errands.offered()).toEqual(["errands_status"]);
    expect((await errands.call("gmessages_search", NOTHING)).text).toContain(`no archive at ${join(folder, place)}`);
    expect(existsSync(join(folder, place))).toBe(false);

    createArchive(join(folder, place)).close();
    const { text, details } = await errands.call("gmessages_doctor");
    expect(details).toMatchObject({ status: "completed", backend: "sqlite", messages: 0 });
    expect(text.includes("`gmcli auth`")).toBe(place === ".local/state/gmcli");
  });
});

describe("reading the file", () => {
  test.for([2, 3, 4])("schema %i is read directly, and left exactly as it was", async (schema) => {
    const { world, errands } = await open({ schema });
    world.close();
    const before = readFileSync(world.path);
    // Slow enough for a search to turn to the text index.
    slowDown(3);
    for (const [tool, example] of Object.entries(kit.reads)) {
      expect((await errands.call(tool, await example.args(world, errands))).details.status).toBe("completed");
    }
    expect(readFileSync(world.path).equals(before)).toBe(true);
    expect(world.runs()).toEqual([]);
  });

  test("while a sync is writing, what it has committed is seen and the rest is not", async () => {
    const { world, search } = await open();
    world.addMessage({ chat: "41", body: "zebra one", at: NOON });
    world.database.exec("BEGIN IMMEDIATE");
    world.addMessage({ chat: "41", body: "zebra two", at: NOON + 1 });
    expect(await search("zebra")).toEqual(["zebra one"]);
    world.database.exec("COMMIT");
    expect(await search("zebra")).toEqual(["zebra two", "zebra one"]);
  });

  test("a locked archive says so, and a lock that lifts is waited out", async () => {
    const { world, errands, search } = await open();
    world.close();
    const holder = new DatabaseSync(world.path);
    onTestFinished(() => holder[Symbol.dispose]());
    holder.exec("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE");
    expect((await errands.call("gmessages_search", NOTHING)).details.error.code).toBe("archive_locked");

    const { sleep } = errands.clock;
    errands.clock.sleep = (ms, signal) => (holder[Symbol.dispose](), sleep(ms, signal));
    expect(await search("dinner")).toHaveLength(1);
  });

  test("a huge text and a crowd of chats still give replies that fit and say what is left", async () => {
    const { world, errands } = await open();
    world.addMessage({ chat: "41", body: "0123456789".repeat(200_000), at: Date.now() });
    world.addMessages(Array.from({ length: 1500 }, (_, n) => ({ chat: `c${n}`, body: "w".repeat(150), at: NOON })));
    expect((await errands.call("gmessages_read_chat", { chat: "41" })).text).toContain("cut from 2000000 characters");
    const { text, details } = await errands.call("gmessages_list_chats", { limit: 200 });
    expect(text).toContain(`${1506 - details.count} more: repeat the call with cursor ${details.cursor}`);
  });
});

describe("a long scan", () => {
  const HALF_WAY = 500;

  async function slowArchive(halfWay: (world: GoogleMessagesWorld) => void, settings = {}) {
    const { world, errands } = await open({ settings });
    world.addMessages(Array.from({ length: 1000 }, (_, n) => ({ chat: "41", body: "filler", at: NOON + n })));
    slowDown(1, (looks) => looks === HALF_WAY && setImmediate(halfWay, world));
    return errands;
  }

  test("lets other work run, and sees one snapshot meanwhile", async () => {
    let hasWritten = false;
    const errands = await slowArchive((world) => {
      world.addMessage({ chat: "41", body: "qq", at: NOON - 1 });
      hasWritten = true;
    });
    expect((await errands.call("gmessages_search", { query: "qq" })).details.count).toBe(0);
    expect(hasWritten).toBe(true);
    expect((await errands.call("gmessages_search", { query: "qq" })).details.count).toBe(1);
  });

  test("stops when the call is cancelled", async () => {
    const controller = new AbortController();
    const errands = await slowArchive(() => controller.abort());
    const { details } = await errands.call("gmessages_search", { query: "qq" }, { signal: controller.signal });
    expect(details.error.code).toBe("cancelled");
  });

  test("stops at the time limit, and says how to narrow it", async () => {
    const errands = await slowArchive(() => {}, { timeoutMs: HALF_WAY });
    const { text, details } = await errands.call("gmessages_search", { query: "qq" });
    expect(details.error.code).toBe("timeout");
    expect(text).toContain("Narrow it by chat or dates");
  });

  test("is not cut short when the machine's clock is set", async () => {
    const errands: Harness = await slowArchive(() => errands.clock.jump(60 * MINUTE));
    expect((await errands.call("gmessages_search", { query: "qq" })).details.status).toBe("completed");
  });
});

describe.for(BACKENDS)("an empty result with backend %s", (backend) => {
  test("says what the archive and the person's chat cover, and that it is only quiet", async () => {
    const { text } = await (await open({ backend })).errands.call("gmessages_search", { ...NOTHING, person: "Bob" });
    expect(text).toMatch(/^No match with "Bob Okafor"\.[^]*only a quiet inbox/);
    expect(text).toMatch(
      /13 messages in 6 chats, from \S+ 07:00 to \S+ 18:30; of chat 42, from \S+ 09:14 to \S+ 09:20/,
    );
    expect(text).toContain("history backfill --chat 42`");
  });

  test("says that it is unpaired, while what was archived can still be read", async () => {
    const { world, errands } = await open({ backend });
    rmSync(join(world.store, "session.json"));
    expect((await errands.call("gmessages_search", NOTHING)).text).toMatch(/unpaired.* auth`/);
    expect((await errands.call("gmessages_search", { query: "dinner" })).text).toMatch(/Dinner at 7[^]*unpaired/);
  });

  test("says that it is stale, or was never synced", async () => {
    const { world, errands } = await open({ backend, schema: 3, samples: false });
    world.markSynced(0);
    expect((await errands.call("gmessages_list_chats")).text).toMatch(/stale \(never synced\).*holds 0 messages/);
    world.markSynced(Date.now() - 3 * 24 * 60 * MINUTE);
    expect((await errands.call("gmessages_search", NOTHING)).text).toMatch(/last sync 3 days ago.* sync --follow`/);
  });

  test("does not take a ticking sync for proof that the phone answers", async () => {
    const { errands } = await open({ backend, schema: 3 });
    expect((await errands.call("gmessages_doctor")).details.state).toBe("unverified");
  });
});

test.for([
  [{}, "current"],
  [{ data_evidence: 0 }, "current"],
  [{ data_evidence: 0, snapshot_verified: 0 }, "unverified"],
  [{ phone_response: 0 }, "unverified"],
  [{ conversations_snapshot_empty: 1, phone: "unresponsive" }, "unverified"],
  [{ archive_state: "unverified" }, "unverified"],
  [{ phone: "unresponsive" }, "stale"],
  [{ transport: "interrupted" }, "stale"],
  [{ invalidation: "disconnected" }, "stale"],
  [{ invalidation: "auth_invalid" }, "unpaired"],
] as const)("a connection with %j is %s", async ([health, state]) => {
  const { world, errands } = await open();
  world.markSynced(Date.now() - MINUTE, health);
  expect((await errands.call("gmessages_doctor")).details.state).toBe(state);
});

test("the doctor gives the command for each thing that Errands will not do", async () => {
  const { errands } = await open();
  const { text } = await errands.call("gmessages_doctor");
  for (const verb of ["auth", "sync --follow", "history backfill", "media download", "alias set", "send text --to"]) {
    expect(text).toContain(verb);
  }
  expect(googleMessages.tools.map(({ effect }) => effect)).toEqual(Array(7).fill("read"));
  expect(await googleMessages.probe!(errands.context(googleMessages))).toMatch(
    /^13 messages in 6 chats\. .*up to date/,
  );
});
