import {
  type Attempt,
  blocked,
  completed,
  DAY,
  ErrandError,
  failed,
  invalidInput,
  MINUTE,
  needsInput,
  oneLine,
  parseJson,
  type Plan,
  type PromptLine,
  quote,
  type Reply,
  SECOND,
  unknownOutcome,
  withDeadline,
  type WriteContext,
} from "../../core/index.ts";
import { htmlToText } from "../client/html.ts";
import { walk } from "../client/paging.ts";
import type { Message } from "../client/records.ts";
import { getMessage, listMessages, sendMessage } from "../client/requests.ts";
import { chatName, promptLine } from "../format.ts";
import { expireHistory, fetchMessage } from "../reads/history.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, Settings } from "../settings.ts";

const LOOKS = 6;
const LOOK_INTERVAL_MS = 500;
const DELIVERY_WAIT_MS = 5 * SECOND;
/** How far a network's clock may be from ours. */
const CLOCK_SKEW_MS = 2 * MINUTE;

export interface SendArguments {
  chatID?: string;
  text?: string;
  replyToMessageID?: string;
}

export interface PlannedMessage {
  chatID: string;
  /** The chat as replies name it. */
  name: string;
  text: string;
  replyToMessageID: string | undefined;
}

/** The copies of a message that were in the chat before it was sent. */
interface Baseline {
  since: number;
  copies: number;
}

export async function planMessage(args: SendArguments, context: BeeperContext): Promise<Plan<PlannedMessage> | Reply> {
  const { chatID, text = "" } = args;
  const hasText = oneLine(text) !== "";
  if (chatID === undefined || !hasText) {
    const missing = [...(chatID === undefined ? ["chatID"] : []), ...(hasText ? [] : ["text"])];
    const prompt = `Nothing was sent. Ask for what is missing: ${missing.join(", ")}.`;
    return needsInput({ prompt, missing, reason: "missing_arguments" });
  }
  const chat = await resolveChat(context, chatID, { mustBeExact: true });
  const name = chatName(chat);
  if (chat.isReadOnly) return blocked("read_only_chat", `Nothing was sent: ${name} takes no messages.`);
  if (Array.from(text).length > (chat.maxTextLength ?? Infinity)) {
    throw invalidInput(`${chat.network} takes at most ${chat.maxTextLength} characters a message. Shorten the text.`);
  }

  const lines: PromptLine[] = [promptLine("To", chat), { label: "Text", text }];
  const original = args.replyToMessageID && (await fetchMessage(context, chat, args.replyToMessageID));
  if (original) lines.push({ label: "In reply to", text: oneLine(original.text || original.labels.join(", "), 50) });
  return {
    prompt: { title: `Send a message on ${chat.network}`, lines },
    target: chat.id,
    request: text,
    forgetWords: chat.disappears,
    action: { chatID: chat.id, name, text, replyToMessageID: original ? original.id : undefined },
  };
}

/** Beeper takes a text that is a JSON string for raw HTML. A Markdown escape keeps it text, quotation marks and all. */
function toMarkdown(text: string): string {
  return typeof parseJson(text) === "string" ? text.replace('"', '\\"') : text;
}

/** The person's own messages in a stretch of time that read like the planned one, newest first. */
async function copiesOf(context: BeeperContext, planned: PlannedMessage, since: number): Promise<Message[]> {
  const { items } = await walk(({ page }) => listMessages(context, planned.chatID, page), {
    limit: Infinity,
    isPast: ({ sentAt }) => sentAt < since,
    wants: ({ fromMe, sentAt }) => fromMe && sentAt < since + 2 * CLOCK_SKEW_MS + context.settings.timeoutMs,
  });
  if (items.length === 0) return [];
  // What went out as Markdown comes back as HTML.
  const { marked } = await import("marked");
  const squeeze = (text: string): string => text.replaceAll(/\s/g, "");
  const spellings = [planned.text, await htmlToText(await marked(toMarkdown(planned.text)))].map(squeeze);
  return items.filter(({ text }) => spellings.includes(squeeze(text)));
}

/** Asks again and again for a moment, until `isFinal` holds, and resolves to the last answer. */
async function keepLooking(
  context: BeeperContext,
  look: () => Promise<Message | undefined>,
  isFinal: (message: Message) => boolean,
): Promise<Message | undefined> {
  let seen: Message | undefined;
  try {
    for (let looks = 0; looks < LOOKS && !(seen && isFinal(seen)); looks += 1) {
      if (looks > 0) await context.clock.sleep(LOOK_INTERVAL_MS, context.signal);
      seen = (await look()) ?? seen;
    }
  } catch (error) {
    // A look that fails says nothing about the message.
    if (!(error instanceof ErrandError)) throw error;
  }
  return seen;
}

function report({ chatID, name }: PlannedMessage, messageID: string, message: Message | undefined): Reply {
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
    case "failed":
      return {
        ...failed("not_sent", `${subject} was accepted by Beeper, but the network refused it${reason}.`, ids),
        changedNothing: true,
      };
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

export async function performSend(planned: PlannedMessage, context: WriteContext<Settings>): Promise<Reply> {
  const { chatID, text, replyToMessageID } = planned;
  const since = context.clock.now() - CLOCK_SKEW_MS;
  const baseline: Baseline = { since, copies: (await copiesOf(context, planned, since)).length };
  context.cache.set(`baseline ${context.journalId}`, baseline, DAY);

  const pendingID = await sendMessage(context, chatID, { text: toMarkdown(text), replyToMessageID }).finally(() =>
    expireHistory(context, chatID),
  );
  const waiting = withDeadline(context, DELIVERY_WAIT_MS);
  const message = await keepLooking(
    waiting,
    () => getMessage(waiting, chatID, pendingID),
    ({ id, delivery }) => (delivery ? delivery !== "pending" : id !== pendingID),
  );
  return report(planned, message?.id ?? pendingID, message);
}

/** Sends of the same message that came after this one, each of which may account for a copy. */
function laterSends({ journal, service }: BeeperContext, { journalId, startedAt }: Attempt): number {
  const { fingerprint } = journal.get(journalId) ?? {};
  const entries = journal.list({ service: service.id, since: startedAt, limit: 1000 });
  return entries.filter((entry) => entry.id > journalId && entry.fingerprint === fingerprint).length;
}

/**
 * Proof is one copy more than before. Ids would not do, since Beeper replaces them, nor times, since clocks differ.
 * No copy proves nothing: the message may still be on its way.
 */
export async function settleSend(attempt: Attempt<PlannedMessage>, context: BeeperContext): Promise<Reply | undefined> {
  const baseline = context.cache.get<Baseline>(`baseline ${attempt.journalId}`);
  if (!baseline) return undefined;
  const explained = baseline.copies + laterSends(context, attempt);
  const newCopy = async (): Promise<Message | undefined> => {
    const copies = await copiesOf(context, attempt.action, baseline.since);
    return copies.length > explained ? copies[0] : undefined;
  };
  const message = await keepLooking(context, newCopy, () => true);
  if (!message) return undefined;
  const reply = report(attempt.action, message.id, message);
  return { ...reply, text: `Beeper's answer was lost, but the message is in the chat. ${reply.text}` };
}
