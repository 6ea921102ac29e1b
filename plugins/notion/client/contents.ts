import { fingerprint } from "../../core/index.ts";
import { type BackendName, type BlockView, isEmptyValue, SUBPAGE_TYPES } from "../model/records.ts";
import type { Reader } from "./backend.ts";
import { digestOf, flatten, readTree } from "./tree.ts";

/** The program would take a run for every block. */
const MAX_UNFOLDED = { api: 12, cli: 0 };
/** Values that change when something else does. */
const DERIVED = /^(formula|rollup|relation|last_edited_)/;

/** What would go to the trash with a page or block. */
export interface Contents {
  /** One for each block and each value. */
  digests: string[];
  /** Of the blocks, and of a row's database. */
  ids: string[];
  /** Sub-pages and databases are not entered, nor is every nested block. */
  isWhole: boolean;
}

export async function readContents(read: Reader, backend: BackendName, block: BlockView): Promise<Contents> {
  if (block.type === "child_database") return { digests: [], ids: [], isWhole: false };
  const page = block.type === "child_page" ? await read.page(block.id) : undefined;
  const values = (page?.cells ?? []).filter(({ type, value }) => !DERIVED.test(type) && !isEmptyValue(value));
  const tree = block.hasChildren === false ? [] : await readTree(read, block.id, MAX_UNFOLDED[backend]);
  const blocks = flatten(tree).map((entry) => entry.block);
  return {
    digests: [
      [block.id, page?.title],
      ...values.map(({ name, value }) => [name, value]),
      ...blocks.map((each) => [each.id, digestOf({ ...each, children: [] })]),
    ].map((part) => fingerprint(part).slice(0, 12)),
    ids: [...blocks.map(({ id }) => id), ...(page?.databaseId ? [page.databaseId] : [])],
    isWhole: blocks.every(
      ({ type, gap, hasChildren }) => !gap && !SUBPAGE_TYPES.has(type) && hasChildren !== undefined,
    ),
  };
}
