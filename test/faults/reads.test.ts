import { describe, expect, test } from "vitest";
import type { Fault } from "../stand-ins/server.ts";
import { secondCopy } from "../support/fixture.ts";
import { loadKits } from "../support/kit.ts";
import { arrange, claimsSuccess, impatient, serversOf, WEB_PAGE } from "./support.ts";

const BAD_ANSWERS: Record<string, Fault["answer"]> = {
  "an empty body": { text: "" },
  "cut-off JSON": { text: '{"data":[{"id":' },
  "JSON of the wrong shape": { text: "[null,7]" },
  "a web page": WEB_PAGE,
  "a huge body": { text: JSON.stringify({ data: "x".repeat(17 * 2 ** 20) }) },
  "a stall": "stall",
};

const TOO_SLOW = /did not answer within|no answer within|too long to answer|超时/;
const UNREADABLE = /cannot read|more than \d+ MB|无法读取/;

for (const kit of await loadKits()) {
  const { title, tools } = kit.service;
  test(`every read of ${title} has a row in the matrix`, () => {
    const reads = tools.filter(({ effect }) => effect !== "write").map(({ name }) => name);
    expect(Object.keys(kit.reads).toSorted()).toEqual(reads.toSorted());
  });

  describe.for(Object.keys(kit.reads))("%s", (tool) => {
    const example = kit.reads[tool];

    test("answers with no prompt, and changes nothing at the service", async () => {
      const { world, errands, args, expectSound } = await arrange(kit, example);
      const writesBefore = world.server?.writes().length;
      const result = await errands.call(tool, args);
      expectSound(result);
      expect(claimsSuccess(result), result.text).toBe(true);
      expect(result.prompt).toBeUndefined();
      expect(world.server?.writes().length).toBe(writesBefore);
    });

    if (example.offline) {
      test("needs no service, and so is spared bad answers", async () => {
        const { worlds, errands, args } = await arrange(kit, example);
        const before = serversOf(worlds).map(({ requests }) => requests.length);
        await errands.call(tool, args);
        expect(serversOf(worlds).map(({ requests }) => requests.length)).toEqual(before);
      });
      return;
    }

    test.for(Object.keys(BAD_ANSWERS))("%s is reported, never taken for an answer", async (name) => {
      const { worlds, errands, args, expectSound } = await arrange(kit, example);
      const copy = secondCopy(errands, { ...(name === "a stall" && impatient(errands, 40)) });
      for (const server of serversOf(worlds)) server.inject({ answer: BAD_ANSWERS[name] });
      const result = await copy.call(tool, args);
      expectSound(result);
      // A program may be given up on before it has made its request.
      if (name !== "a stall") expect(serversOf(worlds).some(({ faultsHit }) => faultsHit > 0)).toBe(true);
      // A tool that can answer in part from its own records must say that it did.
      if (claimsSuccess(result)) expect(result.details.partial, result.text).toBe(true);
      else expect(result.text).toMatch(name === "a stall" ? TOO_SLOW : UNREADABLE);
    });
  });
}
