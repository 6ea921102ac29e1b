import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import project from "../package.json" with { type: "json" };
import { ROOT } from "../scripts/compile.ts";

const read = (path: string) => readFileSync(join(ROOT, path), "utf8");

const imports = globSync("plugins/*/**/*.ts", { cwd: ROOT }).flatMap((file) =>
  [...read(file).matchAll(/(?:\bfrom |\bimport\()"([@\w.][^"\s]*)"/g)].map(([, specifier]) => ({
    file,
    target: specifier.startsWith(".") ? relative(ROOT, join(ROOT, dirname(file), specifier)) : specifier,
  })),
);

function isAllowed({ file, target }) {
  const folder = file.split("/")[1];
  if (target.startsWith("openclaw")) return file.startsWith("plugins/core/host/");
  if (!/\.(ts|json)$/.test(target) || target.startsWith(`plugins/${folder}/`)) return true;
  if (folder === "overview") return /^plugins\/[\w-]+\/index\.ts$/.test(target);
  return folder !== "core" && target === "plugins/core/index.ts";
}

test("imports point one way, and only the host adapter knows OpenClaw", () => {
  expect(isAllowed({ file: "plugins/quire/a.ts", target: "plugins/notion/index.ts" })).toBe(false);
  expect(imports.filter((entry) => !isAllowed(entry))).toEqual([]);
});

test("the dependencies are exactly the packages that the plugin imports", () => {
  const external = imports.map(({ target }) => target).filter((target) => !/^(node:|plugins\/|openclaw)/.test(target));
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
