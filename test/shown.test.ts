import { describe, expect, test } from "vitest";
import { listedParameters } from "../plugins/core/input/arguments.ts";
import { setUp } from "./support/fixture.ts";
import { loadKits } from "./support/kit.ts";

const COUNTED = /\d+ (more|characters)|\d+ 个字符|另有 \d+/;
/** An id is shown as the name of what it stands for. */
const IS_ID = /(^|_)ids?$|IDs?$|^(ref|action)$/;

/** Each word of a call's arguments, with the top-level argument that holds it. */
function wordsOf(value: unknown, argument?: string): [argument: string, word: string][] {
  if (typeof value === "string") {
    return value.startsWith("$ref:") ? [] : (value.match(/[\p{L}\p{N}]{3,}/gu) ?? []).map((word) => [argument!, word]);
  }
  if (typeof value === "number") return [[argument!, String(value)]];
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([name, inner]) => (IS_ID.test(name) ? [] : wordsOf(inner, argument ?? name)));
}

for (const kit of await loadKits()) {
  describe.for(kit.service.tools.filter(({ effect }) => effect === "write"))("$name", (tool) => {
    const { args, fullest = [args], shownAs = {} } = kit.writes[tool.name];

    test("shows each thing that it sends, or counts it and sends it in full first", async () => {
      const used = new Set<string>();
      for (const call of fullest) {
        const { world, errands } = await setUp(kit);
        const given = await call(world, errands);
        for (const name of Object.keys(given)) used.add(name);
        const before = world.server?.writes().length;
        const { prompt, inFull, details, text } = await errands.call(tool.name, given);
        expect(prompt, text).toBeDefined();
        expect(details.ok, text).not.toBe(false);

        const requests = world.server?.writes().slice(before) ?? [];
        const sent = requests
          .map(({ path, query, raw }) => `${path} ${[...query].join()} ${raw}`)
          .join(" ")
          .toLowerCase();
        const inPrompt = `${prompt!.title}\n${prompt!.description}`;
        const missingFrom = (shown: string) =>
          [...new Map(wordsOf(given).map((entry) => [entry.join(), entry])).values()].filter(
            ([name, word]) =>
              sent.includes(word.toLowerCase()) &&
              !shown.toLowerCase().includes(word.toLowerCase()) &&
              !shownAs[name]?.test(shown),
          );
        expect(missingFrom(`${inPrompt}\n${inFull ?? ""}`)).toEqual([]);
        if (missingFrom(inPrompt).length > 0) expect(inPrompt).toMatch(COUNTED);
      }
      expect(Object.keys(listedParameters(tool).properties).filter((name) => !used.has(name))).toEqual([]);
    });
  });
}
