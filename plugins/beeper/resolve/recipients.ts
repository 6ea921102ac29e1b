import {
  askWhich,
  blocked,
  EarlyReply,
  ErrandError,
  gap,
  type Option,
  phoneDigits,
  quote,
  tidy,
} from "../../core/index.ts";
import { listAccounts, searchContacts } from "../client/accounts.ts";
import { handleOf, personLabel } from "../format/chats.ts";
import type { Account, Chat, User } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { chatHolding, chatOptions, findChats, missingChat, openChat } from "./chats.ts";
import { numbersKnownFor } from "./known.ts";
import { type Match, matchPeople, withoutNetwork } from "./matching.ts";
import { withCheckedNumber } from "./numbers.ts";

/** Beeper lists no account for it. */
const IMESSAGE = { accountID: "imessage", network: "iMessage" };
const FULL_NUMBER = /^\+[1-9]\d{6,14}$/;
const HOW_TO_START =
  "To start a chat, pass a number with its country code and the network, " +
  'such as "+1 202 555 0188 WhatsApp" or "+1 202 555 0188 SMS".';

/** Someone on one network, with whom there may be no chat yet. A bare number has no `id`. */
export interface Contact {
  account: Account;
  user: Omit<User, "id"> & { id?: string };
}

export type Recipient = { chat: Chat; contact?: never } | { contact: Contact; chat?: never };

/** The person that was typed, and the accounts to look for them on. */
function splitNetwork(typed: string, accounts: Account[]): { name: string; accounts: Account[] } {
  const named = accounts.filter((account) => withoutNetwork(typed, account));
  const name = named[0] && withoutNetwork(typed, named[0]);
  if (name) return { name, accounts: named };
  return { name: tidy(typed), accounts: accounts.filter(({ state }) => state === "connected" || state === "syncing") };
}

function bareNumber(account: Account, phoneNumber: string): Contact {
  return { account, user: { phoneNumber, name: undefined, username: undefined, isSelf: false, cannotMessage: false } };
}

/** A full number needs no entry in an address book, so it stands for someone on each of the accounts. */
async function findContacts(context: BeeperContext, name: string, accounts: Account[]): Promise<Match<Contact>> {
  const digits = phoneDigits(name);
  const lists = await Promise.all(
    accounts.map(async (account) => {
      const users = await searchContacts(context, account.accountID, digits ?? name).catch((error: unknown) => {
        if (!(error instanceof ErrandError) || accounts.length === 1) throw error;
        const advice = `${account.network}'s contacts could not be searched: put the network that is meant after the name.`;
        throw new ErrandError(error.code, `${error.message} ${advice}`);
      });
      return users.filter(({ isSelf }) => !isSelf).map((user) => ({ account, user }));
    }),
  );
  const match = matchPeople(name, lists.flat(), ({ user }) => [user]);
  if (digits === undefined) return match;
  const known = match.closeness === "exact" ? match.items : [];
  if (!FULL_NUMBER.test(digits)) return { items: known, closeness: "exact" };
  const onAccount = (account: Account): Contact =>
    known.find((each) => each.account === account) ?? bareNumber(account, digits);
  return { items: accounts.map(onAccount), closeness: "exact" };
}

function chatWith({ account, user }: Contact, chats: Chat[]): Chat | undefined {
  return chats.find(({ isGroup, accountID, others }) => {
    return !isGroup && accountID === account.accountID && others.some(({ id }) => id === user.id);
  });
}

function contactOption({ account, user }: Contact, accounts: Account[]): Option {
  const isOnlyAccount = accounts.filter(({ network }) => network === account.network).length === 1;
  const handle = handleOf(user) ?? user.id;
  return {
    value: `${handle} ${isOnlyAccount ? account.network : account.accountID}`,
    label: `a new chat with ${user.name ? quote(user.name) : handle} on ${account.network}`,
  };
}

function toRecipient(contact: Contact): Recipient {
  if (!contact.user.cannotMessage) return { contact };
  const name = personLabel(contact.user);
  const text = `Nothing was sent: ${contact.account.network} lets no chat be started with ${name}. Try another network.`;
  throw new EarlyReply(blocked("cannot_message", text));
}

/** The chat that a message is for, or else the contact to start one with. Nothing is created. */
export async function resolveRecipient(
  context: BeeperContext,
  given: string | undefined,
  replyTo?: string,
): Promise<Recipient> {
  if (given === undefined) throw missingChat();
  const made = await context.group.made<Chat>(given, "chat");
  if (made) return { chat: made };
  const { typed, problem } = await withCheckedNumber(given);
  const chats = await findChats(context, typed);
  const holder = await chatHolding(context, chats, replyTo);
  if (holder) return { chat: holder };
  const [chat, secondChat] = chats.items;
  const ask = (reason: "ambiguous" | "not_found", others: Option[] = []): EarlyReply => {
    const options = [...others, ...chatOptions(context, typed, chats)];
    const { reply } = askWhich({
      argument: "chatID",
      noun: "chat or contact",
      typed,
      reason,
      options,
      advice: HOW_TO_START,
    });
    // The nearest names may all be someone else's.
    const isGuess = reason === "not_found" && options.length > 0;
    return new EarlyReply(isGuess ? { ...reply, text: `${reply.text}\n${HOW_TO_START}` } : reply);
  };
  if (chat && chats.closeness === "exact") {
    if (secondChat) throw ask("ambiguous");
    return { chat: await openChat(context, chat) };
  }
  if (!chat && withoutNetwork(typed, IMESSAGE)) {
    const text =
      "Nothing was sent: there is no such chat, and Beeper cannot start one on iMessage. The person can, in Messages.";
    throw new EarlyReply(blocked("unsupported", text));
  }

  if (problem) throw gap("chatID", "invalid_number", problem);

  const all = await listAccounts(context);
  const { name, accounts } = splitNetwork(typed, all);
  const contacts = name === "" ? { items: [], closeness: "loose" } : await findContacts(context, name, accounts);
  const [contact, secondContact] = contacts.items;
  const strangers = contacts.items.filter((each) => !chatWith(each, chats.items));
  const options = strangers.map((each) => contactOption(each, all));

  // A contact's whole name goes before the first name of someone with a chat, but is not taken over it unasked.
  if (chat && chats.closeness === "firstName") {
    if (secondChat || (contacts.closeness === "exact" && strangers.length > 0)) throw ask("ambiguous", options);
    return { chat: await openChat(context, chat) };
  }
  if (contact && !secondContact && contacts.closeness !== "loose") {
    const existing = chatWith(contact, chats.candidates);
    return existing ? { chat: await openChat(context, existing) } : toRecipient(contact);
  }
  if (!chat && !contact && phoneDigits(name) !== undefined) {
    throw gap(
      "chatID",
      "not_found",
      `No chat or contact has the number ${quote(name, 40)}. To start a chat, give all of it, with + and the country code.`,
    );
  }
  if (!contact) {
    // Another chat, or another service, may have their number.
    const known = await numbersKnownFor(context, name);
    const withNetwork = (number: string): string => number + tidy(typed).slice(name.length);
    const [only, another] = known;
    if (only && !another) return resolveRecipient(context, withNetwork(only.number), replyTo);
    const offered = known.map((each) => ({ value: withNetwork(each.number), label: quote(each.name) }));
    if (only) throw ask("ambiguous", offered);
  }
  throw ask(secondContact || secondChat ? "ambiguous" : "not_found", options);
}
