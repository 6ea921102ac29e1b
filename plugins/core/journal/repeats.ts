import { DAY, MINUTE, SECOND } from "../basics/units.ts";
import { fingerprint, mapStrings } from "../json/values.ts";
import { fold, formatDuration } from "../text/text.ts";
import { isUnresolved, type WriteState } from "./life-cycle.ts";

/** How long a write that the model cannot be sure of makes the next one to its place need a person. */
export const DOUBT_WINDOW_MS = DAY;
/** How long after a write that went well the same request counts as its repeat. */
export const REPEAT_WINDOW_MS = 2 * MINUTE;
/** How long after a repeat was stopped any write to its place may be the same in other words. */
export const REWORDING_WINDOW_MS = 10 * MINUTE;
const DIGEST_LENGTH = 12;
/** A longer text is compared as it is: nobody retypes one, and folding it would take too long. */
const MAX_FOLDED_LENGTH = 20_000;

/** One thing that a write does, and where. */
export interface WritePart {
  /** What is written to, by a stable id. */
  target: string;
  /** What was asked for there. Letter case, spacing and the order of keys do not count. */
  request: unknown;
  /** The field that it sets, if doing so a second time changes nothing. Another value for it is then no repeat. */
  sets?: string;
}

/** What a write is recognised by: its places, and what it asked for at each. As digests, they hold no words. */
export interface Digests {
  targets: string[];
  requests: string[];
  /** Present if all that it does is to set these. */
  fields?: string[];
}

/** A write as it was planned, before it is reduced to digests. */
export interface Identity {
  target: string;
  parts: WritePart[];
  /** With the tool's name, since two tools may take the same arguments for opposite things. */
  args: unknown;
}

/** What the rules know of any write. */
interface KnownWrite {
  digests: Digests;
  summary: string;
}

/** What the rules need to know of an earlier write of the same kind. */
export interface EarlierWrite extends KnownWrite {
  status: WriteState;
  /** When it ended, or began if it has not. */
  at: number;
  /** The model was told how it ended, or a person settled it. */
  wasReported: boolean;
  wasSettledLater: boolean;
  /** It has been undone, or a later write has set all its fields to something else. */
  wasReversed: boolean;
  /** When a repeat of it was first stopped or put to a person, who has not approved one since. */
  guardedSince: number | null;
}

function requestDigest(request: unknown): string {
  return fingerprint([mapStrings(request, (text) => (text.length > MAX_FOLDED_LENGTH ? text : fold(text)))]);
}

export function targetDigest(target: string): string {
  return fingerprint(target).slice(0, DIGEST_LENGTH);
}

function partDigest({ target, request }: WritePart): string {
  return requestDigest([targetDigest(target), request]).slice(0, DIGEST_LENGTH);
}

export function overlaps(first: string[], second: string[]): boolean {
  return !new Set(first).isDisjointFrom(new Set(second));
}

export function recognise({ target, parts, args }: Identity): {
  target: string;
  digests: Digests;
  fingerprint: string;
} {
  // The arguments count as a request too, since "in 2 hours" resolves to another time at each try.
  const asTyped = partDigest({ target, request: args });
  const asResolved = [...new Set(parts.map(partDigest))].filter((digest) => digest !== asTyped);
  const onlySets = parts.length > 0 && parts.every(({ sets }) => sets !== undefined);
  return {
    target,
    digests: {
      targets: [...new Set([target, ...parts.map((part) => part.target)].map(targetDigest))],
      requests: [asTyped, ...asResolved],
      fields: onlySets ? parts.map((part) => partDigest({ target: part.target, request: part.sets })) : undefined,
    },
    // Two spellings of one request share it, so the typed form counts only where it is also the resolved one.
    fingerprint: requestDigest(asResolved.length > 0 ? asResolved : [asTyped]),
  };
}

/** Whether a later write gives every field that an earlier one set another value. */
export function reverses(later: Digests, { fields, requests }: Digests): boolean {
  return (
    fields !== undefined && new Set(fields).isSubsetOf(new Set(later.fields)) && !overlaps(requests, later.requests)
  );
}

/** The pairs of letters in the words that a prompt quotes. They compare texts in any script. */
function letterPairs(summary: string): Set<string> {
  const letters = Array.from(fold((summary.match(/“[^”]*”/g) ?? []).join("")).replaceAll(/[^\p{L}\p{N}]/gu, ""));
  return new Set(letters.slice(1).map((letter, index) => `${letters[index]}${letter}`));
}

function isWordedAlike(first: KnownWrite, second: KnownWrite): boolean {
  const [one, other] = [letterPairs(first.summary), letterPairs(second.summary)];
  return one.intersection(other).size > one.union(other).size / 2;
}

/** Whether a new write may be an earlier one over again. A time in the future counts as recent. */
export function mayRepeat(earlier: EarlierWrite, next: KnownWrite, now: number): boolean {
  if (earlier.status === "failed" || !overlaps(earlier.digests.targets, next.digests.targets)) return false;
  const age = now - earlier.at;
  // A model that cannot be sure of the first rewords the second, so any shared place counts.
  if ((isUnresolved(earlier.status) || !earlier.wasReported) && age < DOUBT_WINDOW_MS) return true;
  if (earlier.wasReversed || reverses(next.digests, earlier.digests)) return false;

  const isSameRequest = overlaps(earlier.digests.requests, next.digests.requests);
  const guardedFor = now - (earlier.guardedSince ?? -Infinity);
  if (guardedFor < REWORDING_WINDOW_MS) return true;
  if (guardedFor < DOUBT_WINDOW_MS && (isSameRequest || isWordedAlike(earlier, next))) return true;
  return age < REPEAT_WINDOW_MS && (earlier.wasSettledLater || isSameRequest);
}

const WARNINGS = {
  en: {
    started: (ago: string) => `A similar request from ${ago} ago is still under way. This could do it twice.`,
    unknown: (ago: string) => `A similar request from ${ago} ago may have gone through. This could do it twice.`,
    completed: (ago: string) => `A request to the same place already went through ${ago} ago. This could do it again.`,
    partial: (ago: string) =>
      `Part of a request to the same place went through ${ago} ago. This could do that part again.`,
  },
  zh: {
    started: (ago: string) => `${ago} 前的同类请求仍在进行，可能会重复执行。`,
    unknown: (ago: string) => `${ago} 前的同类请求结果未知，可能会重复执行。`,
    completed: (ago: string) => `${ago} 前已完成同样的请求，继续将再次执行。`,
    partial: (ago: string) => `${ago} 前的同类请求已部分完成，可能会重复执行。`,
  },
};

export function warnOf(
  similar: { status: WriteState; startedAt: number }[],
  now: number,
  language: keyof typeof WARNINGS = "en",
): string | undefined {
  const entry = similar.find(({ status }) => status === "unknown") ?? similar[0];
  if (!entry || entry.status === "failed") return undefined;
  const warning = WARNINGS[language][entry.status === "running" ? "completed" : entry.status];
  return warning(formatDuration(Math.max(now - entry.startedAt, SECOND)));
}
