// What in one chat may need the person. Wording decides nothing: the weights only order what a model then reads.
import { DAY, HOUR } from "../basics/units.ts";
import { questionIn, reactionTarget } from "../text/questions.ts";
import { fold } from "../text/text.ts";
import { type Concern, type ConcernKind, type InboxChat, type InboxMessage, LOOK_BACK_MS } from "./model.ts";
import { isAutomatic } from "./signs.ts";

const WEIGHTS = {
  unread: 3,
  question: 3,
  /** It broke a silence, and so is no remark on what went before. */
  opener: 2.5,
  pinned: 2,
  /** In a group, by a mention or by name. */
  addressed: 4,
  stock: -2.5,
  /** It takes back most of what an opener adds, since a stranger always opens. */
  stranger: -3.5,
  /** For each earlier time that a stranger began, and got no answer. */
  ignored: -1,
  /** Something was said after it, though not in reply to it. */
  followed: -3.5,
  /** What was said came hours later, or in a group. */
  followedLoosely: -1.5,
  beforeWindow: -3,
};

/** From here up, a concern has more in its favour than being the last word. */
export const LIKELY_WEIGHT = 2;

const SILENCE_MS = 6 * HOUR;
/** An answer may take this long. */
const SILENCE_AFTER_QUESTION_MS = 2 * DAY;
/** A sentence, in bytes, which measure Chinese and English about alike. */
const FULL_LENGTH = 40;
const MAX_BESIDE = 2;

/** What the whole inbox says of a chat. */
export interface Surroundings {
  now: number;
  isKnown: boolean;
  /** The person's latest word to the same someone, in any chat. */
  lastOwn: InboxMessage | undefined;
  namesMe: (text: string) => boolean;
  isStock: (text: string) => boolean;
}

/** A message among its neighbours. */
interface Turn {
  message: InboxMessage;
  /** It needs nothing more: it has a reply, a reaction or a mark. */
  isClosed: boolean;
  asks: boolean;
  opens: boolean;
  /** The first thing that the other side said after it. */
  next: InboxMessage | undefined;
}

/** Newest first, without the texts that only stand for a reaction. */
function turnsOf(messages: InboxMessage[]): Turn[] {
  const turns: Turn[] = [];
  let run: Turn[] = [];
  for (const message of messages.toReversed().filter(({ hasFailed }) => !hasFailed)) {
    const quoted = reactionTarget(message.text)?.replace(/(…|\.{3})$/, "");
    const isMeant = ({ message: { id, text, fromMe } }: Turn): boolean =>
      fromMe !== message.fromMe && (quoted ? fold(text).startsWith(fold(quoted)) : id === message.replyTo);
    const meant = quoted || message.replyTo ? turns.findLast(isMeant) : undefined;
    if (meant) meant.isClosed = true;
    if (quoted !== undefined) continue;

    const previous = turns.at(-1)?.message;
    const answered = previous?.fromMe === message.fromMe ? [] : run;
    for (const turn of answered) turn.next = message;
    if (answered.length > 0) run = [];
    const silence = answered.some(({ asks }) => asks) ? SILENCE_AFTER_QUESTION_MS : SILENCE_MS;
    const opens = !message.replyTo && message.sentAt - (previous?.sentAt ?? -Infinity) >= silence;
    const turn = {
      message,
      isClosed: message.isSettled,
      asks: questionIn(message.text) !== undefined,
      opens,
      next: undefined,
    };
    turns.push(turn);
    run.push(turn);
  }
  return turns.toReversed();
}

/** The turns since the latest one that was marked while it was the last word. Such a mark deals with all before it. */
function sinceDealtWith(turns: Turn[]): Turn[] {
  const end = turns.findIndex(
    ({ message: { markedAt } }, index) =>
      markedAt !== undefined && markedAt < (turns[index - 1]?.message.sentAt ?? Infinity),
  );
  return end < 0 ? turns : turns.slice(0, end);
}

class Reading {
  readonly #chat: InboxChat;
  readonly #around: Surroundings;
  readonly #turns: Turn[];
  /** Those that are not closed, and are unread or in the window. */
  readonly #open: Turn[];

  constructor(chat: InboxChat, around: Surroundings) {
    this.#chat = chat;
    this.#around = around;
    this.#turns = turnsOf(chat.messages);
    this.#open = (chat.isGroup ? this.#turns : sinceDealtWith(this.#turns)).filter(
      ({ isClosed, message }) => !isClosed && (message.isUnread || this.#isRecent(message)),
    );
  }

  concerns(): Concern[] {
    const { isGroup, isMuted } = this.#chat;
    const unread = this.#open.filter(({ message }) => message.isUnread);
    if (isAutomatic(this.#chat, this.#around.isKnown)) {
      const last = this.#open.filter(({ message, next }) => !message.fromMe && (message.isUnread || !next));
      return [...this.#unsent(), ...this.#counted("automatic", isMuted ? unread : last)];
    }
    const found = isGroup ? this.#inGroup() : this.#inDirect();
    const kept = isMuted && !isGroup ? found.filter(({ lead }) => lead.fromMe) : found;
    const isRestCounted = isMuted || (isGroup && kept.length === 0);
    return [...this.#unsent(), ...kept, ...(isRestCounted ? this.#counted(isMuted ? "muted" : "groups", unread) : [])];
  }

  #isRecent({ sentAt }: InboxMessage): boolean {
    return sentAt >= this.#around.now - LOOK_BACK_MS;
  }

  /** Unless the same words have gone out since. */
  #unsent(): Concern[] {
    const own = this.#chat.messages.filter(({ fromMe }) => fromMe);
    const wasRepeated = ({ text, sentAt }: InboxMessage): boolean =>
      text !== "" && own.some((other) => !other.hasFailed && other.sentAt >= sentAt && other.text === text);
    return own
      .filter((message) => message.hasFailed && !message.isSettled && this.#isRecent(message) && !wasRepeated(message))
      .map((lead) => ({ kind: "unsent", chat: this.#chat, lead, beside: [], weight: LIKELY_WEIGHT }));
  }

  #counted(kind: ConcernKind, [latest]: Turn[]): Concern[] {
    return latest ? [{ kind, chat: this.#chat, lead: latest.message, beside: [], weight: 0 }] : [];
  }

  #weigh({ message, asks, opens }: Turn): number {
    const { now, isKnown, isStock } = this.#around;
    const { text, labels, isUnread, sentAt } = message;
    const signs: [weight: number, isThere: boolean][] = [
      [WEIGHTS.unread, isUnread],
      [WEIGHTS.question, asks],
      [WEIGHTS.opener, opens],
      [WEIGHTS.pinned, this.#chat.isPinned && !message.fromMe],
      [WEIGHTS.stock, (text !== "" || labels.length === 0) && isStock(text)],
      [WEIGHTS.stranger, !isKnown && !this.#chat.isGroup],
      [WEIGHTS.beforeWindow, !this.#isRecent(message)],
    ];
    // Length adds up to 1, and the window's full age takes off a half.
    const shade = Math.min(Buffer.byteLength(text) / FULL_LENGTH, 1) - Math.min((now - sentAt) / LOOK_BACK_MS, 1) / 2;
    return signs.reduce((sum, [weight, isThere]) => sum + (isThere ? weight : 0), shade);
  }

  #concern(turn: Turn, next: InboxMessage | undefined, bonus = 0): Concern {
    const [lead, chat] = [turn.message, this.#chat];
    const weight = this.#weigh(turn) + bonus;
    if (!next) return { kind: lead.fromMe ? "waiting" : "answer", chat, lead, beside: [], weight };
    const isLoose = chat.isGroup || next.chatId !== lead.chatId || next.sentAt - lead.sentAt >= SILENCE_MS;
    // Nearly every exchange has an opener, so that adds nothing once it was followed.
    const doubt =
      (isLoose ? WEIGHTS.followedLoosely : WEIGHTS.followed) - (turn.opens && turn.asks ? WEIGHTS.opener : 0);
    return { kind: "perhaps", chat, lead, beside: [next], weight: weight + doubt };
  }

  #byWeight(turns: Turn[]): Turn[] {
    const weighed = turns.map((turn) => ({ turn, weight: this.#weigh(turn) }));
    return weighed.toSorted((a, b) => b.weight - a.weight).map(({ turn }) => turn);
  }

  /** The last word, whoever had it, and what it may or may not have answered. */
  #inDirect(): Concern[] {
    const [last] = this.#turns;
    const start = this.#turns.findLast(({ next }) => !next)?.message;
    const standsOut = ({ asks, opens, message }: Turn): boolean =>
      asks || message.isUnread || (opens && !message.fromMe && message.text !== "");
    // A reaction to the last word, or resolving it, deals with the remarks before it.
    const pending = this.#open.filter((turn) => !turn.next && (!last?.isClosed || turn.asks || turn.message.isUnread));
    const [asked] = this.#byWeight(
      this.#open.filter((turn) => turn.next && (turn.next === start ? standsOut(turn) : turn.message.isUnread)),
    );
    const lastWords = this.#lastWords(pending);
    if (!asked) return lastWords;
    // The person's remark after a question is its likely answer, and waits for nothing.
    return [
      ...lastWords.filter(({ kind, weight }) => kind !== "waiting" || weight >= LIKELY_WEIGHT),
      this.#concern(asked, asked.next),
    ];
  }

  #lastWords(pending: Turn[]): Concern[] {
    const [[last], [lead, ...others]] = [pending, this.#byWeight(pending)];
    if (!last || !lead) return [];
    const { lastOwn, isKnown } = this.#around;
    const elsewhere = lastOwn && !last.message.fromMe && lastOwn.sentAt > last.message.sentAt ? lastOwn : undefined;
    const ignored = isKnown ? 0 : Math.max(this.#turns.filter(({ opens }) => opens).length - 1, 0);
    const concern = this.#concern(lead, elsewhere, ignored * WEIGHTS.ignored);
    const worthShowing = others.filter(({ asks, opens, message }) => asks || opens || message.isUnread);
    const shown = [...new Set([last, ...worthShowing])].filter((turn) => turn !== lead).slice(0, MAX_BESIDE);
    return [{ ...concern, beside: [...shown.map(({ message }) => message), ...concern.beside] }];
  }

  /** What is meant for the person, and their own questions. */
  #inGroup(): Concern[] {
    return this.#open.flatMap((turn) => {
      const { fromMe, isForMe, replyTo, text } = turn.message;
      if (fromMe) return turn.asks || turn === this.#turns[0] ? this.#concern(turn, turn.next) : [];
      const isAddressed = (isForMe && !replyTo) || this.#around.namesMe(text);
      return isAddressed || isForMe ? this.#concern(turn, turn.next, isAddressed ? WEIGHTS.addressed : 0) : [];
    });
  }
}

export function concernsIn(chat: InboxChat, surroundings: Surroundings): Concern[] {
  return new Reading(chat, surroundings).concerns();
}
