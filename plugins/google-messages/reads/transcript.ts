import { formatTime, oneLine, TEXT_BUDGET } from "../../core/index.ts";
import { excerpt, messageLine, showName } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import { compareInTime } from "../model/filter.ts";
import type { Message } from "../model/message.ts";

const MAX_NEIGHBOUR_LENGTH = 200;

/** A message that was asked for, among any neighbours. */
export interface Passage {
  message: Message;
  /** Oldest first, with the message itself. Empty when no context was asked for. */
  nearby: Message[];
}

export interface TranscriptStyle {
  directory: Directory;
  timeZone: string;
  /** How the body of a message that was asked for is shown. */
  words(body: string): string;
}

interface Line {
  message: Message;
  day: string;
  time: string;
  text: string;
}

/** Lays messages out by conversation, oldest first. Lines are kept, since a reply is laid out again until it fits. */
export class Transcript {
  readonly #style: TranscriptStyle;
  readonly #lines = new Map<string, Line>();

  constructor(style: TranscriptStyle) {
    this.#style = style;
  }

  /** Conversations come in the order of their first passage. */
  render(passages: Passage[]): string {
    const chats = Map.groupBy(passages, ({ message }) => message.chatId);
    return Array.from(chats, ([chatId, own]) => this.#conversation(chatId, own)).join("\n\n");
  }

  #conversation(chatId: string, passages: Passage[]): string {
    const { directory, timeZone } = this.#style;
    const asked = new Set(passages.map(({ message }) => message.id));
    const messages = passages.flatMap(({ message, nearby }) => [message, ...nearby]);
    const lines = [...new Map(messages.map((message) => [message.id, message])).values()]
      .toSorted(compareInTime)
      .map((message) => this.#line(message, asked.has(message.id)));
    const hasContext = lines.length > asked.size;
    const followers = new Set(passages.flatMap(({ nearby }) => nearby.slice(1).map(({ id }) => id)));

    const body = lines.flatMap(({ message, day, text }, index) => [
      ...(hasContext && index > 0 && !followers.has(message.id) ? ["…"] : []),
      ...(day === lines[index - 1]?.day ? [] : [day]),
      hasContext && asked.has(message.id) ? `> ${text}` : text,
    ]);
    const range = [...new Set([lines[0]?.time, lines.at(-1)?.time])].join(" to ");
    const kind = directory.chat(chatId)?.isGroup ? "Group" : "Conversation with";
    const heading = `${kind} ${showName(directory.chatName(chatId))} (chat ${oneLine(chatId)}), ${range} ${timeZone}`;
    return [heading, ...body].join("\n");
  }

  #line(message: Message, isAsked: boolean): Line {
    const key = `${isAsked} ${message.id}`;
    const known = this.#lines.get(key);
    if (known) return known;
    const time = formatTime(message.sentAt, this.#style.timeZone);
    const [day = "", clock = ""] = time.split(" ");
    const words = isAsked ? this.#style.words(message.body) : excerpt(message.body, MAX_NEIGHBOUR_LENGTH);
    const text = `${clock} ${messageLine(message, this.#style.directory, words)}`;
    const line = { message, day, time, text };
    this.#lines.set(key, line);
    return line;
  }
}

/** The largest count from `least` to `most` whose text fits in a reply, or `least`. A larger count takes more room. */
export function largestFitting(least: number, most: number, text: (count: number) => string): number {
  let [good, bad] = [Math.min(least, most), most + 1];
  while (bad - good > 1) {
    const count = Math.ceil((good + bad) / 2);
    if (text(count).length <= TEXT_BUDGET) good = count;
    else bad = count;
  }
  return good;
}
