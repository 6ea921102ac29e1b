import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { DAY } from "../../plugins/core/index.ts";
import { kit as beeper } from "../beeper/kit.ts";
import { kit as callmycall } from "../callmycall/kit.ts";
import { WEB_PAGE } from "../faults/support.ts";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

test("a text that the archive and Beeper both hold shows once", async () => {
  const { errands } = await setUp(kit);
  const { text } = await errands.call("errands_search_messages", { query: "Dinner at 7", person: "+1 202 555 0123" });
  expect(text.match(/Dinner at 7 on Friday/g)).toHaveLength(1);
  expect(text).toMatch(/Dinner at 7 on Friday.*google-messages.*beeper/);
});

test("a person found in both is one, and a chat of hers is ready for a message", async () => {
  const { errands } = await setUp(kit);
  const { items } = (await errands.call("errands_find_person", { person: "alice nguyen", format: "json" })).details;
  expect(items).toMatchObject([{ name: "Alice Nguyen", numbers: ["+12025550123"] }]);
  const signal = items[0].chats.find(({ network, is_group }) => network === "Signal" && !is_group);
  const { prompt } = await errands.call(
    "beeper_send_message",
    { chatID: signal.chat_id, text: "Yes" },
    { approval: "deny" },
  );
  expect(prompt?.description).toContain('"Alice Nguyen" on Signal');
});

test.for([{ text: "" }, { text: '{"items":[' }, WEB_PAGE, "stall"] as const)(
  "when Beeper answers %j, the archive still does, and the gap is named",
  async (answer) => {
    const { errands, worlds } = await setUp(kit, { settings: { timeoutMs: 1500 } });
    worlds.get("beeper").server.inject({ answer });
    const tools = ["errands_briefing", "errands_search_messages", "errands_find_person"];
    const results = await Promise.all(
      tools.map((tool) => errands.call(tool, kit.reads[tool].args({} as any, errands))),
    );
    for (const { text, details } of results) {
      expect(text).toMatch(/Alice Nguyen[^]*Beeper is not included/);
      expect(details).toMatchObject({ partial: true, unavailable: ["beeper"] });
    }
  },
);

test("the briefing shows a text that both hold once, and reads the same from /errands", async () => {
  const { errands } = await setUp(kit);
  const text = await errands.slash();
  expect(text.match(/Dinner at 7 on Friday/g)).toHaveLength(1);
  expect(text).toMatch(/^As of \w{3} [^]*Can you bring the projector/);
});

test("the activity says how a call ended, and lists a planned one", async () => {
  const { errands, worlds } = await setUp(kit);
  worlds.get("callmycall").courses = [["no-answer"]];
  await kit.reads.errands_activity.args({} as any, errands);
  await errands.call("callmycall_plan_call", await callmycall.reads.callmycall_plan_call.args({} as any, errands));
  expect(await errands.slash("activity")).toMatch(/→ .*Nobody answered[^]*Saved for later.*\n- Planned call P1/);
});

test("a call that still rings is under way in the activity", async () => {
  const { errands, worlds } = await setUp(kit);
  worlds.get("callmycall").courses = [["ringing"]];
  await kit.reads.errands_activity.args({} as any, errands);
  expect(await errands.slash("activity")).toContain("under way · callmycall_start_call");
});

test("when the archive is damaged, Beeper still answers, and the gap is named", async () => {
  const { errands, worlds } = await setUp(kit);
  worlds.get("google-messages").close();
  writeFileSync(worlds.get("google-messages").path, "<html>".repeat(1000));
  for (const tool of ["errands_briefing", "errands_search_messages", "errands_find_person"]) {
    const { text, details } = await errands.call(tool, await kit.reads[tool].args({} as any, errands));
    expect(text).toMatch(/Alice Nguyen[^]*Google Messages is not included.* is damaged/);
    expect(details).toMatchObject({ partial: true, unavailable: ["google-messages"] });
  }
});

test("a search for a name that two people on one number have says so at the top", async () => {
  const { errands } = await setUp(kit);
  const { text } = await errands.call("errands_search_messages", { person: "Bob" });
  expect(text).toMatch(/^One number is under these different names.*\nMessages with "Bob Okafor" or "Bob Stone"/);
});

test.for(["errands_search_messages", "beeper_search_messages"])("%s says whose number the query is", async (tool) => {
  const { errands } = await setUp(kit);
  const search = async (query: string) => (await errands.call(tool, { query })).text;
  expect(await search("+1 202 555 0123")).toContain('That is the number of "Alice Nguyen", and query looks only');
  expect(await search("+1 202 555 0999")).not.toContain("That is the number");
});

test.for(["beeper_threads", "beeper_catch_up"])(
  "%s says that the archive is left out, if there is one",
  async (tool) => {
    const [both, alone] = [await setUp(kit), await setUp(beeper)];
    expect((await both.errands.call(tool)).text).toContain("Beeper alone. errands_briefing also has Google Messages.");
    expect((await alone.errands.call(tool)).text).not.toContain("Beeper alone");
  },
);

test("the activity counts the older writes", async () => {
  const { errands } = await setUp(kit);
  for (const text of ["One", "Two", "Three"]) await errands.call("beeper_send_message", { chatID: "Bob Stone", text });
  expect((await errands.call("errands_activity", { limit: 1 })).text).toContain("Older ones (2): repeat");
});

test("a search says in its fields too that a network is disconnected", async () => {
  const { errands, worlds } = await setUp(kit);
  const search = () => errands.call("errands_search_messages", { query: "dinner" });
  expect((await search()).details.partial).toBeUndefined();
  worlds.get("beeper").accounts[2].status = "reconnect_required";
  errands.clock.advance(DAY);
  expect(await search()).toMatchObject({ text: expect.stringContaining("may be missing"), details: { partial: true } });
});
