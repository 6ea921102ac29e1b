// Holds every write of the catalogue to what it declares: that it can be undone, or why not.
import { expect, test } from "vitest";
import { setUp } from "./support/fixture.ts";
import { loadKits } from "./support/kit.ts";

for (const kit of await loadKits()) {
  for (const tool of kit.service.tools.filter((each) => each.effect === "write")) {
    const { name, irreversible } = tool;

    test(`${name} ${irreversible ? "says that it cannot be undone, and why" : "is undone"}`, async () => {
      const { world, errands } = await setUp(kit);
      const args = await kit.writes[name].args(world, errands);
      const contents = () => structuredClone(kit.contents?.(world));
      const before = contents();
      const written = await errands.call(name, args);
      expect(/cannot be undone|无法撤销/.test(written.prompt!.description)).toBe(Boolean(irreversible));
      const after = contents();

      const { prompt, details, text } = await errands.call("errands_undo");
      if (irreversible) {
        expect(irreversible).toMatch(/^[A-Z].{15,}\.$/);
        expect([prompt, text]).toEqual([undefined, expect.stringContaining(irreversible)]);
        return;
      }
      expect([details.status, prompt?.title], text).toEqual(["completed", expect.stringMatching(/^Undo: /)]);
      expect(after).not.toEqual(before);
      // A resumed batch is undone whole, with the part that its first call made.
      if (!kit.writes[name].undoesMore) expect(contents()).toEqual(before);

      if (/cannot be undone/.test(prompt!.description)) return;
      const redone = await errands.call("errands_undo");
      expect([redone.details.status, contents()], redone.text).toEqual(["completed", after]);
    });
  }
}
