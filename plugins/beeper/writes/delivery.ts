// What became of a message that was handed to Beeper.
import { type Attempt, completed, DAY, failed, MINUTE, quote, type Reply, unknownOutcome } from "../../core/index.ts";
import { getChat, withParts } from "../client/chats.ts";
import { getMessage, listMessages } from "../client/messages.ts";
import { walkAll } from "../client/paging.ts";
import { chatName } from "../format/chats.ts";
import { withoutMarkup } from "../format/markdown.ts";
import { type ChatRef, isShown, type ListPosition, type Message, partsOf } from "../model.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { unwatchSend, type WatchedSend, watchedSends, watchSend } from "../store/sent.ts";
import { lookAgain } from "./checks.ts";
import { unsendStep } from "./delete.ts";
import type { PlannedFile } from "./file.ts";
import { keepLooking } from "./looking.ts";

const MAX_SENDS_CHECKED = 30;
/** How far a network's clock may be from ours. */
const CLOCK_SKEW_MS = 2 * MINUTE;

export interface SentContent {
  /** Undefined for a chat that is yet to be started. */
  chatID?: string;
  /** The chat as replies name it. */
  name: string;
  text: string;
  file?: PlannedFile;
  /** For a message whose time has come: the journal id of the write that stored it. */
  scheduledID?: number;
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

/** The reply, with what an undo, a later step and a later look need of a message that has gone out. */
function conclude(
  context: BeeperContext,
  sent: WatchedSend,
  content: SentContent,
  message: Message | undefined,
): Reply {
  const { chatID, messageID } = sent;
  const reply = report(content.name, chatID, messageID, message);
  if (reply.status !== "completed") return reply;
  if (message?.delivery !== "delivered") watchSend(context, sent);
  return { ...reply, inverse: unsendStep({ chatID, messageID }, message?.text ?? content.text), created: { chatID } };
}

/** Watches a message that Beeper has accepted. iMessage may not know it by its pending id, so the chat is read too. */
export async function reportDelivery(
  context: BeeperWriteContext,
  chat: ChatRef,
  content: SentContent,
  { pendingID, baseline }: { pendingID: string; baseline: Baseline },
): Promise<Reply> {
  const message = await keepLooking(
    context,
    async (waiting) => (await getMessage(waiting, chat, pendingID)) ?? newCopy(waiting, chat, content, baseline),
    ({ id, delivery }) => (delivery ? delivery !== "pending" : id !== pendingID),
  );
  const sent = { journalId: context.journalId, chatID: chat.id, messageID: message?.id ?? pendingID };
  return conclude(context, sent, content, message);
}

/** Later sends that may account for a copy. For a new chat, a file or a scheduled send the digests differ, so any counts. */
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
    entry.target.startsWith(`${chatID} scheduled`) ||
    ((action.chatID === undefined || (action.file ?? action.scheduledID) !== undefined) && entry.target === chatID);
  return later.filter(isAlike).length;
}

/** No copy proves nothing: the message may still be on its way. */
export async function settleDispatch(
  attempt: Attempt<SentContent>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { action, journalId } = attempt;
  const baseline = context.cache.get<Baseline>(`baseline ${journalId}`);
  const chatID = baseline?.chatID ?? action.chatID;
  const listed = baseline && chatID !== undefined && (await getChat(context, chatID));
  if (!listed) return undefined;
  const chat = await withParts(context, listed);
  const explained = { ...baseline, copies: baseline.copies + laterSends(context, attempt, chat.id) };
  const message = await keepLooking(context, (waiting) => newCopy(waiting, chat, action, explained));
  if (!message) return undefined;
  const reply = conclude(context, { journalId, chatID: chat.id, messageID: message.id }, action, message);
  return { ...reply, text: `Beeper's answer was lost, but the message is in the chat. ${reply.text}` };
}

/** A network may refuse a message long after it took it. The journal then stops saying that it was sent. */
export async function updateOutcomes(context: BeeperContext): Promise<void> {
  const { journal } = context;
  const check = async (sent: WatchedSend): Promise<void> => {
    const { chat, message } = await lookAgain(context, sent);
    const entry = journal.get(sent.journalId);
    if (!chat || !message?.delivery || !entry) return;
    const { text, status } = report(chatName(chat), chat.id, message.id, message);
    const state = status === "failed" || status === "unknown" ? status : "completed";
    const isFinal = ["failed", "delivered"].includes(message.delivery);
    if (!entry.outcome?.includes(text))
      journal.recordEnding(entry.id, { state, outcome: text, at: entry.finishedAt ?? undefined });
    if (isFinal) unwatchSend(context, entry.id);
    else watchSend(context, { ...sent, messageID: message.id });
  };
  await Promise.all(watchedSends(context, MAX_SENDS_CHECKED).map(check));
}
