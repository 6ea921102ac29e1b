import { describe, expect, test } from "vitest";
import { setUp } from "../support/fixture.ts";
import { kit } from "./kit.ts";

const LANDLINE = "+12025550900";

/** The archive and Beeper, to which people can be added with a chat and one message each. */
async function open() {
  const { errands, worlds } = await setUp(kit);
  const [archive, beeper] = [worlds.get("google-messages"), worlds.get("beeper")];
  let serial = 100;
  return {
    errands,
    inArchive(name: string, number: string, alias?: string) {
      const id = String((serial += 1));
      archive.addChat({ id, members: [archive.addContact({ id, name, number, alias })] });
      archive.addMessage({ chat: id, from: id, body: `kayak text from ${name}`, at: Date.now() - serial * 1000 });
    },
    inBeeper(fullName: string, phoneNumber?: string, days = 0) {
      const [id, user] = [
        `!chat${(serial += 1)}:beeper.local`,
        { id: `@signal_${serial}:beeper.local`, fullName, phoneNumber },
      ];
      beeper.addChat({ id, title: fullName, members: [user] });
      const at = new Date(Date.now() - days * 86_400_000 - serial * 1000).toISOString();
      beeper.addMessage(id, { at, from: user, text: `kayak chat from ${fullName}` });
    },
    async search(args: object): Promise<string[]> {
      const { text, details } = await errands.call("errands_search_messages", {
        query: "kayak",
        format: "json",
        ...args,
      });
      if (!details.items) throw new Error(text);
      return details.items.map((item) => item.text);
    },
  };
}

describe("a search by person", () => {
  test("takes me for the person, never for Megan", async () => {
    const { inBeeper, inArchive, errands } = await open();
    inBeeper("Megan Hill");
    inArchive("James Lee", "+12025550301");
    const { items } = (await errands.call("errands_search_messages", { person: "me", format: "json" })).details;
    expect(new Set(items.map(({ from_me }) => from_me))).toEqual(new Set([true]));
    expect(new Set(items.map(({ sources }) => sources[0].service)).size).toBe(2);
  });

  test("takes Dan in one service over Jordan in the other, and never Jordan for Dan", async () => {
    const { inBeeper, inArchive, search } = await open();
    inArchive("Jordan Lee", "+12025550301");
    await expect(search({ person: "Dan" })).rejects.toThrow(/No person is called "Dan"[^]*Jordan Lee/);
    inBeeper("Dan Ross", "+12025550302");
    expect(await search({ person: "Dan" })).toEqual(["kayak chat from Dan Ross"]);
  });

  test("follows an alias into the other service", async () => {
    const { inBeeper, inArchive, search, errands } = await open();
    inArchive("Robert Owner", "+12025550301", "Pappa");
    inBeeper("Robert Owner", "+1 202 555 0301");
    for (const person of ["Pappa", "Robert"]) {
      expect(await search({ person })).toEqual(["kayak text from Robert Owner", "kayak chat from Robert Owner"]);
    }
    expect((await errands.call("errands_find_person", { query: "Pappa" })).text).toContain("Signal: beeper chat");
  });

  test("asks when each service has someone else of that name, with values that settle it", async () => {
    const { inBeeper, inArchive, search, errands } = await open();
    inArchive("Dan Lee", "+12025550301");
    inBeeper("Dan Ross");
    const { details } = await errands.call("errands_search_messages", { person: "Dan", since: "3/4/2026" });
    expect(details.missing).toEqual(["since", "person"]);
    const { options } = (await errands.call("errands_search_messages", { person: "Dan" })).details;
    const answers = await Promise.all(options.map(({ value }) => search({ person: value })));
    expect(answers).toEqual([["kayak text from Dan Lee"], ["kayak chat from Dan Ross"]]);
  });

  test("keeps two people on one landline apart, and points the number out", async () => {
    const { inBeeper, inArchive, search, errands } = await open();
    inArchive("Anna Berg", LANDLINE);
    inArchive("Tom Berg", LANDLINE);
    inBeeper("Anna Berg", LANDLINE);
    expect(await search({ person: "Tom" })).toEqual(["kayak text from Tom Berg"]);
    expect(await search({ person: "Anna" })).toEqual(["kayak text from Anna Berg", "kayak chat from Anna Berg"]);
    await expect(search({ person: LANDLINE })).rejects.toThrow("More than one person fits");
    expect((await errands.call("errands_find_person", { person: "Tom" })).text).toContain(
      `${LANDLINE} is also under "Anna Berg".`,
    );
  });

  test("points out one number that two services have under different names", async () => {
    const { inBeeper, inArchive, errands } = await open();
    inArchive("Anna Berg", LANDLINE);
    inBeeper("Pizza Roma", LANDLINE);
    const { text } = await errands.call("errands_find_person", { person: "Anna" });
    expect(text).toMatch(/"Anna Berg" or "Pizza Roma".*\n {2}One number is under these different names/);
  });

  test("offers the nearest names of every service, each person once, and chooses none", async () => {
    const { inBeeper, errands } = await open();
    inBeeper("Alisa Roth");
    const { details } = await errands.call("errands_search_messages", { person: "Alise" });
    expect(details).toMatchObject({ status: "needs_input", reason: "not_found" });
    expect(details.options.map(({ value }) => value)).toEqual(["+12025550123", "Alisa Roth"]);
    const found = await errands.call("errands_find_person", { person: "Alise" });
    expect(found.text).toMatch(/^0 matches.*Nearest names.*"Alice Nguyen": \+12025550123; "Alisa Roth"/m);
  });

  test("asks about a name that nobody has", async () => {
    const { details } = await (await open()).errands.call("errands_search_messages", { person: "Zebedee" });
    expect(details).toMatchObject({ status: "needs_input", reason: "not_found" });
  });
});

test("words are found in any order in both services, and a later page reaches an old message", async () => {
  const { inBeeper, inArchive, errands } = await open();
  inArchive("Dan Lee", "+12025550301");
  inBeeper("Dan Ross", undefined, 40);
  const args = { query: "dan kayak", limit: 1 };
  const first = await errands.call("errands_search_messages", args);
  const second = await errands.call("errands_search_messages", { ...args, cursor: first.details.cursor });
  expect([first.text, second.text]).toEqual([
    expect.stringContaining("text from Dan Lee"),
    expect.stringContaining("chat from Dan Ross"),
  ]);
});
