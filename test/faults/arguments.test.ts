import fc from "fast-check";
import { expect, test } from "vitest";
import { HOUR } from "../../plugins/core/index.ts";
import { SEED } from "../support/fixture.ts";
import { loadKits } from "../support/kit.ts";
import { arrange } from "./support.ts";

const RUNS = Number(process.env.ERRANDS_RUNS ?? 25);

const text = fc.oneof(
  fc.constantFrom("", " ", "null", "-v", "--json", "@/etc/hostname", "../..", "a/b?c#d", "%", "'\"\\", "$ref:a", "*"),
  fc.constantFrom("__proto__", "constructor", "\0", "\ud83d", "\u202Eabc", "１２３", "晚饭", "👍", "a\r\nb", "[", "{}"),
  fc.constantFrom("0", "-1", "1e999", "2027-02-30", "01/02/2027", "tomorrow", "in 999999 years", "x".repeat(20_000)),
  fc.string({ unit: "binary" }),
);
const anything = fc.oneof(text, fc.jsonValue({ maxDepth: 2 }), fc.double());

/** Mostly the declared type, so that a call gets past validation and into the handler. */
function valueFor(schema): fc.Arbitrary<unknown> {
  const typed = {
    string: () => (schema.enum ? fc.constantFrom(...schema.enum) : text),
    integer: () => fc.integer({ min: schema.minimum ?? -1, max: Math.min(schema.maximum ?? 200, 200) }),
    number: () => fc.double({ min: -1, max: 200 }),
    boolean: () => fc.boolean(),
    array: () => fc.array(valueFor(schema.items), { maxLength: 3 }),
    object: () => fc.dictionary(fc.oneof(text, fc.constantFrom("action", ...Object.keys(schema.properties))), anything),
  }[schema.type as string]!;
  return fc.oneof({ arbitrary: typed(), weight: 5 }, anything);
}

for (const kit of await loadKits()) {
  for (const { name, parameters, effect } of kit.service.tools) {
    test(`${name} answers any arguments, approved or not, and writes nothing unapproved`, async () => {
      const { world, errands, args, expectSound } = await arrange(kit, kit.reads[name] ?? kit.writes[name]);
      const writesBefore = world.server?.writes().length;
      const fields = Object.entries(parameters.properties).map(([field, schema]) =>
        fc.tuple(fc.constant(field), valueFor(schema)),
      );
      const changes = fc.array(fc.oneof(...fields, fc.tuple(text, anything)), { minLength: 1, maxLength: 2 });
      const changed = changes.map((entries) => ({ ...args, ...Object.fromEntries(entries) }));

      await fc.assert(
        fc.asyncProperty(fc.oneof({ arbitrary: changed, weight: 9 }, anything), async (given) => {
          // Tools that wait for something may do so for as long as they are told to, but must stop on abort.
          expectSound(await errands.call(name, given, { approval: "deny", signal: AbortSignal.timeout(1500) }));
        }),
        { seed: SEED, numRuns: RUNS, endOnFailure: true },
      );
      expect(world.server?.writes().length).toBe(writesBefore);
      if (effect !== "write") return;

      const entries = errands.journal().length;
      const mild = fc.oneof(
        fc.constant(args),
        fc.oneof(...fields, fc.constant(["", ""])).map(([field, value]) => ({ ...args, [field]: value })),
      );
      await fc.assert(
        fc.asyncProperty(fc.oneof(mild, changed), async (given) => {
          errands.clock.advance(HOUR);
          expectSound(await errands.call(name, given, { signal: AbortSignal.timeout(1500) }));
        }),
        { seed: SEED, numRuns: RUNS, endOnFailure: true },
      );
      expect(errands.journal().length, "no arguments reached perform").toBeGreaterThan(entries);
    });
  }
}
