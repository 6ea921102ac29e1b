import { DAY, MINUTE, SECOND } from "../basics/units.ts";
import { fingerprint, mapStrings } from "../json/values.ts";
import { fold, formatDuration } from "../text/text.ts";
import { isUnresolved, type WriteState } from "./life-cycle.ts";

/** How long a write that the model cannot be sure of makes the next one to its place need a person. */
export const DOUBT_WINDOW_MS = DAY;
/** How long after a write that went well the same request counts as its repeat. */
export const REPEAT_WINDOW_MS = 2 * MINUTE;
const DIGEST_LENGTH = 12;
/** A longer text is compared as it is: nobody retypes one, and folding it would take too long. */
const MAX_FOLDED_LENGTH = 20_000;

/** One thing that a write does, and where. */
export interface WritePart {
  /** What is written to, by a stable id. */
  target: string;
  /** What was asked for there. Letter case, spacing and the order of keys do not count. */
  request: unknown;
}

/** What a write is recognised by: its places, and what it asked for at each. They are digests, so that the journal holds no words for it. */
export interface Digests {
  targets: string[];
  requests: string[];
}

/** What the rules need to know of an earlier write of the same kind. */
export interface EarlierWrite {
  status: WriteState;
  digests: Digests;
  /** When it ended, or began if it has not. */
  at: number;
  /** The model was told how it ended, or a person settled it. */
  wasReported: boolean;
  wasSettledLater: boolean;
  /** When a repeat of it was first stopped or put to a person, who has not approved one since. */
  guardedSince: number | null;
}

export function requestDigest(request: unknown): string {
  return fingerprint([mapStrings(request, (text) => (text.length > MAX_FOLDED_LENGTH ? text : fold(text)))]);
}

export function targetDigest(target: string): string {
  return fingerprint(target).slice(0, DIGEST_LENGTH);
}

export function partDigest({ target, request }: WritePart): string {
  return requestDigest([targetDigest(target), request]).slice(0, DIGEST_LENGTH);
}

export function overlaps(first: string[], second: string[]): boolean {
  return !new Set(first).isDisjointFrom(new Set(second));
}

/**
 * Whether a new write may be an earlier one over again. A model that is unsure of the first rewords the second, so
 * then any shared place counts. Otherwise it takes a shared request. A time in the future counts as recent.
 */
export function mayRepeat(earlier: EarlierWrite, next: Digests, now: number): boolean {
  if (earlier.status === "failed") return false;
  if (!overlaps(earlier.digests.targets, next.targets)) return false;
  const age = now - earlier.at;

  if ((isUnresolved(earlier.status) || !earlier.wasReported) && age < DOUBT_WINDOW_MS) return true;
  if (earlier.guardedSince !== null && now - earlier.guardedSince < DOUBT_WINDOW_MS) return true;
  if (age >= REPEAT_WINDOW_MS) return false;
  return earlier.wasSettledLater || overlaps(earlier.digests.requests, next.requests);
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
