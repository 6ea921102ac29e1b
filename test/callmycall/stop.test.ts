// `/errands stop` when the machine is in trouble.
import { execFileSync } from "node:child_process";
import { isMainThread } from "node:worker_threads";
import { describe, expect, onTestFinished, test } from "vitest";
import { findCommand, MINUTE } from "../../plugins/core/index.ts";
import { thisProcess } from "../../plugins/core/state/process.ts";
import type { Harness } from "../support/harness.ts";
import { booking, kit } from "./kit.ts";
import { setUpAtNoon } from "./support.ts";

const canLimitFiles = isMainThread && findCommand("prlimit", process.env) !== undefined;
const limitFiles = (size: string) => execFileSync("prlimit", ["--pid", String(process.pid), `--fsize=${size}:`]);

/** Each breaks the state file, and returns what mends it. */
const TROUBLES: Record<string, (errands: Harness) => () => unknown> = {
  "read-only"(errands) {
    const { store } = errands.context(kit.service);
    store.run("PRAGMA query_only = ON");
    return () => store.run("PRAGMA query_only = OFF");
  },
  // The kernel refuses this process every byte that it writes to a file.
  full() {
    // Node ignores the signal that comes with the refusal, but a library that another test loaded would exit on it.
    process.on("SIGXFSZ", () => {});
    limitFiles("0");
    onTestFinished(() => void limitFiles("unlimited"));
    return () => limitFiles("unlimited");
  },
};

describe.for(Object.keys(TROUBLES).filter((name) => name !== "full" || canLimitFiles))("on a %s disk", (trouble) => {
  test("a live call is hung up", async () => {
    const { world, errands } = await setUpAtNoon({ config: { reportBack: true } });
    world.courses = [["in-progress"]];
    await errands.call("callmycall_start_call", booking, { chat: { channel: "telegram", to: "1", isGroup: false } });
    const mend = TROUBLES[trouble](errands);
    const said = await errands.slash("stop");
    mend();
    expect([said, world.hangUps.length]).toEqual(["The call to +442079460958 was hung up.", 1]);
    expect(errands.journal()).toHaveLength(1);
  });

  test.for(["ringing", "busy"])("a redial that meets %s does not go on once there is room again", async (status) => {
    const { world, errands } = await setUpAtNoon();
    world.usualCourse = [status];
    let said = "";
    async function before() {
      const mend = TROUBLES[trouble](errands);
      said = await errands.slash("stop");
      mend();
    }
    world.server.inject({ on: "read", times: 1, before });
    const { details } = await errands.call("callmycall_call_until_answered", { ...booking, interval_seconds: 30 });
    expect(said).toMatch(/^The redial of \S+ is stopped\.( The call to \S+ was hung up\.)?$/);
    expect([details.outcome, world.calls.length]).toEqual(["stopped", 1]);
    expect(world.hangUps).toHaveLength(status === "ringing" ? 1 : 0);
  });
});

test.for(["stop now", "stop!", "STOP, please"])("/errands %s hangs up", async (words) => {
  const { world, errands } = await setUpAtNoon();
  world.courses = [["in-progress"]];
  await errands.call("callmycall_start_call", booking);
  expect([await errands.slash(words), world.hangUps.length]).toEqual(["The call to +442079460958 was hung up.", 1]);
});

// With no /proc a process is named without its start in ticks. The pid is that of one that is running.
test.for([
  ["has gone to a later process", `${process.ppid}:${Date.UTC(2020, 0)}:`, "unknown"],
  ["cannot be told from a live gateway's", thisProcess, "started"],
])("when the pid that was placing a call %s, the wait for its id ends", async ([, name, status]) => {
  const { world, errands } = await setUpAtNoon();
  world.server.inject({ on: "write", times: 1, answer: "drop" });
  await errands.call("callmycall_start_call", booking);
  errands.context(kit.service).store.run("UPDATE journal SET status = 'started', process = ?", name);
  const start = errands.clock.elapsed();
  expect(await errands.slash("stop")).toContain("may be live, and cannot be ended");
  expect(errands.journal()[0].status).toBe(status);
  expect(errands.clock.elapsed() - start).toBeLessThan(2 * MINUTE);
});
