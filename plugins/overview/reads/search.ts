import { type Static, Type } from "@sinclair/typebox";
import {
  decodeCursor,
  type Details,
  encodeCursor,
  fingerprint,
  type Format,
  formatTime,
  joinParts,
  listReply,
  moreAt,
  needsInput,
  oneLine,
  parsePeriod,
  quote,
  type Reply,
} from "../../core/index.ts";
import { canvass, gapDetails, gapLines, totalFailure } from "../client.ts";
import type { OverviewContext } from "../settings.ts";
import { BRIDGE_DELAY_MS, type Entry, mergeTimeline } from "./timeline.ts";

export const USUAL_LIMIT = 20;
const LONGEST_TEXT = 400;

/**
 * Where a page ended: the time of its last entry, and marks of the entries at that very time. The next page reads
 * back over the `overlap` entries just before, so that a twin which was stamped earlier is still recognised.
 */
const Position = Type.Object({
  at: Type.Integer({ minimum: 0, maximum: 8e15 }),
  ties: Type.Array(Type.String()),
  overlap: Type.Integer({ minimum: 0, maximum: 10_000 }),
});

type Position = Static<typeof Position>;

export interface SearchArguments {
  query?: string;
  person?: string;
  since?: string;
  until?: string;
  limit?: number;
  cursor?: string;
  format?: Format;
}

function markOf([{ service, chatId, id }]: Entry): string {
  return fingerprint([service, chatId, id]).slice(0, 6);
}

function isBehind(entry: Entry, { at, ties }: Position): boolean {
  return entry[0].sentAt > at || ties.includes(markOf(entry));
}

function positionAfter(given: Entry[], at: number): Position {
  return {
    at,
    ties: given.filter(([{ sentAt }]) => sentAt === at).map(markOf),
    overlap: given.filter((entry) => entry.some(({ sentAt }) => sentAt <= at + BRIDGE_DELAY_MS)).length,
  };
}

function line(entry: Entry, timeZone: string): string {
  const [{ sentAt, chatName, fromMe, senderName, labels, text, network }] = entry;
  const holders = entry.map(({ service, chatId }) => `${service} ${oneLine(chatId, 120)}`).join(", ");
  const speaker = fromMe ? "me" : quote(senderName, 60);
  const place = fromMe || chatName !== senderName ? ` in ${quote(chatName, 60)}` : "";
  const notes = labels.length > 0 ? ` (${oneLine(labels.join(", "))})` : "";
  return `${formatTime(sentAt, timeZone)} ${oneLine(network, 30)} ${speaker}${place}${notes}: ${quote(text, LONGEST_TEXT)} [${holders}]`;
}

function item(entry: Entry): Details {
  const [{ sentAt, chatName, fromMe, senderName, labels, text, network }] = entry;
  return {
    sent_at: new Date(sentAt).toISOString(),
    network,
    chat: chatName,
    sender: senderName,
    from_me: fromMe,
    text,
    labels,
    sources: entry.map(({ service, chatId, id }) => ({ service, chat_id: chatId, message_id: id })),
  };
}

export async function searchMessages(args: SearchArguments, context: OverviewContext): Promise<Reply> {
  const { query: text, person, limit = USUAL_LIMIT } = args;
  if (!text && !person && !args.since && !args.until) {
    return needsInput({ prompt: "Ask what to look for: words, a person or dates.", missing: ["query"] });
  }
  const period = await parsePeriod(args, context);
  const position = decodeCursor(context, Position);
  const until = position ? Math.min(position.at + BRIDGE_DELAY_MS + 1, period.until ?? Infinity) : period.until;
  const query = { text, person, since: period.since, until, limit: limit + (position?.overlap ?? 0) };
  const result = await canvass(context, (peer) => peer.service.searchMessages?.(query, peer));

  const question = result.gaps.find(({ reply }) => reply.status === "needs_input")?.reply;
  if (question) return { ...question, text: `${question.text}\nTheir phone number as person covers every service.` };
  const failure = totalFailure(result);
  if (failure) return failure;

  // Beyond the oldest message of a service that has more, the timeline would have holes.
  const unfinished = result.answers.filter(({ answer }) => answer.hasMore);
  const horizon = Math.max(...unfinished.map(({ answer }) => answer.messages.at(-1)?.sentAt ?? -Infinity));
  const sightings = result.answers.flatMap(({ service, answer }) =>
    answer.messages.map((message) => ({ ...message, service: service.id })),
  );
  const timeline = mergeTimeline(sightings);
  const behind = timeline.filter((entry) => position && isBehind(entry, position));
  const entries = timeline.filter((entry) => !behind.includes(entry));
  const rows = entries.filter(([{ sentAt }]) => sentAt >= horizon).slice(0, limit);

  const sources = result.answers.map(({ service }) => service.title).join(" and ");
  const notes = result.answers.map(
    ({ service, answer }) => answer.note && `${service.title}: ${oneLine(answer.note, 300)}`,
  );
  return listReply({
    format: args.format,
    heading:
      rows.length > 0 ? `Messages in ${sources}, newest first (${context.timeZone}):` : `No match in ${sources}.`,
    rows,
    line: (entry) => line(entry, context.timeZone),
    item,
    after(count) {
      const last = rows[count - 1]?.[0];
      const hasMore = unfinished.length > 0 || count < entries.length;
      const given = [...behind, ...rows.slice(0, count)];
      const cursor = hasMore && last ? encodeCursor(context, positionAfter(given, last.sentAt)) : undefined;
      const more = cursor ? moreAt("Older ones", cursor).note : hasMore && "Not all was searched: narrow the dates.";
      return {
        note: joinParts([...notes, ...gapLines(result), more], "\n"),
        details: { cursor, ...gapDetails(result) },
      };
    },
  });
}
