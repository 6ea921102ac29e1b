import { expect, test } from "vitest";
import { withDeadline } from "../../plugins/core/index.ts";
import type { Quire } from "../stand-ins/quire/index.ts";
import { MARA, project } from "../stand-ins/quire/workspace.ts";
import { setUp } from "../support/fixture.ts";
import type { Harness } from "../support/harness.ts";
import { kit } from "./kit.ts";

const brief = (errands: Harness) => kit.service.briefing!(errands.context(kit.service));
const isInbox = ({ path }: { path: string }) => path.endsWith("/search/-");

function addChores(world: Quire, home: Quire["shed"], count: number, status: number) {
  for (let index = 0; index < count; index += 1) world.addTask(home, "Chore", { assignees: [MARA], status });
}

test("it has my overdue tasks and those due soon, but none that is snoozed", async () => {
  const { world, errands } = await setUp(kit);
  world.addTask(world.shed, "Later", { assignees: [MARA], due: "2020-01-01", extra: { peekaboo: true } });
  const [overdue, soon] = await brief(errands);
  expect(overdue).toMatchObject({ heading: "Overdue tasks", lines: [expect.stringContaining("boat_shed/#41")] });
  expect(soon.lines).toEqual([expect.stringContaining("Book the crane"), expect.stringContaining("mooring permit")]);
  expect([soon.note, soon.isPartial]).toEqual([undefined, undefined]);
});

test("with too many projects it takes the busiest, and says what it may have missed", async () => {
  const { world, errands } = await setUp(kit);
  world.projects.unshift(...Array.from({ length: 9 }, (_, index) => project(`p${index}`, `P ${index}`, world.org)));
  addChores(world, world.shed, 30, 0);
  addChores(world, world.inbox, 35, 100);
  const [overdue, soon] = await brief(errands);
  expect(overdue.lines).toHaveLength(1);
  expect(soon.note).toMatch(/1 project with the fewest open tasks.*cut its list for Boat shed.*for the Inbox/);
  expect(soon.isPartial).toBe(true);
});

test.for([
  ["Inbox", isInbox, "Book the crane"],
  ["The projects", ({ path }: { path: string }) => path.endsWith("/project/list"), "mooring permit"],
] as const)("a rate limit on %s leaves the rest", async ([name, on, kept]) => {
  const { world, errands } = await setUp(kit);
  world.server.inject({ on, answer: { status: 429, json: {}, headers: { "retry-after": "600" } } });
  const [, soon] = await brief(errands);
  expect(soon).toMatchObject({ lines: [expect.stringContaining(kept)], isPartial: true });
  expect(soon.note).toContain(`${name} could not be read. Quire is limiting requests`);
});

test("when its time is up it shows what answered, and names the rest", async () => {
  const { world, errands } = await setUp(kit);
  const context = errands.context(kit.service);
  const deadline = new AbortController();
  // A project's run starts only once an earlier one has ended, so the fourth one's request shows that the first answered.
  const stalled = ["Yard", "Dock", "Slip"].map((name) => project(name.toLowerCase(), name, world.org));
  world.projects = [world.shed, ...stalled];
  const last = ({ path }: { path: string }) => path.endsWith(stalled[2].oid);
  const expire = () => deadline.abort(new DOMException("The time is up", "TimeoutError"));
  world.server.inject({ on: last, before: expire, answer: "stall" });
  world.server.inject({
    on: (request) => isInbox(request) || stalled.some(({ oid }) => request.path.endsWith(oid)),
    answer: "stall",
  });
  const [overdue, soon] = await kit.service.briefing!({ ...context, signal: deadline.signal });
  expect(overdue.lines).toEqual([expect.stringContaining("boat_shed/#41")]);
  expect(soon.note).toContain("Yard, Dock, Slip, Inbox could not be read. The service took too long");
});

test("it stops by itself before its deadline", async () => {
  const { world, errands } = await setUp(kit);
  world.server.inject({ answer: "stall" });
  const context = errands.context(kit.service);
  const { timeLeft } = withDeadline(context, 50);
  await expect(kit.service.briefing!({ ...context, timeLeft })).rejects.toThrow("too long");
});
