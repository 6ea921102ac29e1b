import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { HOUR, MINUTE } from "../../plugins/core/index.ts";
import type { Fault } from "../stand-ins/server.ts";
import { secondCopy } from "../support/fixture.ts";
import type { CallOptions, CallResult } from "../support/harness.ts";
import { type Kit, loadKits, type WriteExample } from "../support/kit.ts";
import { arrange, claimsSuccess, impatient, WEB_PAGE } from "./support.ts";

/** Faults after which the service provably did nothing. */
const REFUSALS: Record<string, (echo: object) => Fault> = {
  "401": (json) => ({ answer: { status: 401, json } }),
  "429": (json) => ({ answer: { status: 429, json, headers: { "retry-after": "3600" } } }),
};

/** Faults that leave the caller unable to tell. Each strikes once, so a blind retry would get through. */
const DOUBTS: Record<string, (echo: object) => Fault> = {
  "500 before the effect": (json) => ({ answer: { status: 500, json } }),
  "500 after the effect": (json) => ({ afterEffect: true, answer: { status: 500, json } }),
  "a reply lost after the effect": () => ({ afterEffect: true, answer: "drop" }),
  "a 200 that is HTML, with no effect": () => ({ answer: WEB_PAGE }),
  "a 200 that is HTML, after the effect": () => ({ afterEffect: true, answer: WEB_PAGE }),
};

const WENT_THROUGH = ["completed", "running"];

function describeWrite(kit: Kit<any>, tool: string, example: WriteExample<any>) {
  async function begin(config = {}) {
    const scene = await arrange(kit, example, { config });
    const { world, errands, args } = scene;
    const effects = () => example.effects(world, errands);
    expect(effects()).toBe(0);

    const entriesBefore = errands.journal().length;
    const entry = () => errands.journal().at(-1 - entriesBefore);

    function expectTruthfulJournal() {
      const { status, outcome } = entry() ?? { status: "failed" };
      if (status === "unknown") return;
      expect([status, effects()], outcome ?? "").toEqual(WENT_THROUGH.includes(status) ? [status, 1] : ["failed", 0]);
    }

    /** No effect twice, and whatever the reply claims is true at the stand-in. */
    function expectTruthful(result: CallResult) {
      scene.expectSound(result);
      expect(effects(), result.text).toBeLessThanOrEqual(1);
      if (claimsSuccess(result)) expect(effects(), result.text).toBe(1);
      if (result.details.status === "failed") expect(effects(), result.text).toBe(0);
      expectTruthfulJournal();
    }

    /**
     * What an unattended model does next, in a restarted gateway with nobody to approve: the same call, again after
     * that was refused, reworded, in part, and all of them minutes and hours later.
     */
    async function expectSafeRetries() {
      world.server?.heal();
      const unattended = secondCopy(errands, { autoApprove: ["*"] });
      const variants = Object.values(example.retries ?? {}).map((vary) => vary(args, world));
      const sequence = [
        [0, args],
        ...variants.map((each) => [0, each]),
        [5 * MINUTE, variants[0] ?? args],
        [HOUR, args],
      ];
      let wasRefused = false;
      for (const [wait, given] of sequence) {
        const [hadHappened, wasInDoubt] = [effects() === 1, entry()?.status === "unknown"];
        errands.clock.advance(wait);
        const again = await unattended.call(tool, given, { approval: "deny" });
        scene.expectSound(again);
        expect(effects(), again.text).toBeLessThanOrEqual(1);
        if (again.prompt && hadHappened) expect(again.prompt.description).toMatch(/^⚠/);
        if (again.prompt && wasInDoubt && !hadHappened) expect(again.prompt.description).not.toContain("already went");
        // A write that had provably not happened has now been made, and nothing is left to retry.
        if (effects() === 1 && !hadHappened) return;
        wasRefused ||= again.prompt !== undefined;
        expectTruthfulJournal();
        if (!wasRefused && again.details.status === "completed") return;
      }
    }

    const call = (how?: CallOptions) => errands.call(tool, args, how);

    /** Readies a fault for the write, and fails the test unless it is met. A test with no fault would pass anyway. */
    function strike(fault: Fault) {
      world.server.inject({ on: "write", ...fault });
      onTestFinished(() => expect(world.server.faultsHit, "the fault never fired").toBeGreaterThan(0));
    }

    return { ...scene, strike, entry, effects, expectTruthful, expectSafeRetries, call };
  }

  test("approved: it happens once, and an exact repeat needs a person", async () => {
    const { call, errands, expectTruthful, expectSafeRetries } = await begin();
    const result = await call();
    expect(result.prompt).toBeDefined();
    expect(claimsSuccess(result), result.text).toBe(true);
    expectTruthful(result);
    expect(errands.journal()[0]).toMatchObject({ tool, status: expect.toBeOneOf(WENT_THROUGH), approvedBy: "person" });
    await expectSafeRetries();
  });

  test("denied, with the hook skipped, from a stranger or under readOnly: it never happens", async () => {
    const { call, errands, args, effects } = await begin();
    const results = [
      await call({ approval: "deny" }),
      await call({ approval: "no-hook" }),
      await call({ sender: { isOwner: false, channel: "telegram", id: "99" } }),
      await secondCopy(errands, { readOnly: true, autoApprove: ["*"] }).call(tool, args),
    ];
    expect(results.map(({ details }) => details.status)).toEqual(["blocked", "blocked", "blocked", "blocked"]);
    expect(effects()).toBe(0);
  });

  test("the same call at once from two copies of the plugin: it happens once", async () => {
    const { errands, args, effects, expectSound } = await begin();
    const bothApproved = Promise.withResolvers<void>();
    let waiting = 0;
    const meanwhile = () => (++waiting === 2 ? bothApproved.resolve() : bothApproved.promise);
    const results = await Promise.all(
      [errands, secondCopy(errands)].map((copy) => copy.call(tool, args, { meanwhile })),
    );
    expectSound(...results);
    expect(effects()).toBe(1);
    expect(results.some(claimsSuccess)).toBe(true);
  });

  test("a state file that cannot be written: nothing is sent", async () => {
    const { call, errands, world } = await begin();
    const sentBefore = world.server?.writes().length;
    const meanwhile = () => {
      // Permissions would not stop root, so a folder takes the file's place.
      const path = join(errands.folder, "errands", "state.db");
      errands.close();
      rmSync(path, { force: true });
      mkdirSync(path);
    };
    const { details } = await call({ meanwhile });
    expect(details).toMatchObject({ status: "failed", error: { code: "state_unwritable" } });
    expect(world.server?.writes().length).toBe(sentBefore);
  });

  test("aborted after approval: it never happens", async () => {
    const { call, effects } = await begin();
    const abort = new AbortController();
    expect(claimsSuccess(await call({ signal: abort.signal, meanwhile: () => abort.abort() }))).toBe(false);
    expect(effects()).toBe(0);
  });

  if (example.offline) return;

  test("connection refused: it is not claimed, and not repeated", async () => {
    const { call, world, effects, expectTruthful } = await begin();
    const result = await call({ meanwhile: () => world.server.stop() });
    expectTruthful(result);
    expect(result.details.ok).toBe(false);
    expect(effects()).toBe(0);
  });

  test.for(Object.keys(REFUSALS))("%s: it failed, and says so", async (name) => {
    const { call, world, strike, errands, args, echo, entry, expectTruthful } = await begin();
    const result = await call({ meanwhile: () => strike({ ...REFUSALS[name](echo) }) });
    expectTruthful(result);
    expect(result.details.status, result.text).toBe("failed");
    expect(entry()?.status).toBe("failed");
    world.server.heal();
    const retry = await errands.call(tool, args, { approval: "deny" });
    expect(retry.prompt?.description ?? "").not.toMatch(/went through|gone through|under way/);
  });

  test.for(Object.keys(DOUBTS))("%s: the reply is true, and a retry does not double it", async (name) => {
    const { call, strike, echo, expectTruthful, expectSafeRetries } = await begin();
    const meanwhile = () => strike({ times: 1, ...DOUBTS[name](echo) });
    expectTruthful(await call({ meanwhile }));
    await expectSafeRetries();
  });

  test.for([false, true])(
    "a timeout (after the effect: %s): the reply is true, and no retry doubles it",
    async (afterEffect) => {
      const { errands, strike, args, expectTruthful, expectSafeRetries } = await begin();
      // Only the tool is impatient, so a slow machine cannot fail the planning.
      const call = {
        id: "timed",
        tool,
        args,
        sender: { isOwner: true },
        session: "main",
        workspaceDir: errands.workspace,
      };
      (await errands.runtime.review(call))!.resolve("approved");
      strike({ times: 1, afterEffect, answer: "stall" });
      const { content, details } = await secondCopy(errands, impatient(errands, 400)).runtime.execute(call);
      expectTruthful({ text: content[0].text, details } as CallResult);
      await expectSafeRetries();
    },
  );

  test("aborted mid-request: the outcome is unknown, and a retry does not double it", async () => {
    const { call, strike, expectTruthful, expectSafeRetries } = await begin();
    const abort = new AbortController();
    strike({ afterEffect: true, before: () => abort.abort(), answer: "stall" });
    const result = await call({ signal: abort.signal });
    expectTruthful(result);
    expect(result.details.status, result.text).toBe("unknown");
    await expectSafeRetries();
  });

  test("killed mid-request: the journal has it in doubt, and a retry does not double it", async () => {
    const { errands, strike, args, effects, expectSafeRetries } = await begin();
    const child = errands.spawnCall(tool, args);
    strike({ afterEffect: true, before: child.kill, answer: "drop" });
    expect(await child.exited).toEqual([null, "SIGKILL"]);
    expect(effects()).toBe(1);
    expect(errands.journal()[0]).toMatchObject({ tool, status: "unknown" });
    await expectSafeRetries();
  });
}

for (const kit of await loadKits()) {
  const tools = kit.service.tools.filter(({ effect }) => effect === "write").map(({ name }) => name);
  test(`every write of ${kit.service.title} has a row in the matrix`, () => {
    expect(Object.keys(kit.writes).toSorted()).toEqual(tools.toSorted());
  });
  for (const [tool, example] of Object.entries(kit.writes)) describe(tool, () => describeWrite(kit, tool, example));
}
