import { askWhich, ErrandError, phoneDigits, together } from "../../core/index.ts";
import { listAccounts, searchContacts } from "../client/accounts.ts";
import { recentChats } from "../client/chats.ts";
import { personLabel } from "../format/chats.ts";
import type { Account, User } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { matchPeople } from "./matching.ts";
import { withCheckedNumber } from "./numbers.ts";

function uniqueUsers(users: User[]): User[] {
  return [...new Map(users.map((user) => [user.id, user])).values()];
}

async function usersMet(context: BeeperContext, { accountID }: Account): Promise<User[]> {
  const chats = await recentChats(context, { accountIDs: [accountID] });
  return uniqueUsers(chats.flatMap(({ others }) => others));
}

async function usersLike(
  context: BeeperContext,
  account: Account,
  typed: string,
  met: User[],
): Promise<{ user: User; isClose: boolean }[]> {
  const contacts = await searchContacts(context, account.accountID, phoneDigits(typed) ?? typed);
  const users = uniqueUsers([...met, ...contacts]).filter(({ isSelf, cannotMessage }) => !isSelf && !cannotMessage);
  // Each is matched alone, so that "Dan" does not hide "Dan Whitlock".
  return users.flatMap((user) => {
    const { items, closeness } = matchPeople(typed, [user], (each) => [each]);
    return items.length > 0 ? { user, isClose: closeness !== "loose" } : [];
  });
}

async function resolveMember(context: BeeperContext, account: Account, given: string, met: User[]): Promise<User> {
  const { typed, problem } = await withCheckedNumber(given);
  const fits = await usersLike(context, account, typed, met);
  const [only, another] = fits.filter(({ isClose }) => isClose);
  if (only && !another) return only.user;
  throw askWhich({
    argument: "members",
    noun: `person on ${account.network}`,
    typed,
    reason: another ? "ambiguous" : "not_found",
    options: fits.map(({ user }) => ({ value: user.id, label: personLabel(user) })),
    advice: problem ?? "Ask for their whole name, or their number with its country code.",
  });
}

/** The users of one account that names, numbers or ids stand for: its contacts, and the members of its chats. */
export async function resolveMembers(context: BeeperContext, account: Account, typed: string[]): Promise<User[]> {
  const met = await usersMet(context, account);
  return uniqueUsers(await together(typed.map((each) => resolveMember(context, account, each, met))));
}

/** The accounts on which each name fits someone. One that cannot be searched is not ruled out. */
export async function accountsWithAll(context: BeeperContext, names: string[]): Promise<Account[]> {
  const check = async (account: Account): Promise<Account[]> => {
    try {
      const met = await usersMet(context, account);
      for (const name of names) {
        const fits = await usersLike(context, account, (await withCheckedNumber(name)).typed, met);
        if (!fits.some(({ isClose }) => isClose)) return [];
      }
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
    }
    return [account];
  };
  return (await Promise.all((await listAccounts(context)).map(check))).flat();
}
