import { createHash } from "node:crypto";
import { mkdir, open, readdir, readFile, realpath, rm, stat } from "node:fs/promises";
import { basename, dirname, extname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { MEGABYTE } from "../basics/units.ts";
import { ErrandError, invalidInput, systemCode } from "../replies/errors.ts";
import type { Context } from "../service/context.ts";
import { head, quote, stripInvisible } from "../text/text.ts";
import { createBreather } from "../time/breather.ts";
import { refuseKeys } from "./secrets.ts";
import { expandHome } from "./subprocess.ts";

const MAX_NAME_LENGTH = 60;
const SLICE_BYTES = MEGABYTE / 4;
/** Slices overlap by this much, so that a key cannot hide where two meet. */
const MAX_KEY_LENGTH = 16_384;
/** On Windows these are devices, in any folder and with any ending. */
const DEVICE_NAME = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;
/** Windows refuses these, drops a last dot or space, and takes what follows a colon for a hidden stream of the file. */
const NOT_ON_WINDOWS = /[:*?"<>|\p{Cc}]|[. ]$/u;

/** The context of a service that has `allowedPathsSetting`. */
type FileContext = Context<{ allowedPaths: string[] }>;

export interface LocalFile {
  /** With links followed. */
  path: string;
  bytes: Buffer;
  /** Ties an approval to the content. */
  digest: string;
}

function isInside(path: string, folder: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== ".." && !isAbsolute(way);
}

/** Follows the links in as much of a path as exists. */
async function realLocation(path: string): Promise<string> {
  return realpath(path).catch(async () =>
    dirname(path) === path ? path : join(await realLocation(dirname(path)), basename(path)),
  );
}

function fileProblem(typed: string, problem: string): ErrandError {
  return invalidInput(`The file ${quote(typed, 120)} ${problem}`);
}

function pathOfLink(link: string): string {
  try {
    // A pasted link often leaves these bare, and they would cut the name short.
    return fileURLToPath(link.replaceAll(/[#?]|%(?![\da-f]{2})/gi, encodeURIComponent));
  } catch {
    throw fileProblem(link, "is not a link to a file on this machine. Give its path.");
  }
}

/** A path as it was typed, as this machine knows it. */
function onThisMachine({ workspaceDir, workspaceMount, env }: Context, typed: string): string {
  const path = /^file:\//i.test(typed.trim()) ? pathOfLink(typed.trim()) : expandHome(typed.trim(), env);
  const isMounted = workspaceDir && workspaceMount && posix.isAbsolute(path) && isInside(path, workspaceMount);
  return isMounted && !isInside(path, workspaceDir) ? join(workspaceDir, relative(workspaceMount, path)) : path;
}

/** The path of a file in the workspace, as the agent's own tools know it. */
export async function pathForAgent({ workspaceDir, workspaceMount }: Context, path: string): Promise<string> {
  if (!workspaceDir || !workspaceMount) return path;
  return posix.join(workspaceMount, ...relative(await realLocation(workspaceDir), path).split(sep));
}

/** A name as it looks, whatever its kind of space, its invisible marks and the way its accents are stored. */
function lookOf(name: string): string {
  return name
    .normalize("NFC")
    .replaceAll(/\p{Zs}/gu, " ")
    .replaceAll(/\p{Cf}/gu, "");
}

/** The path if it exists, and otherwise those that look like it. Only folders that may be read are listed. */
async function lookalikes(path: string, isAllowed: (path: string) => boolean): Promise<string[]> {
  if (dirname(path) === path || (await stat(path).catch(() => undefined))) return [await realLocation(path)];
  const found: string[] = [];
  for (const folder of (await lookalikes(dirname(path), isAllowed)).filter(isAllowed)) {
    const names = (await readdir(folder).catch(() => [])).filter((name) => lookOf(name) === lookOf(basename(path)));
    found.push(...(await Promise.all(names.map((name) => realLocation(join(folder, name))))));
  }
  return found;
}

/** The digest of a file that is to leave the machine. Looks for keys as ASCII and as UTF-16, whatever kind it is. */
export async function inspectFile(context: Context, typed: string, bytes: Buffer): Promise<string> {
  const [hash, breathe] = [createHash("sha256"), createBreather(context)];
  let text = "";
  for (let start = 0; start < bytes.length; start += SLICE_BYTES) {
    const slice = bytes.subarray(start, start + SLICE_BYTES);
    text = text.slice(-MAX_KEY_LENGTH) + slice.toString("latin1").replaceAll("\0", "");
    refuseKeys(context, text, `The file ${quote(typed, 120)}`);
    hash.update(slice);
    await breathe();
  }
  return hash.digest("base64url");
}

/**
 * A file that is to leave the machine. It must be inside the workspace or `allowedPaths`, and hold no configured key.
 * A relative path starts at `folder`, or else at the workspace.
 */
export async function readLocalFile(
  context: FileContext,
  typed: string,
  maxBytes: number,
  folder = context.workspaceDir,
): Promise<LocalFile> {
  const { workspaceDir, settings, settingsPath, env } = context;
  const roots = [...(workspaceDir ? [workspaceDir] : []), ...settings.allowedPaths.map((dir) => expandHome(dir, env))];
  const folders = await Promise.all(roots.map(realLocation));
  const isAllowed = (each: string): boolean => folders.some((root) => isInside(each, root));
  const named = await realLocation(resolve(folder ?? sep, onThisMachine(context, typed)));
  const [path = named, another] = await lookalikes(named, isAllowed);
  if (another) throw fileProblem(typed, "looks like the name of several files. Copy the exact name, or rename one.");
  if (!isAllowed(path)) {
    const fix = `The person can add its folder to ${settingsPath}.allowedPaths.`;
    throw fileProblem(typed, `is outside the agent's workspace. ${fix}`);
  }
  const unreadable = (error: unknown): never => {
    const code = systemCode(error);
    throw fileProblem(typed, code === "ENOENT" ? "does not exist." : `cannot be read (${code}).`);
  };
  const facts = await stat(path).catch(unreadable);
  if (!facts.isFile()) throw fileProblem(typed, "is not an ordinary file.");
  if (facts.size > maxBytes) throw fileProblem(typed, `is over the limit of ${maxBytes / MEGABYTE} MB.`);
  const bytes = await readFile(path).catch(unreadable);
  return { path, bytes, digest: await inspectFile(context, typed, bytes) };
}

/** The bytes of a file that was read for a prompt, unless they have changed since. */
export async function readApprovedFile(
  context: FileContext,
  { path, digest }: Pick<LocalFile, "path" | "digest">,
  maxBytes: number,
): Promise<Buffer> {
  const file = await readLocalFile(context, path, maxBytes);
  if (file.digest === digest) return file.bytes;
  throw new ErrandError("file_changed", `The file ${quote(basename(path))} has changed since it was approved.`);
}

/** Someone else's name for a file, as one that is harmless on every system: no folder, device or hidden file. */
export function safeFileName(name: string): string {
  const plain = stripInvisible(name.normalize("NFC"))
    .replaceAll(/[\\/:*?"<>|\n\t]/g, "_")
    .replaceAll(/^[\s.-]+|(?<![\s.])[\s.]+$/g, "");
  const ending = /^\.\w{1,10}$/.test(extname(plain)) ? extname(plain) : "";
  const stem = head(plain.slice(0, plain.length - ending.length), MAX_NAME_LENGTH) || "file";
  return (DEVICE_NAME.test(stem) ? `_${stem}` : stem) + ending;
}

/** Where a new file would go, which must be inside the workspace. */
export async function workspacePath(context: Context, typed: string): Promise<string> {
  const { workspaceDir } = context;
  if (!workspaceDir) throw new ErrandError("no_workspace", "This agent has no workspace to save a file in.");
  const root = await realLocation(workspaceDir);
  const path = await realLocation(resolve(root, onThisMachine(context, typed)));
  if (path === root || !isInside(path, root)) throw fileProblem(typed, "is not inside the agent's workspace.");
  const isUnusable = (name: string): boolean => DEVICE_NAME.test(name) || NOT_ON_WINDOWS.test(name);
  if (process.platform === "win32" && relative(root, path).split(sep).some(isUnusable)) {
    throw fileProblem(typed, "has a name that Windows reserves or does not allow. Choose another.");
  }
  return path;
}

/**
 * Writes a new file inside the workspace, and resolves to its path. Nothing is overwritten: a name that is taken is
 * refused, or gets a number. A file that could not be finished is removed.
 */
export async function saveInWorkspace(
  context: Context,
  typed: string,
  content: AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>,
  ifTaken: "refuse" | "number",
): Promise<string> {
  const wanted = await workspacePath(context, typed);
  const ending = extname(wanted);
  const explain = (error: unknown): ErrandError => {
    if (error instanceof ErrandError) return error;
    const cause = systemCode(error) === "ENOSPC" ? "the disk is full" : (systemCode(error) ?? String(error));
    return new ErrandError("file_unwritable", `The file ${quote(typed, 120)} cannot be written (${cause}).`);
  };
  await mkdir(dirname(wanted), { recursive: true }).catch((error: unknown) => Promise.reject(explain(error)));
  for (let number = 1; ; number += 1) {
    const path = number === 1 ? wanted : `${wanted.slice(0, wanted.length - ending.length)} (${number})${ending}`;
    const file = await open(path, "wx", 0o600).catch((error: unknown) => {
      if (systemCode(error) !== "EEXIST") throw explain(error);
      if (ifTaken === "refuse")
        throw fileProblem(typed, "exists already, and is never overwritten. Choose another name.");
    });
    if (!file) continue;
    try {
      for await (const chunk of content) await file.writeFile(chunk);
      return path;
    } catch (error) {
      await rm(path, { force: true });
      throw explain(error);
    } finally {
      await file.close();
    }
  }
}
