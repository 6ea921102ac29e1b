import type { BeeperDesktop as Sdk } from "@beeper/desktop-api";
import { MINUTE, unless, urlPath } from "../../core/index.ts";
import type { Account, AccountState, User } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { AccountsAnswer, ContactsAnswer, InfoAnswer } from "./answers.ts";
import { read } from "./http.ts";
import { toName, toUser } from "./values.ts";

const SELVES_FRESH_MS = 10 * MINUTE;

/** An older app reports no status. */
const STATES = new Map<unknown, AccountState>([
  ["connecting", "syncing"],
  ["backfilling", "syncing"],
  ["connection_required", "down"],
  ["reconnect_required", "down"],
  ["attention_required", "down"],
  ["disconnected", "down"],
  ["disabled", "off"],
]);

export async function listAccounts(context: BeeperContext): Promise<Account[]> {
  const answers = await read(context, AccountsAnswer, { path: "v1/accounts" });
  return answers.map(({ accountID, network, user, status }) => ({
    accountID,
    network: toName(network) ?? accountID,
    user: user ? toUser(user) : undefined,
    state: STATES.get(status) ?? "connected",
  }));
}

/** Who the person is on their networks. */
export function listSelves(context: BeeperContext): Promise<User[]> {
  return context.cache.remember("selves", SELVES_FRESH_MS, async () => {
    const users = (await listAccounts(context)).flatMap(({ user }) => user ?? []);
    return [...new Map(users.map((user) => [user.id, user])).values()];
  });
}

/** None on a network that cannot be searched. */
export async function searchContacts(context: BeeperContext, accountID: string, words: string): Promise<User[]> {
  const query = { query: words } satisfies Sdk.Accounts.ContactSearchParams;
  const request = { path: urlPath`v1/accounts/${accountID}/contacts`, query };
  const answer = await read(context, ContactsAnswer, request).catch(unless("not_found", "rejected"));
  return answer?.items.map(toUser) ?? [];
}

/** Undefined for an app before 4.2.557, which does not say. */
export async function getAppVersion(context: BeeperContext): Promise<string | undefined> {
  const answer = await read(context, InfoAnswer, { path: "v1/info" }).catch(unless("not_found"));
  return answer?.app.version;
}
