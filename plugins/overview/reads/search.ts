import { type Static, Type } from "@sinclair/typebox";
import {
  type Context,
  decodeCursor,
  encodeCursor,
  fingerprint,
  type FoundMessages,
  gap,
  isSameNumber,
  joinParts,
  listReply,
  listSome,
  moreAt,
  oneLine,
  type PageArguments,
  parsePeriod,
  peopleKnown,
  phoneDigits,
  quote,
  type Reply,
  together,
} from "../../core/index.ts";
import { absenceDetails, absenceLines, askPeers, noAnswer } from "../client.ts";
import { messageItem, messageLine, numberWarnings, profileNames } from "../format/found.ts";
import type { TimelineEntry } from "../model.ts";
import { resolveAuthor, whoIn } from "../resolve/person.ts";
import type { OverviewContext } from "../settings.ts";
import { BRIDGE_DELAY_MS, mergeTimeline } from "./timeline.ts";

const MAX_NOTE_LENGTH = 400;
const MAX_HOLDERS_NAMED = 3;

/**
 * Where a page ended: a time, and marks of the entries given at that very time. The next page reads back over the
 * `overlap` entries just before, so that a twin which was stamped earlier is still recognised.
 */
const PageEnd = Type.Object({
  at: Type.Integer({ minimum: 0, maximum: 8e15 }),
  ties: Type.Array(Type.String()),
  overlap: Type.Integer({ minimum: 0, maximum: 10_000 }),
});

type PageEnd = Static<typeof PageEnd>;

export interface SearchArguments extends PageArguments {
  query?: string;
  person?: string;
  since?: string;
  until?: string;
  limit: number;
}

function markOf([{ service, chatId, id }]: TimelineEntry): string {
  return fingerprint([service, chatId, id]).slice(0, 6);
}

function wasGiven(entry: TimelineEntry, { at, ties }: PageEnd): boolean {
  return entry[0].sentAt > at || (entry[0].sentAt === at && ties.includes(markOf(entry)));
}

function endAt(at: number, given: TimelineEntry[]): PageEnd {
  return {
    at,
    ties: given.filter(([{ sentAt }]) => sentAt === at).map(markOf),
    overlap: given.filter((entry) => entry.some(({ sentAt }) => sentAt <= at + BRIDGE_DELAY_MS)).length,
  };
}

/** How far back an answer is complete. Undefined for one that stopped early without saying where. */
function reachOf({ messages, hasMore, searchedBackTo }: FoundMessages): number | undefined {
  return hasMore ? (searchedBackTo ?? messages.at(-1)?.sentAt) : -Infinity;
}

/** Where the page after the first `shown` entries starts: at the last of them, or at the horizon if that comes next. */
function resumeTime(entries: TimelineEntry[], shown: number, horizon: number): number | undefined {
  const next = entries[shown]?.[0].sentAt;
  if ((next ?? -Infinity) < horizon) return horizon;
  return next === undefined ? undefined : entries[shown - 1]?.[0].sentAt;
}

/** A query is looked for in the words of messages, so a number does not find the messages with its holder. */
async function holderNote(
  { query = "", person, cursor }: SearchArguments,
  context: OverviewContext,
): Promise<string | undefined> {
  if (!phoneDigits(query) || person !== undefined || cursor !== undefined) return undefined;
  const people = await peopleKnown(context, query, context.settings.timeoutMs);
  const holders = people.filter(({ numbers }) => numbers.some((number) => isSameNumber(number, query)));
  const names = listSome([...new Set(holders.map(({ name }) => quote(name, 60)))], MAX_HOLDERS_NAMED);
  return (
    names &&
    `That is the number of ${names}, and query looks only inside messages. For the messages with them, pass it as person.`
  );
}

export async function searchMessages(args: SearchArguments, context: OverviewContext): Promise<Reply> {
  const { query: text, person, limit } = args;
  if (!text && !person && !args.since && !args.until) {
    throw gap("query", "missing_arguments", "Ask what to look for: words, a person or dates.");
  }
  const previous = decodeCursor(context, PageEnd);
  const [period, author] = await together([
    parsePeriod(args, context),
    person === undefined ? undefined : resolveAuthor(person, context),
  ]);
  const until = previous ? Math.min(previous.at + BRIDGE_DELAY_MS + 1, period.until ?? Infinity) : period.until;
  const query = { text, since: period.since, until, limit: limit + (previous?.overlap ?? 0) };
  const search = (peer: Context): Promise<FoundMessages> | undefined =>
    peer.service.searchMessages?.({ ...query, who: author && whoIn(peer.service.id, author) }, peer);
  const [{ answers, absent }, holders] = await Promise.all([
    askPeers(context, search, author?.absent),
    holderNote(args, context),
  ]);
  if (answers.length === 0) return noAnswer(absent);

  // Beyond the point that every service has reached, the timeline would have holes.
  const horizon = Math.max(...answers.map(({ answer }) => reachOf(answer) ?? -Infinity));
  const stalled = answers.filter(({ answer }) => reachOf(answer) === undefined);
  const held = answers.flatMap(({ service, answer }) =>
    answer.messages.map((message) => ({ ...message, service: service.id })),
  );
  const { given = [], fresh = [] } = Object.groupBy(mergeTimeline(held), (entry) =>
    previous && wasGiven(entry, previous) ? "given" : "fresh",
  );
  const rows = fresh.filter(([{ sentAt }]) => sentAt >= horizon).slice(0, limit);

  const subject = author?.profile ? ` with ${profileNames(author.profile)}` : "";
  const warnings = author?.profile ? numberWarnings(author.profile) : [];
  const sources = `${subject} in ${answers.map(({ service }) => service.title).join(" and ")}`;
  const isUnfinished = horizon > -Infinity || stalled.length > 0;
  const notes = [
    holders,
    ...answers.map(
      ({ service, answer }) => answer.note && `${service.title}: ${oneLine(answer.note, MAX_NOTE_LENGTH)}`,
    ),
    ...stalled.map(({ service }) => `Not all of ${service.title} was searched: narrow the dates.`),
    ...absenceLines(absent),
  ];
  const heading =
    rows.length > 0
      ? `Messages${sources}, newest first (${context.timeZone}):`
      : `No match${sources}${isUnfinished ? " so far" : ""}.`;
  return listReply({
    format: args.format,
    heading: [...warnings, heading].join("\n"),
    rows,
    line: (entry) => messageLine(entry, context.timeZone),
    item: messageItem,
    after(count) {
      const at = resumeTime(fresh, count, horizon);
      const isStuck = at !== undefined && count === 0 && at >= (previous?.at ?? Infinity);
      const more =
        at === undefined || isStuck
          ? undefined
          : moreAt("Older ones", encodeCursor(context, endAt(at, [...given, ...rows.slice(0, count)])));
      const caution = more && absent.length > 0 && "Repeat this call first: a later page does not make up for the gap.";
      return {
        note: joinParts([...notes, more?.note, caution, isStuck && "Not all was searched: narrow the dates."], "\n"),
        details: {
          ...more?.details,
          ...((isStuck || stalled.length > 0 || answers.some(({ answer }) => answer.isPartial)) && { partial: true }),
          ...absenceDetails(absent),
        },
      };
    },
  });
}
