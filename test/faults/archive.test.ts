// The archive is a file and a program, which the HTTP faults of `reads.test.ts` do not reach.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { describe, expect, onTestFinished, test } from "vitest";
import { googleMessages } from "../../plugins/google-messages/index.ts";
import { kit } from "../google-messages/kit.ts";
import { open } from "../google-messages/support.ts";
import type { Fault } from "../stand-ins/server.ts";

type Opened = Awaited<ReturnType<typeof open>>;

/** Every tool, and all that the overview and the doctor ask for. Each resolves to the failure that it reports. */
function everyRead({ world, errands }: Opened): [string, () => Promise<{ code?: string; message: string }>][] {
  const context = errands.context(googleMessages);
  const failureOf = (work: Promise<unknown>) =>
    work.then(
      () => ({ message: "It answered." }),
      (error) => error,
    );
  const tools = Object.entries(kit.reads).map(([tool, example]): [string, () => Promise<any>] => [
    tool,
    async () => {
      const { text, details } = await errands.call(tool, await example.args(world, errands));
      return { code: details.error?.code, message: text };
    },
  ]);
  return [
    ...tools,
    ["probe", () => failureOf(googleMessages.probe!(context))],
    ["inbox", () => failureOf(googleMessages.inbox!(context))],
    ["searchMessages", () => failureOf(googleMessages.searchMessages!({ text: "dinner", limit: 5 }, context))],
    ["findPeople", () => failureOf(googleMessages.findPeople!("Alice", context))],
  ];
}

function runSql(path: string, sql: string) {
  const database = new DatabaseSync(path);
  onTestFinished(() => database[Symbol.dispose]());
  database.exec(sql);
}

describe("an archive", () => {
  const FAULTS: [string, string, (path: string) => void][] = [
    ["is an empty file", "archive_missing", (path) => writeFileSync(path, "")],
    ["is a folder", "archive_missing", (path) => (rmSync(path), mkdirSync(path))],
    ["has no tables", "archive_missing", (path) => (rmSync(path), runSql(path, "PRAGMA journal_mode = WAL"))],
    ["is not a database", "archive_damaged", (path) => writeFileSync(path, "<html>".repeat(1000))],
    ["was cut short", "archive_damaged", (path) => writeFileSync(path, readFileSync(path).subarray(0, 9000))],
    ["has overwritten pages", "archive_damaged", (path) => writeFileSync(path, readFileSync(path).fill(0xff, 8192))],
    ["is locked", "archive_locked", (path) => runSql(path, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")],
    [
      "is newer, with no gmcli",
      "archive_unrecognised",
      (path) => runSql(path, "ALTER TABLE messages RENAME status TO state"),
    ],
  ];

  test.for(FAULTS)("that %s is reported by every read, never taken for no messages", async ([, code, breakIt]) => {
    const opened = await open({ settings: { command: "gmcli" } });
    opened.world.close();
    breakIt(opened.world.path);
    // Only the fault itself leads to its code.
    for (const [name, read] of everyRead(opened)) {
      expect(await read(), name).toMatchObject({ code, message: expect.stringContaining(opened.world.path) });
    }
  });
});

describe("a gmcli", () => {
  const FAULTS: [string, string, Fault["answer"]][] = [
    ["prints nothing", "bad_reply", { text: "" }],
    ["prints garbage", "bad_reply", { text: "\u0001panic: runtime error" }],
    ["prints cut-off JSON", "bad_reply", { text: '[{"message_id":' }],
    ["prints JSON of the wrong shape", "bad_reply", { text: "[null,7]" }],
    ["prints too much", "too_large", { text: "x".repeat(2 ** 24 + 1) }],
    ["finds the archive locked", "gmcli_failed", { status: 500, text: "database is locked" }],
    ["loses the disk", "gmcli_failed", "drop"],
  ];

  test.for(FAULTS)("that %s is reported by every read", async ([, code, answer]) => {
    const opened = await open({ backend: "cli" });
    const { server } = opened.world;
    server.inject({ answer });
    for (const [name, read] of everyRead(opened)) {
      const hitsBefore = server.faultsHit;
      expect(await read(), name).toMatchObject({ code });
      expect(server.faultsHit, name).toBeGreaterThan(hitsBefore);
    }
  });

  test("that stalls is given up on by every read", async () => {
    // A program may be given up on before it has started, so the wait grows until every run has met the fault.
    for (let timeoutMs = 250; ; timeoutMs *= 2) {
      const opened = await open({ backend: "cli", settings: { timeoutMs } });
      const reads = everyRead(opened);
      opened.world.server.inject({ answer: "stall" });
      const failures = await Promise.all(reads.map(([, read]) => read()));
      expect(failures.map(({ code }) => code)).toEqual(reads.map(() => "timeout"));
      if (opened.world.server.faultsHit === reads.length) return;
    }
  });

  test("whose report says that the store does not open has failed, and has not found it empty", async () => {
    const { world, errands } = await open({ backend: "cli" });
    world.server.inject({ answer: { json: { paired: true, store_opens: false, issues: ["file is not a database"] } } });
    expect((await errands.call("gmessages_doctor")).text).toContain(
      'could not read the archive: "file is not a database"',
    );
  });
});
