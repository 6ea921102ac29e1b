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

const usual = sampleService().tools[1] as any;

const call = fc.record({
  /** One is a plain call, and more are a group. */
  errands: fc.array(fc.record({ errand: fc.nat(3), wording: fc.nat(WORDINGS.length - 1) }), {
    minLength: 1,
    maxLength: 3,
  }),
  /** How many of its requests get through before the fault. */
  skip: fc.nat(2),
  copy: fc.nat(1),
  approval: fc.constantFrom("allow", "deny", "deny", "no-hook"),
  fault: fc.constantFrom("none", "none", "aborted", "killed", "killed between steps", ...Object.keys(FAULTS)),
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
  const seen = { effects: 0, warnedRepeats: 0, stoppedRepeats: 0, stoppedGroups: 0 };

  await fc.assert(
    fc.asyncProperty(fc.boolean(), steps, async (isUnattended, sequence) => {
      let canLook = false;
      const notesBefore = new Map<number, number>();
      const perform = (note, given) => (notesBefore.set(given.journalId, notes.length), usual.perform(note, given));
      const settle = async ({ action, journalId }) =>
        canLook && notes.slice(notesBefore.get(journalId)).some(({ text }) => text === action.text)
          ? completed("Found.")
          : undefined;
      const config = { autoApprove: isUnattended ? ["*"] : [] };
      const { errands, server, notes, context } = await setUpBoard({
        config,
        service: sampleService({ send: { perform, settle } }),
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
          const isKilled = step.fault.startsWith("killed");
          const isCut = isKilled || step.fault === "aborted";
          canLook = step.canLook && !isKilled;
          const abort = new AbortController();
          const fault = isCut
            ? { afterEffect: true, before: () => abort.abort(), answer: "stall" }
            : FAULTS[step.fault];
          if (fault)
            server.inject({ on: "write", times: 1, skip: step.skip % step.errands.length, ...(fault as Fault) });

          const [before, lastEntry] = [notes.length, errands.journal()[0]?.id ?? 0];
          const posts = step.errands.map(({ errand, wording }) => ({
            to: `person ${errand % 2}`,
            text: WORDINGS[wording](`errand ${errand}`),
          }));
          const group = { steps: posts.map((args) => ({ tool: "board_send", args })) };
          const sender = step.isGuest ? { channel: "telegram", id: "2" } : { isOwner: true };
          const how = { approval: step.approval as any, sender, signal: abort.signal };
          const copy = copies[step.copy];
          const { prompt, details } = await (posts.length > 1
            ? copy.call("errands_do", group, how)
            : copy.call("board_send", posts[0], how));
          server.heal();
          // What a killed process leaves behind. The fault matrix kills real ones.
          const left = step.fault === "killed" ? "status = 'started', finished_at = NULL" : "status = 'completed'";
          if (isKilled)
            context.store.run(
              `UPDATE journal SET ${left}, process = '0:0:0' WHERE id > ? AND status = 'unknown'`,
              lastEntry,
            );

          const effects = notes.length - before;
          expect(notes.slice(before)).toEqual(step.isGuest ? [] : posts.slice(0, effects));
          const statuses = details.steps?.map(({ status }) => status) ?? [details.status];
          for (const [index, status] of statuses.entries()) {
            if (["completed", "done"].includes(status)) expect(effects).toBeGreaterThan(index);
            if (["failed", "blocked", "not_sent"].includes(status)) expect(effects).toBeLessThanOrEqual(index);
          }
          seen.stoppedGroups += Number(effects > 0 && effects < posts.length);

          for (const [index, { errand, wording }] of step.errands.entries()) {
            const earlier = done.get(errand);
            const age = earlier ? clock.elapsed() - earlier.at : Infinity;
            const isSameWords = (earlier?.wording === 2) === (wording === 2);
            // Steps that one prompt shows together are known to each other.
            const wasTold = earlier?.wasTold || step.errands.slice(0, index).some((other) => other.errand === errand);
            const isRepeat = wasTold ? isSameWords && age < 2 * MINUTE - 5000 : age < DAY - MINUTE;
            if (index >= effects) {
              seen.stoppedRepeats += Number(isRepeat && details.status === "blocked");
              break;
            }
            expect(prompt ? step.approval === "allow" : isUnattended).toBe(true);
            if (isRepeat) expect(prompt?.description).toMatch(/^⚠/);
            seen.effects += 1;
            seen.warnedRepeats += Number(isRepeat);
            done.set(errand, {
              at: clock.elapsed(),
              wording,
              wasTold: ["completed", "done"].includes(statuses[index]) && !isCut,
            });
          }
          const recorded = errands.journal().filter(({ id, status }) => id > lastEntry && status !== "failed");
          expect(recorded.length).toBeGreaterThanOrEqual(effects);
        }
      }
    }),
    { seed: SEED, numRuns: Number(process.env.ERRANDS_RUNS ?? 120) },
  );
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});
