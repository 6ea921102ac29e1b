// Tells what a write made, after its answer was lost, from a twin that was there before.
import { type Attempt, DAY, SECOND } from "../../core/index.ts";
import type { Creation } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { account } from "./lookups.ts";

const KEY = "creations";
const MAX_REMEMBERED = 1000;
/** How far this machine's clock may be ahead of Quire's. */
const MAX_CLOCK_ERROR_MS = 30 * SECOND;

function remembered({ cache }: QuireContext): [oid: string, journalId: number][] {
  return cache.get(KEY) ?? [];
}

export function rememberCreations(context: QuireContext, journalId: number, made: Creation[]): void {
  const entries = [...made.map(({ oid }) => [oid, journalId]), ...remembered(context)];
  context.cache.set(KEY, entries.slice(0, MAX_REMEMBERED), DAY);
}

/** Those that the attempt can have made: the person's own, new enough, and not the work of another write. */
export async function madeBy<Item extends Creation>(
  context: QuireContext,
  { journalId, startedAt }: Attempt,
  candidates: Item[],
): Promise<Item[]> {
  const makers = new Map(remembered(context));
  const recent = candidates.filter(({ oid, createdAt = 0 }) => {
    return createdAt >= startedAt - MAX_CLOCK_ERROR_MS && (makers.get(oid) ?? journalId) === journalId;
  });
  if (recent.length === 0) return [];
  const { user } = await account(context).get();
  return recent.filter(({ creatorOid }) => creatorOid === user.oid);
}
