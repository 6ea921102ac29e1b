import { fold } from "../../core/index.ts";
import type { Message } from "../client/records.ts";
import { type Cues, cuesIn, type Statement, toTopic } from "./cues.ts";

/** A subject this short is in too many topics to point at one. */
const SHORTEST_PART = 4;

export type ThreadStatus = "awaiting_response" | "open" | "stale" | "resolved" | "merged";

export interface Thread {
  /** Its first message's id, with a suffix where one message opens several. */
  id: string;
  topic: string;
  status: ThreadStatus;
  parent: Thread | undefined;
  mergedInto?: Thread;
  /** Its first message, if that was read. */
  origin: Message | undefined;
  lastAt: number;
}

/** Follows a chat from its oldest message to its newest. The same messages always give the same threads. */
class Tracker {
  readonly threads = new Map<string, Thread>();
  readonly #isGroup: boolean;
  readonly #messages = new Map<string, Message>();
  /** The thread that each message is in, by the message's id. */
  readonly #homes = new Map<string, Thread>();
  /** The latest thread on each folded topic. */
  readonly #topics = new Map<string, Thread>();
  #previous: Message | undefined;

  constructor(isGroup: boolean) {
    this.#isGroup = isGroup;
  }

  add(message: Message): void {
    const cues = cuesIn(message.text);
    const addressed = this.#addressedBy(message, cues);
    if (!addressed && cues.tells) this.#answerInPassing(message, cues);

    const answered = cues.items.filter((item) => {
      const thread = addressed && this.threads.get(`${addressed.id}.${item.number}`);
      if (thread) this.#carryOn(thread, message, item);
      return thread !== undefined;
    });
    const items = answered.length > 0 ? [] : cues.items;
    if (addressed) this.#carryOn(addressed, message, cues);

    // A `Re:` line may already have opened a thread for this very message.
    let home = addressed;
    if (home?.id !== message.id && (cues.question || items.length > 1)) {
      home = this.#open(message.id, (cues.question ?? cues.opening) || "Numbered list", message, addressed);
    }
    if (home && cues.question) home.status = "awaiting_response";
    for (const { number, opening, question, closes } of items.length > 1 ? items : []) {
      const item = this.#open(`${message.id}.${number}`, opening, message, home);
      if (question) item.status = "awaiting_response";
      else if (closes) item.status = "resolved";
    }

    if (home) this.#homes.set(message.id, home);
    this.#messages.set(message.id, message);
    this.#previous = message;
  }

  #open(id: string, topic: string, origin: Message | undefined, parent: Thread | undefined): Thread {
    const thread = this.threads.get(id) ?? { id, topic, status: "open", parent, origin, lastAt: origin?.sentAt ?? 0 };
    this.threads.set(id, thread);
    this.#topics.set(fold(thread.topic), thread);
    return thread;
  }

  /** The thread that a reply or a `Re:` line points at. Several subjects in one message merge their threads. */
  #addressedBy(message: Message, { subjects }: Cues): Thread | undefined {
    const repliedTo = message.replyTo === undefined ? undefined : this.#homeOf(message.replyTo);
    const known = new Set(subjects.flatMap((subject) => this.#about(subject) ?? []));
    const [first, ...others] = known;
    for (const other of others) Object.assign(other, { status: "merged", mergedInto: first });
    const [subject] = subjects;
    return first ?? (subject === undefined ? repliedTo : this.#open(message.id, subject, message, repliedTo));
  }

  #homeOf(messageID: string): Thread {
    const original = this.#messages.get(messageID);
    const topic = original ? toTopic(original.text || original.labels.join(", ")) : "Replies to an earlier message";
    return this.#homes.get(messageID) ?? this.#open(messageID, topic, original, undefined);
  }

  #about(subject: string): Thread | undefined {
    const wanted = fold(subject);
    const holdsIt = (topic: string): boolean => wanted.length >= SHORTEST_PART && topic.includes(wanted);
    let thread = this.#topics.get(wanted) ?? [...this.#topics].findLast(([topic]) => holdsIt(topic))?.[1];
    while (thread?.mergedInto) thread = thread.mergedInto;
    return thread;
  }

  #carryOn(thread: Thread, message: Message, { tells, closes }: Statement): void {
    thread.lastAt = message.sentAt;
    const answers = thread.status === "awaiting_response" && tells && thread.origin?.senderID !== message.senderID;
    if ((answers || closes) && thread.status !== "merged") thread.status = "resolved";
  }

  /** Few use the reply button. Between two people the other's next word answers; in a group only one's own next. */
  #answerInPassing(message: Message, cues: Cues): void {
    const previous = this.#previous;
    for (const thread of this.threads.values()) {
      const { status, origin } = thread;
      if (status !== "awaiting_response" || origin?.fromMe === message.fromMe) continue;
      if (!this.#isGroup || (message.fromMe && origin === previous)) this.#carryOn(thread, message, cues);
    }
    const latest = previous && this.#homes.get(previous.id);
    if (latest?.status === "open" && cues.closes) this.#carryOn(latest, message, cues);
  }
}

/** The branches of a conversation, by id, as far as wording shows them. `messages` come newest first. */
export function detectThreads(messages: Message[], isGroup: boolean): Map<string, Thread> {
  const tracker = new Tracker(isGroup);
  for (const message of messages.toReversed()) {
    const isSpoken = !message.isDeleted && message.delivery !== "failed" && !message.labels.includes("notice");
    if (isSpoken) tracker.add(message);
  }
  return tracker.threads;
}
