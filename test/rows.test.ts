import { expect, test } from "vitest";
import { kit as beeper } from "./beeper/kit.ts";
import { kit as overview } from "./overview/kit.ts";
import { CHATS } from "./stand-ins/beeper/index.ts";
import { setUp } from "./support/fixture.ts";
import { loadKits } from "./support/kit.ts";
import { wordsMissing } from "./support/words.ts";

for (const kit of await loadKits()) {
  const lists = kit.service.tools.filter(({ parameters }) => "format" in parameters.properties);
  test.for(lists)("the rows that code gets from $name hold all that its lines say", async ({ name }) => {
    const { world, errands } = await setUp(kit);
    const args = await kit.reads[name].args(world, errands);
    // A sample call moves on at each look, until it has ended.
    if (name === "callmycall_list_calls") for (let look = 0; look < 4; look += 1) await errands.call(name);
    const { text } = await errands.call(name, args);
    const { details } = await errands.call(name, args, { reader: "code" });
    expect(details.items).toBeInstanceOf(Array);
    expect(wordsMissing(text, JSON.stringify(details))).toEqual([]);
  });
}

test("a model gets the times in rows in the person's zone, and a program gets them in UTC", async () => {
  const { errands } = await setUp(overview, { config: { timeZone: "Asia/Kolkata" } });
  errands.clock.set("2027-03-01T23:30Z");
  await errands.call("beeper_archive_chat", { chatID: CHATS.alice });
  const startOf = async (how) =>
    (await errands.call("errands_activity", { format: "json" }, how)).details.items[0].started_at;
  expect(await startOf({ reader: "code" })).toMatch(/^2027-03-02T05:00:[\d.]+\+05:30$/);
  expect(await startOf({})).toMatch(/^2027-03-01T23:30:[\d.]+Z$/);
});

test.for(["code", "search", "model"] as const)(
  "a long list of rows fits what the host passes on to a %s reader",
  async (reader) => {
    const { errands, world } = await setUp(beeper);
    for (let count = 0; count < 100; count += 1)
      world.addMessage(CHATS.alice, { text: `Note ${count}. ${'"x" '.repeat(40)}` });
    const args = { chatID: CHATS.alice, limit: 100, format: reader === "code" ? undefined : "json" };
    const { text, details } = await errands.call("beeper_list_messages", args, { reader });
    const received = {
      code: JSON.stringify(details),
      model: text,
      search: JSON.stringify({ result: { text, details } }, null, 2),
    }[reader];
    expect(received.length).toBeLessThan(19_500);
    expect(received).toContain(details.cursor);
    expect(received).toContain(details.items.at(-1).id);
  },
);
