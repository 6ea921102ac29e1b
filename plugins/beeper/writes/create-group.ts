import {
  type Attempt,
  completed,
  gap,
  hasCode,
  listSome,
  nameKey,
  oneLine,
  type Plan,
  type Reply,
  together,
  unknownOutcome,
} from "../../core/index.ts";
import { createGroup, recentChats } from "../client/chats.ts";
import { chatLabel, personLabel } from "../format/chats.ts";
import type { Account, Chat } from "../model.ts";
import { resolveAccount } from "../resolve/accounts.ts";
import { accountsWithAll, resolveMembers } from "../resolve/members.ts";
import { plannedChat } from "../resolve/planned.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { requireApp, requiredText } from "./checks.ts";
import { keepLooking } from "./looking.ts";

export const MAX_GROUP_MEMBERS = 50;
const MAX_ABSENT_NAMED = 10;

export interface PlannedGroup {
  accountID: string;
  title: string;
  members: { id: string; label: string }[];
  /** The groups that were already like it, and so prove nothing. */
  lookalikes: string[];
}

/** A network may keep someone out, or drop the name. If it does both, nothing is proved. */
async function groupsLike(context: BeeperContext, group: Omit<PlannedGroup, "lookalikes">): Promise<Chat[]> {
  const { accountID, title, members } = group;
  const groups = await recentChats(context, { accountIDs: [accountID], type: "group" });
  return groups.filter((chat) => {
    const hasNoStranger = chat.others.every((other) => members.some(({ id }) => id === other.id));
    return hasNoStranger && (chat.memberCount === members.length + 1 || nameKey(chat.title) === nameKey(title));
  });
}

/** With no network named, the only one that all the members are on. */
async function accountFor(context: BeeperContext, network: string | undefined, members: string[]): Promise<Account> {
  const shared = network === undefined && members.length > 0 ? await accountsWithAll(context, members) : [];
  const [only, another] = shared;
  return only && !another ? only : resolveAccount(context, network, shared);
}

export async function planGroup(
  args: { title?: string; members?: string[]; network?: string },
  context: BeeperContext,
): Promise<Plan<PlannedGroup>> {
  const { members: typed = [] } = args;
  const tooFew = gap(
    "members",
    "missing_arguments",
    "members is missing: at least two other people, by name or number.",
  );
  const lookup = accountFor(context, args.network, typed);
  const [account, title, others] = await together([
    lookup,
    requiredText("title", args.title, "the group's name").then((text) => oneLine(text, Infinity)),
    typed.length === 0 ? Promise.reject(tooFew) : lookup.then((found) => resolveMembers(context, found, typed)),
    requireApp(context, "create a group"),
  ]);
  if (others.length < 2) throw tooFew;
  const { accountID, network } = account;
  const members = others.map((user) => ({ id: user.id, label: personLabel(user) }));
  const [chat, alike] = await Promise.all([
    plannedChat(context, account, { title, isGroup: true, others }),
    groupsLike(context, { accountID, title, members }),
  ]);
  const lines = [
    { label: "Name", text: title },
    `Members: you, ${members.map(({ label }) => label).join(", ")}`,
    "They are notified, and can see each other.",
  ];
  const exists = alike.some((each) => nameKey(each.title) === nameKey(title));
  return {
    prompt: { title: `Create a group on ${network}`, lines },
    target: `${accountID} new group`,
    request: members.map(({ id }) => id).toSorted(),
    needsPerson: exists ? "A group of that name with these members is already there." : undefined,
    creates: { noun: "chat", thing: chat },
    action: { accountID, title, members, lookalikes: alike.map(({ id }) => id) },
  };
}

function createdReply({ members }: PlannedGroup, chat: Chat): Reply {
  const absent = chat.isAbridged ? [] : members.filter(({ id }) => !chat.others.some((other) => other.id === id));
  const names = listSome(
    absent.map(({ label }) => label),
    MAX_ABSENT_NAMED,
  );
  const text = `The group ${chatLabel(chat)} is created.${names && ` Beeper does not list these as members yet: ${names}.`}`;
  return { ...completed(text, { chatID: chat.id }), created: { chatID: chat.id } };
}

export async function settleGroup(
  { action }: Pick<Attempt<PlannedGroup>, "action">,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const made = await keepLooking(context, async (waiting) =>
    (await groupsLike(waiting, action)).find(({ id }) => !action.lookalikes.includes(id)),
  );
  return made && createdReply(action, made);
}

export async function performGroup(action: PlannedGroup, context: BeeperWriteContext): Promise<Reply> {
  const { accountID, title, members } = action;
  try {
    return createdReply(
      action,
      await createGroup(context, { accountID, title, participantIDs: members.map(({ id }) => id) }),
    );
  } catch (error) {
    // Some networks are reported to answer 404 after making the group.
    if (!hasCode(error, "not_found")) throw error;
    const doubt =
      "Beeper answered with an error, but may have created the group. Look with beeper_search_chats, and do not repeat it.";
    return (await settleGroup({ action }, context)) ?? unknownOutcome(doubt);
  }
}
