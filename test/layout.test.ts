import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import project from "../package.json" with { type: "json" };
import { ROOT } from "../scripts/compile.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

const IMPORT = /\b(?:import|export) (type )?[^;"]*?\bfrom "([@\w.][^"\s]*)"|\bimport\("([@\w.][^"\s]*)"/g;

const sources = globSync("plugins/*/**/*.ts", { cwd: ROOT });
const imports = sources.flatMap((file) =>
  [...read(file).matchAll(IMPORT)].map(([, type, fixed, dynamic]) => {
    const specifier = fixed ?? dynamic;
    const target = specifier.startsWith(".") ? relative(ROOT, join(ROOT, dirname(file), specifier)) : specifier;
    return { file, target, isTypeOnly: type !== undefined };
  }),
);

/** A folder of core may import only those before it. */
const LAYERS =
  "basics text json replies time input dates inbox state journal service settings io writes runtime doctor host".split(
    " ",
  );

/** A slot may import those on the rows above it, and its own row. A slot with its service's name is a topic. */
const SLOTS = [
  ["settings", "model"],
  ["notion/content", "notion/csv"],
  ["format"],
  ["client", "store"],
  ["resolve"],
  ["beeper/threads", "notion/planning"],
  ["notion/running"],
  ["reads"],
  ["writes"],
  ["tools", "overview", "commands", "background"],
  ["index"],
];

const slotOf = (file: string) => file.split("/")[2].replace(/\.ts$/, "");

/** The edges that lie on a circle. */
function onCircles<Edge extends { file: string; target: string }>(edges: Edge[]): Edge[] {
  const outgoing = Map.groupBy(edges, ({ file }) => file);
  return edges.filter(({ file, target }) => {
    const reached = new Set([target]);
    for (const node of reached) for (const next of outgoing.get(node) ?? []) reached.add(next.target);
    return reached.has(file);
  });
}

function isAllowed({ file, target }) {
  const folder = file.split("/")[1];
  if (target.startsWith("openclaw")) return file.startsWith("plugins/core/host/");
  if (!/\.(ts|json)$/.test(target) || target.startsWith(`plugins/${folder}/`)) return true;
  return folder !== "core" && target === "plugins/core/index.ts";
}

test("imports point one way, and only the host adapter knows OpenClaw", () => {
  expect(isAllowed({ file: "plugins/quire/a.ts", target: "plugins/notion/index.ts" })).toBe(false);
  expect(imports.filter((entry) => !isAllowed(entry))).toEqual([]);
});

const folders = [...new Set(sources.map((file) => file.split("/")[1]))];

test.for(folders)("no import circle in %s holds more than types", (folder) => {
  expect(
    onCircles([
      { file: "a", target: "b" },
      { file: "b", target: "a" },
      { file: "b", target: "c" },
    ]),
  ).toHaveLength(2);
  const own = imports.filter(({ file }) => file.startsWith(`plugins/${folder}/`));
  expect(onCircles(own).filter(({ isTypeOnly }) => !isTypeOnly)).toEqual([]);
});

test("core's folders are layers, and nothing imports from a higher one, not even a type", () => {
  const isCore = (path: string) => path.startsWith("plugins/core/") && path !== "plugins/core/index.ts";
  expect(new Set(sources.filter(isCore).map(slotOf))).toEqual(new Set(LAYERS));
  const layerOf = (path: string) => (isCore(path) ? LAYERS.indexOf(slotOf(path)) : Infinity);
  const inner = imports.filter(({ file, target }) => isCore(file) && target.startsWith("plugins/"));
  expect(inner.filter(({ file, target }) => layerOf(target) > layerOf(file))).toEqual([]);
});

describe.for(folders.filter((folder) => folder !== "core"))("%s", (folder) => {
  const isOwn = (path: string) => path.startsWith(`plugins/${folder}/`);
  const files = sources.filter(isOwn);
  const rowOf = (slot: string) => SLOTS.findIndex((row) => row.includes(slot) || row.includes(`${folder}/${slot}`));

  test("has only the known slots, each one file or a folder of several", () => {
    const misfits = [...Map.groupBy(files, slotOf)].filter(([slot, held]) => {
      const isLoose = held.includes(`plugins/${folder}/${slot}.ts`);
      return rowOf(slot) < 0 || isLoose !== (held.length === 1);
    });
    expect(misfits).toEqual([]);
  });

  test("has imports that point one way between its slots", () => {
    const edges = imports
      .filter(({ file, target }) => isOwn(file) && isOwn(target) && slotOf(file) !== slotOf(target))
      .map(({ file, target }) => ({ file: slotOf(file), target: slotOf(target), from: file, to: target }));
    expect(edges.filter(({ file, target }) => rowOf(target) > rowOf(file))).toEqual([]);
    expect(onCircles(edges)).toEqual([]);
  });

  test("touches the service from its client alone, and declares tools in its tools alone", () => {
    const outside = (slot: string, pattern: RegExp) =>
      files.filter((file) => slotOf(file) !== slot && pattern.test(read(file)));
    expect(outside("client", /new Http\(|runCommand\(|new DatabaseSync\(/)).toEqual([]);
    expect(outside("tools", /toolsFor</)).toEqual([]);
  });
});

test("the dependencies are exactly the packages that the plugin loads", () => {
  const external = imports
    .filter(({ isTypeOnly }) => !isTypeOnly)
    .map(({ target }) => target)
    .filter((target) => !/^(node:|plugins\/|openclaw)/.test(target));
  const packages = new Set(external.map((target) => /^(@[^/]+\/)?[^/]+/.exec(target)![0]));
  expect([...packages].toSorted()).toEqual(Object.keys(project.dependencies).toSorted());
});

test("every link between the docs leads to a page, and to a heading on it", () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.+)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = globSync(["README.md", "docs/*.md"], { cwd: ROOT }).flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]+\.md)?(?:#([\w-]+))?\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor))
        ? []
        : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});
