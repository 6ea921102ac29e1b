// What became of a message that was handed to Beeper.
import {
  type Attempt,
  completed,
  DAY,
  ErrandError,
  failed,
  MINUTE,
  pollUntil,
  quote,
  type Reply,
  SECOND,
  unknownOutcome,
  withDeadline,
} from "../../core/index.ts";
import { getChat, withParts } from "../client/chats.ts";
import { getMessage, listMessages } from "../client/messages.ts";
import { walkAll } from "../client/paging.ts";
import { withoutMarkup } from "../format/markdown.ts";
import { type ChatRef, isShown, type ListPosition, type Message, partsOf } from "../model.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import type { PlannedFile } from "./file.ts";

const LOOKING = { everyMs: 500, forMs: 2500 };
const MAX_WAIT_MS = 5 * SECOND;
/** How far a network's clock may be from ours. */
const CLOCK_SKEW_MS = 2 * MINUTE;

export interface SentContent {
  /** Undefined for a chat that is yet to be started. */
  chatID?: string;
  /** The chat as replies name it. */
  name: string;
  text: string;
  file?: PlannedFile;
}

/** The copies of a message that were in the chat before it was sent. */
export interface Baseline {
  since: number;
  copies: number;
  /** For a chat that the send itself started. */
  chatID?: string;
}

/** A network may rename or shrink a file. If it does both, nothing is proved. */
function isCopy({ text, file }: SentContent, { text: held, attachments = [] }: Message): boolean {
  if (!file) return attachments.length === 0 && withoutMarkup(held) === withoutMarkup(text);
  const isSameFile = attachments.some(({ name, bytes }) => name === file.name || bytes === file.bytes);
  return isSameFile && withoutMarkup(held).startsWith(withoutMarkup(text));
}

/** The person's own messages in a stretch of time that read like the sent one, newest first. */
async function copiesIn(
  context: BeeperContext,
  chat: ChatRef,
  content: SentContent,
  since: number,
): Promise<Message[]> {
  const until = since + 2 * CLOCK_SKEW_MS + context.settings.timeoutMs;
  const readers = partsOf(chat).map((part) => (position: ListPosition) => listMessages(context, part, position.page));
  const { items } = await walkAll(readers, {
    limit: Infinity,
    isPast: ({ sentAt }) => sentAt < since,
    wants: (row) => row.fromMe && isShown(row) && row.sentAt < until && isCopy(content, row),
  });
  return items;
}

export async function takeBaseline(
  context: BeeperWriteContext,
  chat: ChatRef,
  content: SentContent,
): Promise<Baseline> {
  const since = context.clock.now() - CLOCK_SKEW_MS;
  const baseline = { since, copies: (await copiesIn(context, chat, content, since)).length, chatID: chat.id };
  context.cache.keep(`baseline ${context.journalId}`, baseline, DAY);
  return baseline;
}

/** Proof is one copy more than before. Ids would not do, since Beeper replaces them, nor times, since clocks differ. */
async function newCopy(
  context: BeeperContext,
  chat: ChatRef,
  content: SentContent,
  { since, copies }: Baseline,
): Promise<Message | undefined> {
  const found = await copiesIn(context, chat, content, since);
  return found.length > copies ? found[0] : undefined;
}

/** Looks for a moment until `isFinal` holds, and resolves to the last message that it saw. */
async function keepLooking(
  context: BeeperContext,
  look: () => Promise<Message | undefined>,
  isFinal: (message: Message) => boolean,
): Promise<Message | undefined> {
  let seen: Message | undefined;
  const remember = async (): Promise<Message | undefined> => (seen = (await look()) ?? seen);
  try {
    return await pollUntil(context, remember, {
      ...LOOKING,
      isDone: (message) => message !== undefined && isFinal(message),
    });
  } catch (error) {
    // A look that fails says nothing about the message.
    if (error instanceof ErrandError) return seen;
    throw error;
  }
}

function report(name: string, chatID: string, messageID: string, message: Message | undefined): Reply {
  const ids = { chatID, messageID };
  const subject = `Message #${messageID} to ${name}`;
  const reason = message?.deliveryProblem ? ` (${quote(message.deliveryProblem, 200)})` : "";
  switch (message?.delivery) {
    case "delivered":
      return completed(`${subject} was delivered.`, { ...ids, delivery: "delivered" });
    case "sent":
      return completed(`${subject} was sent: the network took it. No delivery receipt yet.`, {
        ...ids,
        delivery: "sent",
      });
    case "failed": {
      const refusal = failed(
        "not_sent",
        `${subject} was accepted by Beeper, but the network refused it${reason}.`,
        ids,
      );
      return { ...refusal, recordAs: "failed" };
    }
    case "stuck": {
      const advice = "Beeper may still send it, so do not repeat it. The person can retry or delete it in Beeper.";
      return unknownOutcome(`${subject} has not gone out${reason}. ${advice}`, ids);
    }
    default: {
      const text = `${subject} was accepted by Beeper. Delivery is not confirmed; do not send it again.`;
      return completed(text, { ...ids, delivery: "accepted" });
    }
  }
}

/** Watches a message that Beeper has accepted. iMessage may not know it by its pending id, so the chat is read too. */
export async function reportDelivery(
  context: BeeperContext,
  chat: ChatRef,
  content: SentContent,
  { pendingID, baseline }: { pendingID: string; baseline: Baseline },
): Promise<Reply> {
  const waiting = withDeadline(context, MAX_WAIT_MS);
  const message = await keepLooking(
    waiting,
    async () => (await getMessage(waiting, chat, pendingID)) ?? newCopy(waiting, chat, content, baseline),
    ({ id, delivery }) => (delivery ? delivery !== "pending" : id !== pendingID),
  );
  return report(content.name, chat.id, message?.id ?? pendingID, message);
}

/** Later sends that may account for a copy. For a new chat or a file the digests may differ, so any counts. */
function laterSends(
  { journal, service }: BeeperContext,
  { journalId, startedAt, action }: Attempt<SentContent>,
  chatID: string,
): number {
  const own = journal.get(journalId);
  const later = journal
    .list({ service: service.id, since: startedAt, limit: 1000 })
    .filter(({ id, tool }) => id > journalId && tool === own?.tool);
  const isAlike = (entry: (typeof later)[number]): boolean =>
    entry.fingerprint === own?.fingerprint ||
    ((action.chatID === undefined || action.file !== undefined) && entry.target === chatID);
  return later.filter(isAlike).length;
}

/** No copy proves nothing: the message may still be on its way. */
export async function settleSend(attempt: Attempt<SentContent>, context: BeeperContext): Promise<Reply | undefined> {
  const { action, journalId } = attempt;
  const baseline = context.cache.get<Baseline>(`baseline ${journalId}`);
  const chatID = baseline?.chatID ?? action.chatID;
  const listed = baseline && chatID !== undefined && (await getChat(context, chatID));
  if (!listed) return undefined;
  const chat = await withParts(context, listed);
  const explained = { ...baseline, copies: baseline.copies + laterSends(context, attempt, chat.id) };
  const message = await keepLooking(
    context,
    () => newCopy(context, chat, action, explained),
    () => true,
  );
  if (!message) return undefined;
  const reply = report(action.name, chat.id, message.id, message);
  return { ...reply, text: `Beeper's answer was lost, but the message is in the chat. ${reply.text}` };
}
