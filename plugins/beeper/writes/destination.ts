import { blocked, EarlyReply, invalidInput, listSome, phoneDigits, quote } from "../../core/index.ts";
import { chatName, handleOf, promptLine } from "../format/chats.ts";
import { type Chat, type Message, newestFirst, partsOf } from "../model.ts";
import { namesKnownFor } from "../resolve/known.ts";
import { resolveMessage } from "../resolve/messages.ts";
import { lineKey } from "../resolve/numbers.ts";
import { plannedChat } from "../resolve/planned.ts";
import { type Contact, resolveRecipient } from "../resolve/recipients.ts";
import type { BeeperContext } from "../settings.ts";
import { requireApp, unsupported } from "./checks.ts";
import type { NewChat } from "./dispatch.ts";

const MAX_NAMES_SHOWN = 3;

/** Where a message goes. */
export interface Destination {
  /** Of a merged chat, one part. */
  chat: Chat;
  /** What a later step means by `$step1`. */
  whole: Chat;
  newChat?: NewChat;
  /** For the prompt. */
  lines: string[];
  /** By which a repeat is known. The first is the journal's target. */
  targets: string[];
  /** The message that it replies to. */
  original?: Message;
}

/** The same for a chat that is yet to be started as once it is there. */
function personTargets(accountID: string, { id, phoneNumber = "" }: NewChat["user"]): string[] {
  const keys = new Set([phoneDigits(phoneNumber), lineKey(phoneNumber), id]);
  return [...keys].flatMap((key) => (key ? `${accountID} ${key}` : []));
}

/** Beeper would pick a merged chat's network by itself. Picking it here lets the prompt name it. */
function partToWriteIn(chat: Chat): Chat {
  const open = partsOf(chat)
    .filter(({ isReadOnly }) => !isReadOnly)
    .toSorted(newestFirst);
  return open.find(({ id }) => id === chat.defaultPartID) ?? open[0] ?? partsOf(chat)[0] ?? chat;
}

/** The names that Errands knows for a number, besides the one that the prompt shows anyway. */
async function knownAs(context: BeeperContext, number: string | undefined, shown: string): Promise<string[]> {
  const names = number === undefined ? [] : (await namesKnownFor(context, number)).filter((name) => name !== shown);
  return names.length > 0
    ? [
        `Known as: ${listSome(
          names.map((name) => quote(name, 60)),
          MAX_NAMES_SHOWN,
        )}`,
      ]
    : [];
}

async function toChat(context: BeeperContext, whole: Chat, replyTo: string | undefined): Promise<Destination> {
  const replied = replyTo === undefined ? undefined : await resolveMessage(context, whole, replyTo);
  const chat = replied?.chat ?? partToWriteIn(whole);
  const { id, accountID, network, title } = chat;
  if (chat.isReadOnly) {
    throw new EarlyReply(blocked("read_only_chat", `Nothing was sent: ${chatName(chat)} takes no messages.`));
  }
  if (replied && !chat.abilities.canReply) throw unsupported(`${network} has no replies. Leave replyToMessageID out.`);
  const other = chat.isGroup ? undefined : chat.others[0];
  // All the parts of a merged chat are one place, whichever of them a retry would go to.
  const places = new Set([id, chat.mergedInto ?? whole.id]);
  return {
    chat,
    whole,
    lines: [promptLine("To", chat), ...(await knownAs(context, other && phoneDigits(title), title))],
    targets: [...places, ...(other ? personTargets(accountID, other) : [])],
    original: replied?.message,
  };
}

async function toContact(context: BeeperContext, { account, user }: Contact): Promise<Destination> {
  const title = user.name ?? handleOf(user) ?? "Unnamed contact";
  const [chat, names] = await Promise.all([
    plannedChat(context, account, { title, isGroup: false, others: [{ id: "", ...user }] }),
    knownAs(context, user.phoneNumber, title),
    requireApp(context, "start a chat"),
  ]);
  return {
    chat,
    whole: chat,
    newChat: { accountID: account.accountID, user: { id: user.id, phoneNumber: user.phoneNumber } },
    lines: [`${promptLine("To", chat)}, in a new chat`, ...names],
    targets: personTargets(account.accountID, user),
  };
}

export async function findDestination(
  context: BeeperContext,
  typed: string | undefined,
  replyTo: string | undefined,
): Promise<Destination> {
  const { chat, contact } = await resolveRecipient(context, typed, replyTo);
  if (chat) return toChat(context, chat, replyTo);
  if (replyTo !== undefined) throw invalidInput("That would be a new chat, with nothing to reply to. Check chatID.");
  return toContact(context, contact);
}
