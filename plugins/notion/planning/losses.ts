// What a write destroys is checked again when its turn comes. Where that cannot be done, a person is told and asked.
import { readContents } from "../client/contents.ts";
import { stepPointedAt } from "../model/changes.ts";
import type { OperationDraft } from "./draft.ts";
import { hasTime, type Target } from "./targets.ts";

const UNCHECKED = "Not all that this destroys can be checked again: an edit made from now on may be lost with it.";

/** What the batch itself makes holds nobody else's work. */
export function noteUnchecked(draft: OperationDraft, { id }: Pick<Target, "id">): void {
  if (stepPointedAt(id) === undefined) draft.caution = UNCHECKED;
}

/** The digests of what a page or block holds, unless time is short or the batch changes that first. */
export async function contentsBefore(draft: OperationDraft, target: Target): Promise<string[] | undefined> {
  const { read, backend, context, writtenTo } = draft.planning;
  const contents = target.block && hasTime(context) ? await readContents(read, backend, target.block) : undefined;
  draft.planning.footprint.restsOn([target.id, ...(contents?.ids ?? [])]);
  const isCurrent = contents && ![target.id, ...contents.ids].some((id) => writtenTo.has(id));
  if (!isCurrent || !contents.isWhole) noteUnchecked(draft, target);
  return isCurrent ? contents.digests : undefined;
}
