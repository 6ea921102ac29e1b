import { Type } from "@sinclair/typebox";
import {
  decodeCursor,
  type Details,
  encodeCursor,
  fingerprint,
  formatTime,
  joinParts,
  listReply,
  needsInput,
  oneLine,
  parsePeriod,
  quote,
  type Reply,
} from "../core/index.ts";
import { canvass, gapDetails, gapLines, totalFailure } from "./canvass.ts";
import type { OverviewContext } from "./settings.ts";
import { type Entry, mergeTimeline, sightingKey } from "./timeline.ts";

export const USUAL_LIMIT = 20;
const LONGEST_TEXT = 400;

/** `shown` marks the messages before `until` that a page has already had: ties, and twins stamped earlier. */
const Position = Type.Object({ until: Type.Number(), shown: Type.Array(Type.String()) });

export interface SearchArguments {
  query?: string;
  person?: string;
  since?: string;
  until?: string;
  limit?: number;
  cursor?: string;
  format?: "text" | "json";
}

const mark = (key: string): string => fingerprint(key).slice(0, 6);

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
  const position = args.cursor === undefined ? undefined : decodeCursor(Position, args.cursor);
  const alreadyShown = position?.shown ?? [];
  const query = { text, person, ...period, until: position?.until ?? period.until, limit: limit + alreadyShown.length };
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
  const isShown = (sighting: Entry[0]): boolean => alreadyShown.includes(mark(sightingKey(sighting)));
  const entries = mergeTimeline(sightings).filter((entry) => !entry.some(isShown));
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
      const until = (last?.sentAt ?? 0) + 1;
      const given = [...sightings.filter(isShown), ...rows.slice(0, count).flat()];
      const shown = given.filter(({ sentAt }) => sentAt < until).map((sighting) => mark(sightingKey(sighting)));
      const cursor = hasMore && last ? encodeCursor({ until, shown }) : undefined;
      const more = cursor
        ? `Older ones: same arguments, with cursor ${cursor}`
        : hasMore && "Not all was searched: narrow the dates.";
      return {
        note: joinParts([...notes, ...gapLines(result), more], "\n"),
        details: { cursor, ...gapDetails(result) },
      };
    },
  });
}
