// Notion has no idempotency key. So before a run first adds to a place, it takes a snapshot of what is there, and after
// a lost reply, what is neither in the snapshot nor made by another step can only be the write in doubt.
import { fold, formatDuration, MINUTE, unless } from "../../core/index.ts";
import type { Backend, Reader, RecentRows } from "../client/backend.ts";
import { expectedText } from "../content/private-format.ts";
import { type Creation, isCreation, WORKSPACE, type Write } from "../model/changes.ts";
import type { Run } from "../model/runs.ts";
import type { NotionContext } from "../settings.ts";
import { findSnapshot, saveSnapshot, type Snapshot } from "../store/snapshots.ts";
import { madeByRuns } from "../store/steps.ts";

/** How long a write without an answer is taken to be able to land, and to show up in a listing. */
export const LANDING_MS = MINUTE;
/** Notion may take a write to a place that it will not list: a key can be allowed to add comments but not read them. */
const UNLISTABLE = ["forbidden", "not_found", "rejected", "too_large"];

type Entry = RecentRows["rows"][number] & { type?: string; discussionId?: string };

export type Finding = { made: string[] } | "absent" | "unclear";

/** The list in which the write would show up. Notion has none for a discussion or the top level. */
export function scopeOf({ kind, target }: Creation): string | undefined {
  if (kind === "reply" || target === WORKSPACE) return undefined;
  return `${["addRow", "comment", "createView"].includes(kind) ? kind : "children"} ${target}`;
}

async function list(
  read: Reader,
  { kind, target }: Creation,
  earlier?: Snapshot,
): Promise<RecentRows & { rows: Entry[] }> {
  if (kind === "addRow") return read.recentRows(target, earlier);
  if (kind === "createView") {
    const rows: Entry[] = [];
    // Only a view that is new since the snapshot needs its name read.
    for (const id of await read.viewIds(target))
      rows.push({ id, text: earlier && !earlier.ids.includes(id) ? (await read.view(id)).name : "" });
    return { rows };
  }
  return { rows: await (kind === "comment" ? read.comments(target) : read.children(target)) };
}

/**
 * `isEmpty` spares the request for a place that the run has only just made. A place that cannot be listed has no
 * snapshot, so a doubt there is put to the person.
 */
export async function takeSnapshot(
  context: NotionContext,
  { read }: Backend,
  run: Run,
  write: Creation,
  isEmpty: boolean,
): Promise<void> {
  const found: RecentRows | undefined = isEmpty ? { rows: [] } : await list(read, write).catch(unless(...UNLISTABLE));
  const snapshot = found && { ids: found.rows.map(({ id }) => id), since: found.since };
  saveSnapshot(context, run.id, scopeOf(write) ?? "", snapshot);
}

/** Notion may tidy spaces and control characters, and a write that went unrecognised would be sent again. */
function isAlike(...texts: [string | undefined, string]): boolean {
  const [a, b] = texts.map((text = "") => fold(text).replaceAll(/[\s\p{Cc}]/gu, ""));
  return a === b;
}

async function identify(read: Reader, write: Creation, newcomers: Entry[]): Promise<Finding> {
  if (write.kind === "append" || write.kind === "upload") {
    if (newcomers.length === 0) return "absent";
    const isWhole =
      write.kind === "upload"
        ? newcomers.length === 1 && ["image", "file"].includes(newcomers[0]?.type ?? "")
        : newcomers.length === write.blocks.length &&
          write.blocks.every(
            (block, index) => !expectedText(block) || isAlike(newcomers[index]?.text, expectedText(block)),
          );
    return isWhole ? { made: newcomers.map(({ id }) => id) } : "unclear";
  }
  const isSuspect = ({ type, text }: Entry): boolean => {
    if (write.kind === "createDatabase") return type === "child_database";
    if (write.kind === "createPage" && type !== "child_page") return false;
    return isAlike(text, "title" in write ? write.title : write.text);
  };
  const [only, ...others] = newcomers.filter(isSuspect);
  if (!only) return "absent";
  if (others.length > 0) return "unclear";
  if (write.kind !== "createDatabase") return { made: only.discussionId ? [only.id, only.discussionId] : [only.id] };
  const { id, title } = await read.database(only.id);
  return isAlike(title, write.title) ? { made: [id] } : "unclear";
}

export async function look(context: NotionContext, backend: Backend, run: Run, write: Write): Promise<Finding> {
  if (!isCreation(write)) return (await backend.write.shows(write)) ? { made: [] } : "absent";
  const snapshot = findSnapshot(context, run.id, scopeOf(write) ?? "");
  if (!snapshot) return "unclear";
  const { rows } = await list(backend.read, write, snapshot);
  const known = madeByRuns(
    context,
    rows.map(({ id }) => id),
  ).union(new Set(snapshot.ids));
  const newcomers = rows.filter(({ id }) => !known.has(id));
  return identify(backend.read, write, newcomers);
}

/** What Notion shows of a write whose answer never came. It is `absent` only once it can no longer land. */
export async function investigate(
  context: NotionContext,
  backend: Backend,
  run: Run,
  write: Write,
  waitedMs: number,
): Promise<Finding> {
  const wait = LANDING_MS - Math.max(waitedMs, 0);
  const finding = await look(context, backend, run, write);
  if (finding !== "absent" || wait <= 0) return finding;
  context.progress(`A change got no answer. Waiting ${formatDuration(wait)} to see whether it reached Notion.`);
  await context.clock.sleep(wait, context.signal);
  return look(context, backend, run, write);
}
