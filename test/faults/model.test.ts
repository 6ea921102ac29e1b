// Random calls, faults, kills, denials and clock jumps, against a model of what a person has allowed.
import fc from "fast-check";
import { expect, test } from "vitest";
import { completed, DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { sampleService, setUpBoard } from "../core/sample.ts";
import type { Fault } from "../stand-ins/server.ts";
import { SEED, secondCopy } from "../support/fixture.ts";

const FAULTS: Record<string, Fault | undefined> = {
  none: undefined,
  refused: { answer: { status: 400 } },
  throttled: { answer: { status: 429 } },
  "lost on the way there": { answer: "drop" },
  "lost on the way back": { afterEffect: true, answer: "drop" },
  "500 after the effect": { afterEffect: true, answer: { status: 500 } },
};
const WORDINGS = [(text) => text, (text) => ` ${text.toUpperCase()}\n`, (text) => `${text}, in other words`];

const call = fc.record({
  errand: fc.nat(3),
  wording: fc.nat(WORDINGS.length - 1),
  copy: fc.nat(1),
  approval: fc.constantFrom("allow", "deny", "deny", "no-hook"),
  fault: fc.constantFrom("none", "none", "aborted", "killed", ...Object.keys(FAULTS)),
  canLook: fc.boolean(),
  isGuest: fc.constantFrom(false, false, false, true),
});
const pause = fc.record({ wait: fc.constantFrom(1000, 3 * MINUTE, 3 * HOUR) });
/** The clock is wrong for one write elsewhere, or is set back for good. */
const jump = fc.record({ jump: fc.constantFrom(60 * DAY, -365 * DAY, -HOUR) });
const steps = fc.array(fc.oneof({ arbitrary: call, weight: 6 }, { arbitrary: pause, weight: 2 }, jump), {
  minLength: 6,
  maxLength: 16,
});

test("no sequence gives an effect that is unapproved, or doubled without a warning", async () => {
  const seen = { effects: 0, warnedRepeats: 0, stoppedRepeats: 0 };

  await fc.assert(
    fc.asyncProperty(fc.boolean(), steps, async (isUnattended, sequence) => {
      let canLook = false;
      const settle = async ({ action }) =>
        canLook && notes.some(({ text }) => text === action.text) ? completed("Found.") : undefined;
      const config = { autoApprove: isUnattended ? ["*"] : [] };
      const { errands, server, notes, context } = await setUpBoard({
        config,
        service: sampleService({ send: { settle } }),
      });
      const copies = [errands, secondCopy(errands)];
      const { clock } = errands;
      /** For each errand that has happened: when, in which words, and whether the model was told. */
      const done = new Map<number, { at: number; wording: number; wasTold: boolean }>();

      for (const step of sequence) {
        if ("wait" in step) clock.advance(step.wait);
        else if ("jump" in step) {
          clock.jump(step.jump);
          await errands.call("board_send", { to: "elsewhere", text: String(notes.length) });
          if (step.jump !== -HOUR) clock.jump(-step.jump);
        } else {
          canLook = step.canLook && step.fault !== "killed";
          const abort = new AbortController();
          const isCut = step.fault === "aborted" || step.fault === "killed";
          const fault = isCut
            ? { afterEffect: true, before: () => abort.abort(), answer: "stall" }
            : FAULTS[step.fault];
          if (fault) server.inject({ on: "write", times: 1, ...(fault as Fault) });

          const [before, lastEntry] = [notes.length, errands.journal()[0]?.id ?? 0];
          const args = { to: `person ${step.errand % 2}`, text: WORDINGS[step.wording](`errand ${step.errand}`) };
          const sender = step.isGuest ? { channel: "telegram", id: "2" } : { isOwner: true };
          const how = { approval: step.approval as any, sender, signal: abort.signal };
          const { prompt, details } = await copies[step.copy].call("board_send", args, how);
          server.heal();
          // What a killed process leaves behind. The fault matrix kills real ones.
          const orphan = "UPDATE journal SET status = 'started', finished_at = NULL, process = '0:0:0' WHERE id > ?";
          if (step.fault === "killed") context.store.run(orphan, lastEntry);

          const effects = notes.length - before;
          const wasApproved = prompt !== undefined && step.approval === "allow";
          const earlier = done.get(step.errand);
          const age = earlier ? clock.elapsed() - earlier.at : Infinity;
          const isSameWords = (earlier?.wording === 2) === (step.wording === 2);
          const isRepeat = earlier?.wasTold ? isSameWords && age < 2 * MINUTE - 5000 : age < DAY - MINUTE;

          expect(effects).toBeLessThanOrEqual(step.isGuest ? 0 : 1);
          if (details.status === "completed") expect(effects).toBe(1);
          if (["failed", "blocked"].includes(details.status)) expect(effects).toBe(0);
          if (effects === 0) {
            seen.stoppedRepeats += Number(isRepeat && details.status === "blocked");
            continue;
          }
          expect(wasApproved || (isUnattended && prompt === undefined)).toBe(true);
          if (isRepeat) expect(prompt?.description).toMatch(/^⚠/);
          expect(errands.journal()[0].status).toMatch(/completed|unknown/);
          seen.effects += 1;
          seen.warnedRepeats += Number(isRepeat);
          done.set(step.errand, {
            at: clock.elapsed(),
            wording: step.wording,
            wasTold: details.status === "completed" && !isCut,
          });
        }
      }
    }),
    { seed: SEED, numRuns: Number(process.env.ERRANDS_RUNS ?? 120) },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});
