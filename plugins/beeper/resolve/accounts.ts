import { askWhich, joinParts, nameKey, tidy } from "../../core/index.ts";
import { listAccounts } from "../client/accounts.ts";
import { recentChats } from "../client/chats.ts";
import { handleOf } from "../format/chats.ts";
import type { Account } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { isNetworkOf } from "./matching.ts";

function accountsNamed(name: string, accounts: Pick<Account, "accountID" | "network">[]): string[] {
  if (accounts.some(({ accountID }) => accountID === name)) return [name];
  const named = accounts.filter(({ accountID, network }) => [accountID, network].map(nameKey).includes(nameKey(name)));
  return [...new Set(named.map(({ accountID }) => accountID))];
}

/** Account ids, for ids or network names. One that Beeper does not list, such as iMessage, is known by its chats. */
export async function resolveAccounts(context: BeeperContext, typed: string[] = []): Promise<string[] | undefined> {
  const names = typed.flatMap((entry) => tidy(entry).split(/ ?, ?/)).filter((name) => name !== "");
  if (names.length === 0) return undefined;
  const listed = await listAccounts(context);
  const areListed = names.every((name) => accountsNamed(name, listed).length > 0);
  const accounts = areListed ? listed : [...listed, ...(await recentChats(context))];
  return names.flatMap((name) => {
    const ids = accountsNamed(name, accounts);
    if (ids.length > 0) return ids;
    const networks = new Map(accounts.map(({ accountID, network }) => [accountID, network]));
    const options = [...networks].map(([value, label]) => ({ value, label }));
    throw askWhich({ argument: "accountIDs", noun: "network", typed: name, reason: "not_found", options });
  });
}

/** The one account that an id or a network's name stands for. With no name, a question offers the `likely` ones. */
export async function resolveAccount(
  context: BeeperContext,
  typed: string | undefined,
  likely: Account[] = [],
): Promise<Account> {
  const accounts = likely.length > 0 ? likely : await listAccounts(context);
  const named = accounts.filter((account) => typed !== undefined && isNetworkOf(typed, account));
  const [only, another] = named;
  if (only && !another) return only;
  const exact = named.find(({ accountID }) => accountID === typed);
  if (exact) return exact;
  const lack = typed === undefined ? "missing" : "not_found";
  throw askWhich({
    argument: "network",
    noun: "network",
    typed,
    reason: only ? "ambiguous" : lack,
    options: (only ? named : accounts).map(({ accountID, network, user }) => ({
      value: accountID,
      label: joinParts([network, user && handleOf(user)]),
    })),
  });
}
