import { expect, test } from "vitest";
import type { Service } from "../../plugins/core/index.ts";
import { sampleService } from "../core/sample.ts";
import { openHarness } from "../support/fixture.ts";
import { booking, dentist, kit } from "./kit.ts";
import { setUpAtNoon } from "./support.ts";

const START = "callmycall_start_call";
const person = (name: string, number: string) => ({ name, numbers: [number], ids: [], chats: [] });

async function beside(findPeople: Service["findPeople"]) {
  const { world, errands } = await setUpAtNoon();
  const { options, clock } = errands;
  const services = [kit.service, { ...sampleService(), findPeople }];
  const config = { ...options.config, board: { apiKey: "board-test-key", baseUrl: world.server.url } };
  return { world, errands: openHarness({ ...options, clock, services, config }) };
}

test("a number carries every name that another service has for it, and no other", async () => {
  const { world, errands } = await beside(async () => [
    person("Luigi's", "020 7946 0958"),
    person("Ana Berg", booking.phone_number),
    person("+44 20 7946 0958", booking.phone_number),
    person("Someone else", "+442079460959"),
  ]);
  world.courses = [["in-progress"]];
  expect((await errands.call(START, booking)).prompt?.description.split("\n")).toEqual([
    `To: +44 20 7946 0958 (United Kingdom), known as "Luigi's", "Ana Berg", where it is Mon 12:00`,
    "Caller ID: CallMyCall's own · Not recorded",
    "Language: English",
    `Brief: “${booking.call_brief}”`,
    "This cannot be undone.",
  ]);
  expect((await errands.call("callmycall_end_call")).prompt?.description).toContain('"Ana Berg" (in-progress)');
});

test.for([
  ["fails", () => Promise.reject(new Error("down"))],
  ["never answers", () => new Promise<never>(() => {})],
] as const)("a look-up that %s costs only the name", async ([, findPeople]) => {
  const { errands } = await beside(findPeople);
  expect((await errands.call(START, booking)).details.status).toBe("running");
});

test("two calls are steps under one prompt, unless they ring the same number", async () => {
  const { world, errands } = await setUpAtNoon();
  const both = (second: object) => ({ steps: [booking, second].map((args) => ({ tool: START, args })) });
  const twice = await errands.call("errands_do", both({ ...booking, call_brief: "Ask about parking." }));
  expect([twice.details.reason, twice.prompt, world.calls]).toEqual(["already_calling", undefined, []]);
  const { details, text } = await errands.call("errands_do", both(dentist));
  expect(details.steps.map(({ result }) => result.call_id)).toEqual(world.calls.map(({ sid }) => sid));
  expect(text).toContain("It had not ended when last seen");
});
