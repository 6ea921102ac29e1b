import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { MEGABYTE, readApprovedFile, readLocalFile, safeFileName, saveInWorkspace } from "../../plugins/core/index.ts";
import { KEY, setUpBoard } from "./sample.ts";

async function begin() {
  const { errands, context } = await setUpBoard();
  const outside = join(errands.folder, "outside");
  mkdirSync(outside);
  writeFileSync(join(outside, "a.txt"), "theirs");
  symlinkSync(outside, join(errands.workspace, "link"));
  const { workspace } = errands;
  return {
    workspace,
    outside,
    context: { ...context, workspaceDir: workspace, settings: { allowedPaths: [] as string[] } },
  };
}

test.for(["../outside/a.txt", "link/a.txt", "link/new/b.txt"])("%s is neither read nor written", async (path) => {
  const { context, outside } = await begin();
  await expect(readLocalFile(context, path, MEGABYTE)).rejects.toThrow(/outside the agent's workspace/);
  await expect(saveInWorkspace(context, path, ["x"], "number")).rejects.toThrow(/not inside/);
  expect(readdirSync(outside)).toEqual(["a.txt"]);
});

test("a file in an allowed folder is read, unless it has changed since it was approved", async () => {
  const { context, outside } = await begin();
  context.settings.allowedPaths.push(outside);
  const file = await readLocalFile(context, "link/a.txt", MEGABYTE);
  expect(String(await readApprovedFile(context, file, MEGABYTE))).toBe("theirs");
  writeFileSync(file.path, "others");
  await expect(readApprovedFile(context, file, MEGABYTE)).rejects.toMatchObject({ code: "file_changed" });
});

test.for(["utf8", "utf16le"] as const)(
  "a key in a %s file is refused, by the name of its setting",
  async (encoding) => {
    const { context, workspace } = await begin();
    writeFileSync(join(workspace, "notes.txt"), `${"x".repeat(MEGABYTE / 4 - 5)}${KEY}`, encoding);
    await expect(readLocalFile(context, "notes.txt", MEGABYTE)).rejects.toThrow(/config\.board\.apiKey/);
  },
);

test("saving overwrites nothing, and leaves no half-written file", async () => {
  const { context, workspace } = await begin();
  const save = (content, ifTaken: any = "number") => saveInWorkspace(context, "in/a.txt", content, ifTaken);
  const paths = [await save(["one", "!"]), await save(["two"])];
  expect(paths.map((path) => [basename(path), readFileSync(path, "utf8")])).toEqual([
    ["a.txt", "one!"],
    ["a (2).txt", "two"],
  ]);
  await expect(save(["three"], "refuse")).rejects.toThrow(/exists already/);
  function* broken() {
    yield "half";
    throw new Error("cut");
  }
  await expect(save(broken())).rejects.toThrow(/cut/);
  expect(readdirSync(join(workspace, "in"))).toHaveLength(2);
});

test("a name that cannot be typed is found when just one file looks like it", async () => {
  const { context, workspace, outside } = await begin();
  const read = async (typed: string) => String((await readLocalFile(context, typed, MEGABYTE)).bytes);
  const folder = join(workspace, "Café".normalize("NFD"));
  mkdirSync(folder);
  writeFileSync(join(folder, "Screenshot at 9.30.00\u202FAM.png"), "shot");
  writeFileSync(join(workspace, "my plan #2.pdf"), "plan");
  expect(await read("Café/Screenshot at 9.30.00 AM.png")).toBe("shot");
  expect(await read(pathToFileURL(join(workspace, "my plan #2.pdf")).href)).toBe("plan");
  expect(await read(`file://${workspace}/my plan #2.pdf`)).toBe("plan");

  writeFileSync(join(folder, "Screenshot at 9.30.00\u00A0AM.png"), "other");
  await expect(read("Café/Screenshot at 9.30.00 AM.png")).rejects.toThrow(/several files/);
  symlinkSync(join(outside, "a.txt"), join(workspace, "a\u00A0b.txt"));
  for (const typed of ["a b.txt", pathToFileURL(join(outside, "a.txt")).href]) {
    await expect(read(typed)).rejects.toThrow(/outside the agent's workspace/);
  }
  await expect(read("file:///a%2Fb.txt")).rejects.toThrow(/Give its path/);
});

test("on Windows nothing is saved under the name of a device or a stream", async () => {
  const { context } = await begin();
  const { platform } = process;
  Object.defineProperty(process, "platform", { value: "win32" });
  onTestFinished(() => void Object.defineProperty(process, "platform", { value: platform }));
  for (const name of ["CON.csv", "out/nul", "aux/a.csv", "a.csv:hidden", "a.csv."]) {
    await expect(saveInWorkspace(context, name, ["x"], "refuse")).rejects.toThrow(/Windows reserves/);
  }
  expect(basename(await saveInWorkspace(context, "console.csv", ["x"], "refuse"))).toBe("console.csv");
});

test("another person's file name is made harmless", () => {
  const names = ["../../.ssh/key", ".env", "CON.txt", "a\u202Egpj.exe", "...", `${"é".repeat(300)}.pdf`];
  expect(names.map(safeFileName)).toEqual([
    "_.._.ssh_key",
    "env",
    "_CON.txt",
    "agpj.exe",
    "file",
    `${"é".repeat(60)}.pdf`,
  ]);
});
