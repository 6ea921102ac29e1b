import { ErrandError, type Format, joinParts, listReply, plural, type Reply } from "../../core/index.ts";
import { listAccounts } from "../client/accounts.ts";
import { accountTrouble, userItem, userLabel } from "../format/chats.ts";
import type { Account } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

function troublesOf(accounts: Account[]): string {
  return joinParts(accounts.map(accountTrouble), "; ");
}

/** Of these accounts, or of all that are turned on, those that do not work. It only adds to an answer, so it never fails. */
export async function findTroubles(context: BeeperContext, accountIDs?: string[]): Promise<string | undefined> {
  try {
    const accounts = await listAccounts(context);
    const concerned = accounts.filter(({ accountID, state }) => accountIDs?.includes(accountID) ?? state !== "off");
    return troublesOf(concerned) || undefined;
  } catch (error) {
    if (error instanceof ErrandError) return undefined;
    throw error;
  }
}

/** Why an answer may lack messages, if a network gives a reason. */
export async function connectionNote(context: BeeperContext, accountIDs?: string[]): Promise<string | undefined> {
  const troubles = await findTroubles(context, accountIDs);
  return troubles && `${troubles}, so messages may be missing.`;
}

export async function getAccounts({ format }: { format?: Format }, context: BeeperContext): Promise<Reply> {
  const accounts = await listAccounts(context);
  return listReply({
    format,
    heading: `${plural(accounts.length, "account")}. Beeper may leave out iMessage, whose chats work all the same.`,
    rows: accounts,
    line: (account) => {
      return joinParts([
        account.accountID,
        accountTrouble(account) ?? account.network,
        account.user && userLabel(account.user),
      ]);
    },
    item: ({ user, ...account }) => ({ ...account, user: user && userItem(user) }),
  });
}

/** Beeper's own health check accepts any token, so this lists the accounts. */
export async function probe(context: BeeperContext): Promise<string> {
  const accounts = await listAccounts(context);
  const down = accounts.filter(({ state }) => state === "down");
  if (down.length > 0) throw new ErrandError("disconnected", `Beeper answers, but ${troublesOf(down)}.`);
  const connected = accounts.filter(({ state }) => state === "connected");
  return joinParts([`${plural(connected.length, "account")} connected`, troublesOf(accounts)], "; ");
}
