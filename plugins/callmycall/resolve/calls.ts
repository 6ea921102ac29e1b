import { isDeepStrictEqual } from "node:util";
import { askWhich, DAY, type EarlyReply, fold, ifStateWorks, tidy } from "../../core/index.ts";
import { describeCall } from "../format.ts";
import { MAX_LISTED_CALLS, type RecentCall } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { recentCalls } from "../store/calls.ts";

const NUMBERING_LIFETIME_MS = 30 * DAY;

/** `known` is missing for a call that is not in the list: an older one, or one placed elsewhere. */
export type CallReference = ({ id: string; known: RecentCall | undefined } | { id: null; known: RecentCall }) & {
  /** It was named by a number that this conversation was never shown, and is the call that has that number now. */
  isGuess?: boolean;
};

type ShownCall = Pick<RecentCall, "serial" | "id">;

export function referTo(known: RecentCall): CallReference {
  return { id: known.id, known };
}

/** Fixes what "call 2" means in this conversation until the list is shown again. False if it could not be stored. */
export function rememberNumbering({ cache, session }: CallMyCallContext, calls: RecentCall[]): boolean {
  const shown = calls.map(({ serial, id }) => ({ serial, id }));
  cache.set(`shown:${session}`, shown, NUMBERING_LIFETIME_MS);
  return isDeepStrictEqual(cache.get(`shown:${session}`), shown);
}

/** The options are ids, so that asking does not change what a number means. */
export function askWhichCall(
  context: CallMyCallContext,
  noun: "listed call" | "live call",
  calls: RecentCall[],
  typed?: string,
): EarlyReply {
  const options = calls.flatMap((call) => (call.id ? [{ value: call.id, label: describeCall(call, context) }] : []));
  const reason = typed === undefined ? "missing" : "not_found";
  const advice = `Errands has no ${noun} with an id. For any other, pass its id as call.`;
  return askWhich({ argument: "call", noun, typed, reason, options, advice });
}

function byNumber(context: CallMyCallContext, number: number): CallReference | undefined {
  const calls = recentCalls(context);
  const numbering = context.cache.get<ShownCall[]>(`shown:${context.session}`);
  const shown = (numbering ?? calls.slice(0, MAX_LISTED_CALLS))[number - 1];
  const known = calls.find(({ serial }) => serial === shown?.serial);
  if (known) return { ...referTo(known), isGuess: !numbering && calls.length > 1 };
  return shown?.id ? { id: shown.id, known } : undefined;
}

function byId(context: CallMyCallContext, typed: string): CallReference | undefined {
  const known = ifStateWorks(() => recentCalls(context))?.find(({ id }) => id !== null && fold(id) === fold(typed));
  if (known) return referTo(known);
  const [, digits] = /^CA(\w{4,64})$/i.exec(tidy(typed)) ?? [];
  if (digits === undefined || !/\d/.test(digits)) return undefined;
  return { id: `CA${/^[\da-f]+$/i.test(digits) ? digits.toLowerCase() : digits}`, known };
}

/** The call that a list number or an id stands for. */
export function findCall(context: CallMyCallContext, typed: string): CallReference | undefined {
  const [, number] = /^(?:call)? ?#?(\d{1,2})\.?$/.exec(fold(typed)) ?? [];
  return number === undefined ? byId(context, typed) : byNumber(context, Number(number));
}
