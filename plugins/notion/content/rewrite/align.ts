import { diffArrays } from "diff";
import type { Comparable, NewLine, OldLine } from "./lines.ts";

/** The search takes time with the square of this. Past it, a coarser test decides. */
const MAX_EDITS = 1000;
const EDGE_LENGTH = 12;

/** What makes two lines the same, from the surest sign down. Each decides only between the matches of those before. */
const SIGNS: ((line: Comparable) => string | undefined)[] = [
  ({ kind, anchor }) => anchor && kind + anchor,
  ({ key, deepKey }) => key + deepKey,
  ({ key }) => key,
  ({ kind, words }) => kind + words.slice(0, EDGE_LENGTH),
  ({ kind, words }) => kind + words.slice(-EDGE_LENGTH),
  ({ kind }) => kind,
];

/** The positions of a longest common subsequence. What only one side has is set aside first, which keeps it quick. */
function commonPositions(...sides: [(string | undefined)[], (string | undefined)[]]): [number, number][] {
  const [before = [], after = []] = sides.map((signs, side) => {
    const others = new Set(sides[1 - side]);
    return signs.flatMap((sign, at) => (sign !== undefined && others.has(sign) ? { sign, at } : []));
  });
  const signsOf = (entries: { sign: string }[]): string[] => entries.map(({ sign }) => sign);
  const pairs: [number, number][] = [];
  let [left, right] = [0, 0];
  for (const { added, removed, count } of diffArrays(signsOf(before), signsOf(after), { maxEditLength: MAX_EDITS }) ??
    []) {
    for (let n = 0; n < count && !added && !removed; n += 1)
      pairs.push([Number(before[left + n]?.at), Number(after[right + n]?.at)]);
    if (!added) left += count;
    if (!removed) right += count;
  }
  return pairs;
}

/** Which old line each new one is, in order. */
export function align(
  before: OldLine[],
  after: NewLine[],
  matches: Map<NewLine, OldLine> = new Map(),
  level: number = 0,
): Map<NewLine, OldLine> {
  const sign = SIGNS[level];
  if (!sign || before.length === 0 || after.length === 0) return matches;
  let [left, right] = [0, 0];
  for (const [from, to] of [
    ...commonPositions(before.map(sign), after.map(sign)),
    [before.length, after.length] as const,
  ]) {
    align(before.slice(left, from), after.slice(right, to), matches, level + 1);
    const [old, line] = [before[from], after[to]];
    if (old && line) matches.set(line, old);
    [left, right] = [from + 1, to + 1];
  }
  return matches;
}
