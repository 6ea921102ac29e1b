import { describe, expect, test } from "vitest";
import { setUp } from "./support/fixture.ts";
import { loadKits, loadScenarios } from "./support/kit.ts";
import { playScenario } from "./support/scenario.ts";

for (const kit of await loadKits()) {
  const scenarios = await loadScenarios(kit);

  describe(kit.service.title, () => {
    test("has everyday requests", () => expect(scenarios.length).toBeGreaterThanOrEqual(3));

    test.for(scenarios)("$request", async (scenario) => {
      const { world, worlds, errands } = await setUp(kit);
      await scenario.arrange?.(world, worlds, errands);
      expect(() => scenario.check({ world, worlds, answer: "" }), "the check passes before anything is done").toThrow();
      const results = await playScenario(scenario, errands);
      expect(results.filter(({ prompt }) => prompt)).toHaveLength(scenario.prompts);
      scenario.check({ world, worlds, answer: results.at(-1)!.text });
    });
  });
}
