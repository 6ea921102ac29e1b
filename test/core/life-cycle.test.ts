import { expect, test } from "vitest";
import { completed, DAY } from "../../plugins/core/index.ts";
import { sampleService, setUpBoard } from "./sample.ts";

const note = { to: "ana", text: "Hello" };
const ENDED = { state: "completed", outcome: "It ended." } as const;

async function afterWrite(perform) {
  const { errands } = await setUpBoard({ service: sampleService({ send: { perform } }) });
  await errands.call("board_send", note);
  const { journal } = errands.installation;
  return { errands, journal, state: () => journal.get(1)?.status };
}

test("a write is running until its service records the ending, and for a day at most", async () => {
  const accept = async () => ({ ...completed("Accepted."), recordAs: "running" });
  const [heard, unheard] = [await afterWrite(accept), await afterWrite(accept)];
  expect(heard.state()).toBe("running");
  heard.journal.recordEnding(1, { state: "failed", outcome: "Nobody answered." });
  unheard.errands.clock.advance(DAY);
  expect([heard.state(), unheard.state()]).toEqual(["failed", "completed"]);
});

test("nobody but its own call ends a write that is under way", async () => {
  const { journal } = await afterWrite(async (_note, context) => {
    context.journal.recordEnding(1, ENDED);
    const wasSettled = context.journal.settle(1, "failed", "Not there.", "looking");
    return completed(`${context.journal.get(1).status}, ${wasSettled}`);
  });
  expect(journal.get(1)).toMatchObject({ status: "completed", outcome: "started, false" });
});

test("only a write in doubt can be settled, and only once", async () => {
  const { journal, state } = await afterWrite(async (_note, { write }) => {
    await write(async () => "sent");
    throw new Error("lost");
  });
  expect(state()).toBe("unknown");
  expect([journal.settle(1, "completed", "Seen.", "person"), journal.settle(1, "failed", "No.", "looking")]).toEqual([
    true,
    false,
  ]);
  expect(state()).toBe("completed");
});
