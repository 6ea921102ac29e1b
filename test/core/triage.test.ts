import fc from "fast-check";
import { expect, test } from "vitest";
import { nameFinder } from "../../plugins/core/inbox/signs.ts";
import { HOUR, type InboxChat, triage } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";

const NOW = Date.parse("2027-03-15T12:00Z");

const said = fc.record({
  fromMe: fc.boolean(),
  hours: fc.integer({ min: 1, max: 40 }),
  text: fc.string({ unit: "grapheme" }),
});

test("whatever is said in a person's direct chats, they are one entry, which holds each of their last words", async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(said, { minLength: 1, maxLength: 8 }), { minLength: 1, maxLength: 3 }),
      async (talks) => {
        const chats = talks.map((talk, number) => {
          let sentAt = NOW;
          const messages = talk.map(({ hours, ...rest }, id) => {
            return { ...rest, id: `${id}`, chatId: `${number}`, sentAt: (sentAt -= hours * HOUR), labels: [] };
          });
          const partner = { ids: [], numbers: ["+12025550123"] };
          return { id: `${number}`, name: "Ann", isKnown: true, partner, messages } as unknown as InboxChat;
        });
        const entries = await triage({ chats, ownNames: ["Sam"] }, NOW);
        const lastWords = chats.map(({ messages: [last] }) => last).filter(({ fromMe }) => !fromMe);
        expect(entries).toHaveLength(1);
        expect(entries[0].flatMap(({ lead, beside }) => [lead, ...beside])).toEqual(expect.arrayContaining(lastWords));
      },
    ),
    { seed: SEED, numRuns: 200 },
  );
});

test.for([
  ["Sam Rivera", "sam can you come", true],
  ["Sam Rivera", "Sam你来吗", true],
  ["Sam Rivera", "Samantha is here", false],
  ["José", "ask jose", true],
  ["李伟", "问李伟吧", true],
  ["Will Fox", "Will you come", false],
  ["Will Fox", "Will, come", true],
  ["Me", "call me", false],
] as const)("the name %s is in %j: %s", ([name, text, expected]) => {
  expect(nameFinder([name])(text)).toBe(expected);
});
