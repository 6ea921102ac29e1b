// The briefing's lists of chats.
import {
  type Concern,
  type ConcernKind,
  DAY,
  describeDay,
  formatClock,
  formatWeekday,
  type InboxEntry,
  type InboxMessage,
  isLikely,
  joinParts,
  listSome,
  oneLine,
  questionIn,
  quote,
} from "../../core/index.ts";

export const TITLES: Record<ConcernKind, string> = {
  unsent: "Messages that failed to send",
  answer: "They had the last word",
  waiting: "Waiting on others, who have not written back",
  perhaps: "Perhaps answered",
  groups: "Unread groups with nothing addressed to the person",
  automatic: "Senders that look automatic",
  muted: "Unread in muted, archived or low-priority chats",
};

const LISTED = ["answer", "waiting", "perhaps"] as const;
const COUNTED = ["groups", "automatic", "muted"] as const;

/** So many entries have their ids and times. Further ones have only their words. */
const MAX_FULL_LINES = 12;
/** Each list keeps so many of its likely entries, however long the others are. */
const MIN_PER_LIST = 3;
const LAST_WORD_BONUS = 1.5;
const MAX_CONCERNS = 3;
const MAX_NAMED = 3;
const MAX_NAME_LENGTH = 40;
const FULL_LENGTH = 140;
const BRIEF_LENGTH = 70;
/** Beyond this, a weekday could be taken for this week's. */
const WEEKDAY_SPAN_MS = 6 * DAY;

export interface Moment {
  now: number;
  timeZone: string;
}

export function callFor(kind: ConcernKind): string {
  return `errands_briefing {only: "${kind}"}`;
}

function nameOf({ chat }: Concern): string {
  return chat.name ? quote(chat.name, MAX_NAME_LENGTH) : "No name";
}

/** Of a long text, the part that asks matters most. */
function wordsOf({ text, labels }: InboxMessage, length: number): string {
  if (text === "") return `(${oneLine(labels.join(", ")) || "no text"})`;
  const question = text.length > length ? questionIn(text) : undefined;
  return question && !text.startsWith(question) ? `… ${quote(question, length)}` : quote(text, length);
}

/** Oldest first, each with who said it where that is not plain. */
function exchangeOf(concerns: Concern[], length: number, idOf: (message: InboxMessage) => string | false): string {
  const messages = new Set(concerns.flatMap(({ lead, beside }) => [lead, ...beside]));
  const said = [...messages].toSorted((a, b) => a.sentAt - b.sentAt);
  const parts = said.map((message, index) => {
    const other = concerns[0]?.chat.isGroup
      ? quote(message.senderName, MAX_NAME_LENGTH)
      : said[index - 1]?.fromMe && "they";
    const speaker = message.fromMe ? "me" : other;
    const isInDoubt = concerns.some(({ kind, lead }) => kind === "perhaps" && lead === message);
    return joinParts(
      [speaker && `${speaker}:`, wordsOf(message, length), idOf(message), isInDoubt && "(perhaps answered)"],
      " ",
    );
  });
  return parts.join(", ");
}

function whenOf(at: number, { now, timeZone }: Moment): string {
  return now - at < WEEKDAY_SPAN_MS
    ? `${formatWeekday(at, timeZone)} ${formatClock(at, timeZone)}`
    : describeDay(at, timeZone);
}

/** The first, the other side's last words, and whatever else is likely or was asked. */
function worthShowing([first, ...rest]: InboxEntry): Concern[] {
  const isWorthIt = (concern: Concern): boolean =>
    isLikely(concern) || concern.kind === "answer" || questionIn(concern.lead.text) !== undefined;
  return [first, ...rest.filter(isWorthIt)];
}

export function entryLine(entry: InboxEntry, moment: Moment): string {
  const concerns = worthShowing(entry);
  const chats = [...Map.groupBy(concerns.slice(0, MAX_CONCERNS), ({ chat }) => chat)].map(([chat, own]) => {
    const [{ lead } = entry[0]] = own;
    const unread = chat.messages.filter(({ isUnread, isSettled }) => isUnread && !isSettled).length;
    const facts = [
      `${oneLine(lead.network, 30)}${chat.isGroup ? " group" : ""} ${oneLine(lead.chatId, 120)}`,
      whenOf(lead.sentAt, moment),
      unread > 0 && `${unread} unread`,
      chat.isPinned && "pinned",
      !chat.isKnown && !chat.isGroup && entry[0].kind === "answer" && "never written to",
    ];
    // An id is of use only with the chat that is named.
    const idOf = (message: InboxMessage): string | false => {
      const isPending = message.isUnread || own.some((concern) => concern.lead === message);
      return isPending && message.chatId === lead.chatId && `#${oneLine(message.id)}`;
    };
    return `(${joinParts(facts, ", ")}): ${exchangeOf(own, FULL_LENGTH, idOf)}`;
  });
  const rest = concerns.length > MAX_CONCERNS && `and ${concerns.length - MAX_CONCERNS} more`;
  return `${nameOf(entry[0])} ${joinParts([...chats, rest], "; ")}`;
}

function briefLine(entry: InboxEntry): string {
  return `${nameOf(entry[0])}: ${exchangeOf(worthShowing(entry).slice(0, MAX_CONCERNS), BRIEF_LENGTH, () => false)}`;
}

function countedLine(kind: ConcernKind, entries: InboxEntry[]): string {
  const names = listSome(
    entries.slice(0, MAX_NAMED).map(([concern]) => nameOf(concern)),
    MAX_NAMED,
    entries.length,
  );
  return `${TITLES[kind]} (${entries.length}): ${names}. ${callFor(kind)}`;
}

/** Among unlikely entries, the other side's last word is the one that must be seen. */
function claimOf(concern: Concern): number {
  const isFavoured = isLikely(concern) || concern.kind === "answer";
  return concern.weight + (isFavoured ? LAST_WORD_BONUS : 0);
}

/** The weightiest entries that fit into so many bytes, each with its line. */
function admit(entries: InboxEntry[], budget: number, moment: Moment): Map<InboxEntry, string> {
  const reserved = LISTED.flatMap((kind) =>
    entries.filter(([first]) => first.kind === kind && isLikely(first)).slice(0, MIN_PER_LIST),
  );
  const queue = new Set([...reserved, ...entries.toSorted(([a], [b]) => claimOf(b) - claimOf(a))]);
  // Where all of them fit, all have their ids.
  const isFew = entries.length <= MAX_FULL_LINES;
  const lines = new Map<InboxEntry, string>();
  let room = budget;
  for (const entry of queue) {
    const isFull = isFew || (isLikely(entry[0]) && lines.size < MAX_FULL_LINES);
    const line = `- ${isFull ? entryLine(entry, moment) : briefLine(entry)}`;
    room -= Buffer.byteLength(line) + 1;
    if (room < 0 && lines.size > 0) break;
    lines.set(entry, line);
  }
  return lines;
}

/** A paragraph for each list, and one for the counted lines. Messages that failed to send are shown elsewhere. */
export function showChats(entries: InboxEntry[], budget: number, moment: Moment): string[] {
  const byKind = Map.groupBy(entries, ([{ kind }]) => kind);
  const counted = COUNTED.flatMap((kind) => (byKind.has(kind) ? countedLine(kind, byKind.get(kind) ?? []) : [])).join(
    "\n",
  );
  const lines = admit(
    LISTED.flatMap((kind) => byKind.get(kind) ?? []),
    budget - Buffer.byteLength(counted),
    moment,
  );
  const lists = LISTED.map((kind) => {
    const all = byKind.get(kind) ?? [];
    const shown = all.flatMap((entry) => lines.get(entry) ?? []);
    const rest = shown.length < all.length && `… and ${all.length - shown.length} more: ${callFor(kind)}`;
    return all.length > 0 ? joinParts([`${TITLES[kind]} (${all.length}):`, ...shown, rest], "\n") : "";
  });
  return [...lists, counted].filter((paragraph) => paragraph !== "");
}
