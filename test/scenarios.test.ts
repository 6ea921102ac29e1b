import { describe, expect, test } from "vitest";
import { setUp } from "./support/fixture.ts";
import { loadScenarios } from "./support/kit.ts";
import { playScenario } from "./support/scenario.ts";

for (const { title, kit, scenarios } of await loadScenarios()) {
  describe(title, () => {
    test("has everyday requests", () => expect(scenarios.length).toBeGreaterThanOrEqual(3));

    test.for(scenarios)("$request", async (scenario) => {
      const { world, worlds, errands } = await setUp(kit);
      await scenario.arrange?.(world, worlds, errands);
      expect(() => scenario.check({ world, worlds, answer: "" }), "the check passes before anything is done").toThrow();
      const results = await playScenario(scenario, errands);
      expect(results.filter(({ prompt }) => prompt)).toHaveLength(scenario.prompts);
      expect(results.filter(({ details }) => details.ok === false).map(({ text }) => text)).toEqual([]);
      scenario.check({ world, worlds, answer: results.at(-1)!.text });
    });
  });
}
