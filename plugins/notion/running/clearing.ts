import { MINUTE } from "../../core/index.ts";
import type { Backend } from "../client/backend.ts";
import { type BlockTree, digestOf, mustBeSpared, readTree } from "../client/tree.ts";
import type { Clearing } from "../model/changes.ts";
import type { Run } from "../model/runs.ts";
import type { NotionWriteContext } from "../settings.ts";

/** Deletes the old text of a page as far as its prompt knew it. Resolves to the blocks that were spared. */
export async function clearPage(
  context: NotionWriteContext,
  backend: Backend,
  run: Run,
  clearing: Clearing,
  beforeDeleting: (block: BlockTree) => Promise<void>,
): Promise<string[]> {
  const { target, keep, withSubpages, shown } = clearing;
  const madeByRun = new Set(run.steps.flatMap(({ made }) => made ?? []));
  const approvedAt = context.journal.get(run.journalIds[0] ?? 0)?.startedAt ?? 0;
  const withoutOwn = (block: BlockTree): BlockTree => ({
    ...block,
    children: block.children.filter(({ id }) => !madeByRun.has(id)).map(withoutOwn),
  });
  const wasShown = (block: BlockTree): boolean => {
    if (madeByRun.has(block.id) && !clearing.isOnlyShown) return true;
    // A run of format 1 has only the time of its approval to go by. Notion rounds an edit's down to the minute.
    if (!shown) return !(Date.parse(block.editedAt ?? "") + MINUTE > approvedAt);
    return shown[block.id] === digestOf(backend.name === "cli" ? { ...block, children: [] } : withoutOwn(block));
  };

  const spared: string[] = [];
  const kept = new Set(keep);
  const isDue = (id: string): boolean => (clearing.isOnlyShown ? shown?.[id] !== undefined : !kept.has(id));
  for (const block of await readTree(backend.read, target, Infinity, isDue)) {
    if (!wasShown(block) || mustBeSpared(block, withSubpages)) {
      spared.push(block.id);
      continue;
    }
    await beforeDeleting(block);
    await backend.write.send({ kind: "delete", target: block.id }, context);
  }
  return spared;
}
