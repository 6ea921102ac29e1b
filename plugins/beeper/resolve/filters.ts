import { askWhich, fold, invalidInput, parseMoment, tidy } from "../../core/index.ts";
import type { Period } from "../client/paging.ts";
import type { Account } from "../client/records.ts";
import { listAccounts } from "../client/requests.ts";
import { isoTime } from "../format.ts";
import type { BeeperContext } from "../settings.ts";
import { recentChats } from "./chats.ts";

/** Reads two date arguments, given as `[name, value]`. "After" a bare date counts from the start of that day. */
export async function readPeriod(
  context: BeeperContext,
  [afterName, after]: [string, string | undefined],
  [beforeName, before]: [string, string | undefined] = ["", undefined],
): Promise<Period> {
  const first = after && (await parseMoment(after, { argument: afterName, prefer: "past" }, context));
  const last = before && (await parseMoment(before, { argument: beforeName, prefer: "past" }, context));
  const since = first ? first[first.precision === "time" ? "end" : "start"] : undefined;
  const until = last ? last.start : undefined;
  if (since !== undefined && until !== undefined && since >= until) {
    throw invalidInput(`${afterName} must be earlier than ${beforeName}. For one day, give it and the day after.`);
  }
  return { since, until };
}

/** Both of Beeper's bounds are exclusive. */
export function boundsOf({ since, until }: Period): [after: string | undefined, before: string | undefined] {
  return [isoTime(since === undefined ? undefined : since - 1), isoTime(until)];
}

function accountsNamed(name: string, accounts: Pick<Account, "accountID" | "network">[]): string[] {
  if (accounts.some(({ accountID }) => accountID === name)) return [name];
  const named = accounts.filter(({ accountID, network }) => [accountID, network].map(fold).includes(fold(name)));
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
