import { readFileSync } from "node:fs";
import { join } from "node:path";
import { countTokens } from "gpt-tokenizer";
import { listedParameters } from "../../plugins/core/input/arguments.ts";
import { outputSchemaOf } from "../../plugins/core/replies/fields.ts";
import { bundle } from "../../plugins/index.ts";
import { ROOT } from "../../scripts/compile.ts";
import { catalogue } from "../../scripts/generated.ts";
import { createHarness } from "../../test/support/harness.ts";
import type { Figure } from "../figure.ts";
import { withFolder } from "../support.ts";

/** Recorded with the same tokenizer. The originals are other people's text, so they are not in this repository. */
const ORIGINAL_SKILLS = 16_066;

const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);

export async function measure(): Promise<Figure[]> {
  const playbooks = bundle.services.map(({ skill }) =>
    countTokens(readFileSync(join(ROOT, "skills", skill, "SKILL.md"), "utf8")),
  );
  const definitions = catalogue()
    .flatMap(({ tools }) => tools)
    .map((tool) =>
      countTokens(
        JSON.stringify({ name: tool.name, description: tool.description, parameters: listedParameters(tool) }),
      ),
    );
  const schemas = catalogue()
    .flatMap(({ tools }) => tools)
    .flatMap(({ effect, result, feedsWrites = false }) =>
      effect === "read" && result ? outputSchemaOf(result, feedsWrites) : [],
    );
  const idle = await withFolder(async (folder) =>
    createHarness({ services: bundle.services, config: {}, folder }).offered(),
  );

  return [
    {
      name: `The ${playbooks.length} playbooks (${sum(playbooks)}) and ${definitions.length} tool definitions (${sum(definitions)})`,
      unit: "tokens",
      value: sum(playbooks) + sum(definitions),
      baseline: {
        name: "the original skills, which describe their tools in prose (a recorded count)",
        value: ORIGINAL_SKILLS,
      },
      atMost: { value: 20_000 },
    },
    {
      name: `The ${schemas.length} output schemas, which the host shows for a tool that is looked up`,
      unit: "tokens",
      value: sum(schemas.map((schema) => countTokens(JSON.stringify(schema)))),
      atMost: { value: 6000 },
    },
    {
      name: "Tools offered beside errands_status when nothing is set up",
      unit: "tools",
      value: idle.length - 1,
      atMost: { value: 0 },
    },
  ];
}
