// The CLI has no command that reads several given tasks.
import pLimit from "p-limit";
import { unless } from "../../core/index.ts";
import { INBOX, type Parent } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { toFoundTasks } from "./answers.ts";
import { bulkCommand, MAX_PARALLEL_RUNS, read } from "./cli.ts";
import { getNumberedTask, getTask, listChildren } from "./reads.ts";

const MAX_SINGLE_READS = 2;
const MAX_LISTED_TASKS = 500;

export interface WantedTasks {
  slug: string;
  /** Without it they are read one by one. */
  projectOid?: string;
  /** Each one's OID or number. */
  keys: (string | number)[];
  /** Where they are likely to be. */
  parent?: Parent;
}

/** About how many of the plan's calls `getTasks` takes. */
export function callsToGet({ keys, parent }: WantedTasks): number {
  if (keys.length <= MAX_SINGLE_READS) return keys.length;
  return parent ? 1 : Math.ceil(keys.length / 2);
}

async function oneByOne(context: QuireContext, { slug, keys }: WantedTasks): Promise<Task[]> {
  const found = await pLimit(MAX_PARALLEL_RUNS).map(keys, (key) => {
    if (typeof key === "number") return getNumberedTask(context, slug, key);
    return getTask(context, key, slug).catch(unless("not_found"));
  });
  return found.filter((task) => task !== undefined);
}

/** A dry run of an update with no changes answers with the tasks as they are, at half a call each. */
async function byDryRun(context: QuireContext, { slug, keys }: WantedTasks, projectOid: string): Promise<Task[]> {
  const items = keys.map((key) => (typeof key === "number" ? { id: key } : { oid: key }));
  const answer = await read(context, bulkCommand("task bulk-update", projectOid, items, [["dry-run", true]]));
  return toFoundTasks(context, answer, slug);
}

/** Those of one project's tasks that exist, in as few runs as can be. */
export async function getTasks(context: QuireContext, wanted: WantedTasks): Promise<Task[]> {
  const { projectOid, keys, parent } = wanted;
  if (keys.length <= MAX_SINGLE_READS || !projectOid || projectOid === INBOX.oid) return oneByOne(context, wanted);
  if (!parent) {
    return (await byDryRun(context, wanted, projectOid).catch(unless("rejected"))) ?? oneByOne(context, wanted);
  }
  const siblings = await listChildren(context, parent, { size: MAX_LISTED_TASKS }).catch(unless("not_found"));
  const left = new Set(keys);
  const listed = (siblings ?? []).filter(({ oid, number }) => left.delete(oid) || left.delete(number));
  return [...listed, ...(await getTasks(context, { ...wanted, keys: [...left], parent: undefined }))];
}
