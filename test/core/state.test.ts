import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseSync } from "node:sqlite";
import { expect, onTestFinished, test } from "vitest";
import { isProcessAlive, thisProcess } from "../../plugins/core/index.ts";
import { StateFile } from "../../plugins/core/state/store.ts";
import { scratchFolder, secondCopy } from "../support/fixture.ts";
import { KEY, setUpBoard } from "./sample.ts";

const FIRST = "CREATE TABLE t (a TEXT) STRICT";
const SECOND = "ALTER TABLE t ADD COLUMN b INTEGER NOT NULL DEFAULT 7";

function open(path: string, ...migrations: string[]) {
  const file = new StateFile(path, (text) => text);
  onTestFinished(() => file.close());
  return file.storeFor({ owner: "t", migrations });
}

test("the file is made on first use, private, and in WAL mode", async () => {
  const { errands, context } = await setUpBoard();
  await errands.call("board_read");
  expect(errands.storedBytes()).toHaveLength(0);
  expect(context.store.get("PRAGMA journal_mode")).toEqual({ journal_mode: "wal" });
  const mode = (name) => statSync(join(errands.folder, "errands", name)).mode & 0o777;
  expect([mode("state.db"), mode("state.db-wal"), mode(".")]).toEqual([0o600, 0o600, 0o700]);
});

test("migrations carry stored rows forward, and a newer format is refused", () => {
  const path = join(scratchFolder(), "state.db");
  open(path, FIRST).run("INSERT INTO t VALUES ('kept')");
  expect(open(path, FIRST, SECOND).all("SELECT * FROM t")).toEqual([{ a: "kept", b: 7 }]);
  expect(() => open(path, FIRST).all("SELECT * FROM t")).toThrow(/newer Errands.*Update the plugin/);
});

test("a migration or a transaction that fails leaves nothing behind", () => {
  const path = join(scratchFolder(), "state.db");
  expect(() => open(path, FIRST, "NOT SQL").all("SELECT 1")).toThrow(/syntax/);
  const store = open(path, FIRST);
  const insertTwice = () => [store.run("INSERT INTO t VALUES ('x')"), store.run("INSERT INTO missing VALUES (1)")];
  expect(() => store.transaction(insertTwice)).toThrow(/missing/);
  expect(store.all("SELECT * FROM t")).toEqual([]);
});

test("a damaged file is reported and left untouched: reads go on, writes stop", async () => {
  const { errands, notes, context } = await setUpBoard({ config: { autoApprove: ["*"] } });
  const path = join(errands.folder, "errands", "state.db");
  const junk = "not a database ".repeat(500);
  mkdirSync(join(errands.folder, "errands"));
  writeFileSync(path, junk);
  const { details, text } = await errands.call("board_send", { to: "ana", text: "hi" });
  expect(details.error.code).toBe("state_damaged");
  expect(text).toContain(path);
  expect(notes).toEqual([]);
  expect(await context.cache.remember("k", 1000, async () => "loaded")).toBe("loaded");
  expect(readFileSync(path, "utf8")).toBe(junk);
});

test("the cache is shared between copies, expires, holds no key, and starts afresh with another account", async () => {
  const { errands, context } = await setUpBoard();
  const { service, settings } = context as any;
  context.cache.set("who", `owner of ${KEY}`, 60_000);
  expect(secondCopy(errands).context(service).cache.get("who")).toBe("owner of [redacted]");
  const otherAccount = secondCopy(errands, { board: { ...settings, apiKey: "another-key" } });
  expect(otherAccount.context(service).cache.get("who")).toBeUndefined();
  errands.clock.advance(60_001);
  expect(context.cache.get("who")).toBeUndefined();
});

test("a process is not taken for a dead one whose pid it has", () => {
  expect(isProcessAlive(thisProcess)).toBe(true);
  const earlierLives = [`${process.pid}:1:1`, `${process.ppid}:${Date.now()}:-1`, `${process.ppid}:1:`];
  expect(earlierLives.map(isProcessAlive)).toEqual([false, false, false]);
});

test("a cache write gives up at once on a file that another connection has locked", async () => {
  const { errands, context } = await setUpBoard();
  context.cache.set("who", "Ana", 60_000);
  using other = new DatabaseSync(context.store.path);
  other.exec("BEGIN IMMEDIATE");
  const patience = () => context.store.get("PRAGMA busy_timeout");
  expect([context.store.ifFree(patience), patience()]).toEqual([{ timeout: 0 }, { timeout: 5000 }]);
  context.cache.set("who", "Ben", 60_000);
  expect(context.cache.get("who")).toBe("Ana");
  expect((await errands.call("board_read")).details.status).toBe("completed");
});

test("a full disk is named, and a write whose outcome could not be stored is in doubt, not under way", async () => {
  const { errands, server, context } = await setUpBoard();
  const fillDisk = () => {
    context.store.run("CREATE TABLE ballast (bytes BLOB)");
    context.store.run(
      "CREATE TRIGGER grow BEFORE UPDATE ON journal BEGIN INSERT INTO ballast VALUES (zeroblob(1e6)); END",
    );
    context.store.get("PRAGMA max_page_count = 1");
  };
  server.inject({ on: "write", times: 1, before: fillDisk });
  await errands.call("board_send", { to: "ana", text: "Hello" });
  expect((await errands.call("board_send", { to: "ben", text: "x".repeat(99_000) })).text).toContain(
    "the disk is full",
  );
  expect(secondCopy(errands).journal()).toMatchObject([{ status: "unknown" }]);
});

test("the words of a denied write leave the disk at once, and those of an unanswered one when it expires", async () => {
  const { errands } = await setUpBoard();
  // The first call sweeps, which would erase them too.
  await errands.call("board_send", { to: "ben", text: "First" });
  await errands.call("board_send", { to: "ana", text: "denied words" }, { approval: "deny" });
  expect(errands.storedBytes().includes("denied words")).toBe(false);
  const args = { to: "ana", text: "unanswered words" };
  await errands.runtime.review({ id: "1", tool: "board_send", args, sender: { isOwner: true } });
  expect(errands.storedBytes().includes("unanswered words")).toBe(true);
  errands.clock.advance(31 * 60_000);
  await errands.call("board_read");
  expect(errands.storedBytes().includes("unanswered words")).toBe(false);
});
