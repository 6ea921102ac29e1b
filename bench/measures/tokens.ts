import { readFileSync } from "node:fs";
import { join } from "node:path";
import { countTokens } from "gpt-tokenizer";
import { bundle } from "../../plugins/index.ts";
import { ROOT } from "../../scripts/compile.ts";
import { catalogue } from "../../scripts/generated.ts";
import { createHarness } from "../../test/support/harness.ts";
import type { Figure } from "../figure.ts";
import { withFolder } from "../support.ts";

/** Counted with the same tokenizer. The originals are other people's text, so they are not in this repository. */
const ORIGINAL_PLAYBOOKS = 16_066;

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

export async function measure(): Promise<Figure[]> {
  const playbooks = bundle.services
    .filter(({ spansServices }) => !spansServices)
    .map(({ skill }) => countTokens(readFileSync(join(ROOT, "skills", skill, "SKILL.md"), "utf8")));
  const definitions = catalogue()
    .flatMap(({ tools }) => tools)
    .map(({ name, description, parameters }) => countTokens(JSON.stringify({ name, description, parameters })));
  const idle = await withFolder(async (folder) =>
    createHarness({ services: bundle.services, config: {}, folder }).offered(),
  );

  return [
    {
      name: "The seven service playbooks",
      unit: "tokens",
      value: sum(playbooks),
      baseline: { name: "the original skills (a recorded count)", value: ORIGINAL_PLAYBOOKS },
      atMost: { value: 6000 },
    },
    {
      name: `A tool definition, the average of ${definitions.length}`,
      unit: "tokens",
      value: sum(definitions) / definitions.length,
      atMost: { value: 250 },
    },
    {
      name: "Tools offered beside errands_status when nothing is set up",
      unit: "tools",
      value: idle.length - 1,
      atMost: { value: 0 },
    },
  ];
}
