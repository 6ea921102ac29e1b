import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { listedParameters, readArguments } from "../plugins/core/input/arguments.ts";
import { sectionSchema } from "../plugins/core/settings/settings.ts";
import { bundle } from "../plugins/index.ts";
import { ROOT } from "../scripts/compile.ts";
import { catalogue, generatedFiles } from "../scripts/generated.ts";
import { openHarness, scratchFolder } from "./support/fixture.ts";
import { loadKits } from "./support/kit.ts";

const tools = catalogue().flatMap((group) => group.tools);
const read = (...path: string[]) => readFileSync(join(ROOT, ...path), "utf8");

const PORTABLE_TYPES = ["object", "array", "string", "integer", "number", "boolean"];
const PORTABLE_KEYWORDS =
  /^(type|description|properties|required|additionalProperties|items|enum|(min|max)(imum|Length|Items))$/;

/** Arguments that need no note. */
const PLAIN_NAMES = [
  /(_id|IDs?|_only|Only)$|^(add|remove|clear|skip|recurrence)_/,
  /^(name|description|tag|url|query|emoji|page|service|overdue|muted|pinned|descending|happened)$/,
  /^(top_level|whole_words|excludeLowPriority|dismissOnIncomingMessage)$/,
];

/** Where a schema uses something that a model provider is known to reject. */
function unportable(schema, path: string): string[] {
  const isBareObject =
    schema.type === "object" && path.includes(".") && Object.keys(schema.properties ?? {}).length === 0;
  return [
    ...Object.keys(schema).flatMap((keyword) => (PORTABLE_KEYWORDS.test(keyword) ? [] : `${path}: ${keyword}`)),
    ...(PORTABLE_TYPES.includes(schema.type) && !isBareObject ? [] : [`${path}: type`]),
    ...(typeof schema.additionalProperties === "object" ? [`${path}: additionalProperties`] : []),
    ...(schema.type === "array" ? unportable(schema.items ?? {}, `${path}.items`) : []),
    ...Object.entries(schema.properties ?? {}).flatMap(([name, inner]) => unportable(inner, `${path}.${name}`)),
  ];
}

describe("the tools", () => {
  test("have schemas that every model provider accepts", () => {
    const union = { type: "object", properties: { a: { anyOf: [] }, b: { type: "object" } } };
    expect(unportable(union, "t")).toEqual(["t.a: anyOf", "t.a: type", "t.b: type"]);
    expect(tools.flatMap((tool) => unportable(listedParameters(tool), tool.name))).toEqual([]);
  });

  test("have distinct names, a short first sentence, and no argument for a key or an address", () => {
    expect(new Set(tools.map(({ name }) => name)).size).toBe(tools.length);
    for (const { name, description, parameters } of tools) {
      expect(name).toMatch(/^[a-z]+(_[a-z]+)+$/);
      expect(description, name).toMatch(/^[A-Z].{15,170}?\.(\s|$)/);
      expect(Object.keys(parameters.properties).join(), name).not.toMatch(/api_?key|token|base_?url|command/i);
    }
  });

  test.for(catalogue())("of $title match their snapshot, which is public interface", async (group) => {
    const definitions = group.tools.map(({ name, effect, description, parameters }) => ({
      name,
      effect,
      description,
      parameters,
    }));
    const file = `__snapshots__/${group.tools[0].name.replace(/^errands_status$/, "status").split("_")[0]}.json`;
    await expect(`${JSON.stringify(definitions, null, 2)}\n`).toMatchFileSnapshot(file);
  });

  test("are not offered for a service that is not set up", () => {
    const errands = openHarness({ services: bundle.services, config: {}, folder: scratchFolder() });
    expect(errands.offered()).toEqual(["errands_status"]);
  });

  test("declare their result fields, and have a note on every argument whose name does not say it all", () => {
    expect(tools.filter(({ result }) => !result).map(({ name }) => name)).toEqual([]);
    const unexplained = tools.flatMap(({ name, parameters }) =>
      Object.entries<any>(listedParameters({ parameters }).properties)
        .filter(
          ([argument, { description, enum: choices }]) =>
            !description && !choices && !PLAIN_NAMES.some((plain) => plain.test(argument)),
        )
        .map(([argument]) => `${name}.${argument}`),
    );
    expect(unexplained).toEqual([]);
  });

  test("are all in the fault matrix", async () => {
    // Groups and undo have matrices of their own.
    const rows = (await loadKits({ all: true })).flatMap(({ reads, writes }) => Object.keys({ ...reads, ...writes }));
    expect(["errands_status", "errands_do", "errands_undo", ...rows].toSorted()).toEqual(
      tools.map(({ name }) => name).toSorted(),
    );
  });
});

test("no playbook takes the name of the chat command, which would send it to the model", () => {
  expect(read("skills", bundle.id, "SKILL.md")).toMatch(/^user-invocable: false$/m);
});

test.for(Object.entries(generatedFiles()))("%s is current (npm run generate)", ([path, text]) => {
  expect(read(path)).toBe(text);
});

describe.for(bundle.services)("$title", (service) => {
  test("has a label and a help text for every setting", () => {
    for (const [name, { title, description }] of Object.entries(sectionSchema(service).properties)) {
      expect([typeof title, typeof description], name).toEqual(["string", "string"]);
    }
  });

  test("has a playbook that names only real tools, with valid examples and no shell commands", () => {
    const playbook = read("skills", service.skill, "SKILL.md");
    expect(playbook).toMatch(new RegExp(`^---\nname: ${service.skill}\ndescription: .+\n`));
    expect(playbook).toContain("openclaw-errands");
    expect(playbook).not.toContain("```");

    const prefixes = [...new Set(tools.map(({ name }) => name.split("_")[0]))].join("|");
    const named = playbook.match(new RegExp(`\\b(${prefixes})(_[a-z]+)+\\b`, "g")) ?? [];
    expect(named.filter((name) => !tools.some((tool) => tool.name === name))).toEqual([]);

    const examples = [...playbook.matchAll(/`(\w+) (\{.*?\})`/g)];
    expect(examples.length).toBeGreaterThan(0);
    for (const [, name, args] of examples) {
      expect(
        readArguments(
          tools.find((tool) => tool.name === name)!,
          JSON.parse(args),
        ),
      ).toEqual(JSON.parse(args));
    }
  });
});
