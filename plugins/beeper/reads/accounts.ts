import { ErrandError, type Format, joinParts, listReply, plural, type Reply, SECOND } from "../../core/index.ts";
import { listAccounts } from "../client/accounts.ts";
import { accountTrouble, userItem, userLabel } from "../format/chats.ts";
import type { Account } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

const TROUBLED_KEY = "troubled accounts";
const FRESH_MS = 30 * SECOND;

function troublesOf(accounts: Account[]): string {
  return joinParts(accounts.map(accountTrouble), "; ");
}

/** The accounts that do not work. They only add to an answer, so failing to learn them fails nothing. */
async function troubledAccounts(context: BeeperContext): Promise<Account[]> {
  try {
    const troubled = (await listAccounts(context)).filter(({ state }) => state !== "connected");
    context.cache.set(TROUBLED_KEY, troubled, FRESH_MS);
    return troubled;
  } catch (error) {
    if (error instanceof ErrandError) return [];
    throw error;
  }
}

/** What is wrong with these accounts, or with any that is turned on. */
export async function findTroubles(
  context: BeeperContext,
  accountIDs?: string[],
  { mayRecall = false } = {},
): Promise<string | undefined> {
  const recalled = mayRecall ? context.cache.get<Account[]>(TROUBLED_KEY) : undefined;
  const troubled = recalled ?? (await troubledAccounts(context));
  return (
    troublesOf(troubled.filter(({ accountID, state }) => accountIDs?.includes(accountID) ?? state !== "off")) ||
    undefined
  );
}

/** Why an answer may lack messages, if a network gives a reason. */
export async function connectionNote(...query: Parameters<typeof findTroubles>): Promise<string | undefined> {
  const troubles = await findTroubles(...query);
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
