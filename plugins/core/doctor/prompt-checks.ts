// Whether a prompt reaches the owner, and who else can see or answer one.
import { listAt, recordsAt, valueAt } from "../json/values.ts";
import {
  type Account,
  accountsIn,
  bareId,
  entriesAt,
  FORWARDING,
  forwardedTo,
  forwardsTo,
  IGNORED_OWNER,
  ownersOn,
  type Target,
} from "./channels.ts";
import type { Change, Finding } from "./finding.ts";

/** No digits: Signal would read them as a phone number. */
const GUEST_GROUP = "errandsGuests";

function warning(code: string, message: string, cure?: Change[]): Finding {
  return { code, level: "warning", message, cure };
}

function isOwnersChat(config: unknown, { channel, to }: Target): boolean {
  return ownersOn(config, channel).includes(bareId(channel, to));
}

/** Has the host copy prompts to these chats and to no other. */
function forwardOnlyTo(targets: Target[]): Change[] {
  const settings = targets.length > 0 ? { enabled: true, mode: "targets", targets } : { enabled: false };
  return Object.entries<unknown>(settings).map(([name, value]) => ({ path: [...FORWARDING, name], value }));
}

/** What the account lacks for a prompt to reach its owner, and for the owner's answer to count. */
function missingRoute(config: unknown, account: Account): Change[] {
  const { channel, accountId, owners, sendsPrompts } = account;
  const own = account.pathOf("execApprovals");
  const enabled = valueAt(config, ...own, "enabled");
  const targets = forwardedTo(config).filter((target) => isOwnersChat(config, target));
  const isForwarded = targets.some(
    (target) => target.channel === channel && (target.accountId ?? "default") === (accountId ?? "default"),
  );
  const isSent =
    sendsPrompts !== undefined && (enabled === undefined ? sendsPrompts === "by default" : enabled !== false);

  const changes: Change[] = [];
  if (!isSent && !isForwarded) {
    const added = owners.map((to) => ({ channel, to, ...(accountId && { accountId }) }));
    changes.push(
      ...(sendsPrompts ? [{ path: [...own, "enabled"], value: true }] : forwardOnlyTo([...targets, ...added])),
    );
  }
  const path = approversPath(account);
  const approvers = entriesAt(config, ...path);
  // With no list the owners may answer, except on Slack, which then sends the prompt to nobody.
  const needsList =
    channel === "slack" ||
    (account.approvers === "allowFrom" ? approvers.length > 0 : valueAt(config, ...path) !== undefined);
  if (needsList && !approvers.some((entry) => owners.includes(bareId(channel, entry)))) {
    changes.push({ path, value: [...approvers, ...owners] });
  }
  return changes;
}

function approversPath(account: Account): string[] {
  const [setting = "", ...inner] = account.approvers.split(".");
  return [...account.pathOf(setting), ...inner];
}

function checkRoute(config: unknown, account: Account): Finding[] {
  const cure = missingRoute(config, account);
  if (cure.length === 0) return [];
  const message = `You cannot get and answer a prompt in your private chat on ${account.title}, so no write that you ask for there can be approved.`;
  return [{ code: "no_approval_route", level: "error", message, cure }];
}

/** Only these may be there after our own set-up, and none of them connects a channel. */
const APPROVAL_SETTINGS = ["execApprovals", "allowFrom", "dmPolicy", "defaultTo"];

function isConnected(config: unknown, { channel }: Account): boolean {
  const settings = recordsAt(config, "channels", channel).map(([name]) => name);
  // WhatsApp is linked by a code, and may have no other setting.
  return settings.some((name) => channel === "whatsapp" || !APPROVAL_SETTINGS.includes(name));
}

function checkConnection(config: unknown, account: Account): Finding[] {
  if (isConnected(config, account)) return [];
  const message =
    `openclaw.json does not connect ${account.title}, so no prompt can reach you there. Run "openclaw channels add". ` +
    `If variables connect it, set channels.${account.channel}.enabled to true.`;
  return [{ code: "channel_not_connected", level: "error", message }];
}

function checkApprovers(config: unknown, account: Account): Finding[] {
  const { channel, title, owners } = account;
  const path = approversPath(account);
  const isGuest = (entry: string): boolean =>
    !owners.includes(bareId(channel, entry)) &&
    !entry.startsWith("accessGroup:") &&
    (entry !== "*" || !["signal", "slack"].includes(channel));
  const listed = entriesAt(config, ...path);
  const guests = listed.filter(isGuest);
  if (guests.length === 0) return [];
  const kept = listed.filter((entry) => !isGuest(entry));
  const who = guests.map((entry) => (entry === "*" ? "everyone" : entry)).join(", ");
  const problem = `On ${title}, ${who} ${account.sendsPrompts ? "can see and approve" : "can approve"} your prompts, being in ${path.join(".")}.`;
  if (account.approvers !== "allowFrom") return [warning("guest_approves", problem, [{ path, value: kept }])];
  if (channel === "signal") {
    const group = ["accessGroups", GUEST_GROUP];
    const members = { signal: [...entriesAt(config, ...group, "members", "signal"), ...guests] };
    return [
      warning("guest_approves", `${problem} From an access group they can still write to the agent.`, [
        { path: group, value: { type: "message.senders", members } },
        { path, value: [...new Set([...kept, `accessGroup:${GUEST_GROUP}`])] },
      ]),
    ];
  }
  const advice = `Once they are out of it, let them in again with "openclaw pairing approve ${channel} <code>".`;
  return [
    warning("guest_approves", `${problem} ${advice}`, [
      { path, value: kept },
      { path: account.pathOf("dmPolicy"), value: "pairing" },
    ]),
  ];
}

/** On these two, the chat that is written to by default may answer as well. */
function checkDefaultChat(config: unknown, account: Account): Finding[] {
  const { channel, title, owners, id } = account;
  const path = account.pathOf("defaultTo");
  const [person] = entriesAt(config, ...path).map((entry) => bareId(channel, entry));
  if (!["signal", "slack"].includes(channel) || !person || !id.test(person) || owners.includes(person)) return [];
  return [
    warning("guest_approves", `On ${title}, ${person} can approve your prompts, being ${path.join(".")}.`, [
      { path, value: owners[0] },
    ]),
  ];
}

function checkGroups(config: unknown, account: Account): Finding[] {
  const path = [...account.pathOf("execApprovals"), "target"];
  if ((valueAt(config, ...path) ?? "dm") === "dm") return [];
  const message = `A prompt for something that you ask in a ${account.title} group is posted in that group, with its words.`;
  return [warning("prompt_in_group", message, [{ path, value: "dm" }])];
}

function checkForwarding(config: unknown): Finding[] {
  const { owners = [], others = [] } = Object.groupBy(forwardedTo(config), (target) =>
    isOwnersChat(config, target) ? "owners" : "others",
  );
  const cure = forwardOnlyTo(owners);
  const inSession = "approvals.plugin posts a prompt in the chat that asked, so a group sees its number and its words.";
  const toOthers = `approvals.plugin sends every prompt to ${others.map(({ channel, to }) => `${to} on ${channel}`).join(", ")}, which is not an owner's private chat.`;
  return [
    ...(forwardsTo(config, "session") ? [warning("prompt_in_group", inSession, cure)] : []),
    ...(others.length > 0 ? [warning("prompt_to_others", toOthers, cure)] : []),
  ];
}

function checkFilters(config: unknown, accounts: Account[]): Finding[] {
  const places = [
    ...(valueAt(config, ...FORWARDING, "enabled") === true ? [FORWARDING] : []),
    ...accounts.map((account) => account.pathOf("execApprovals")),
  ];
  return places
    .flatMap((place) => [
      [...place, "agentFilter"],
      [...place, "sessionFilter"],
    ])
    .filter((path) => listAt(config, ...path).length > 0)
    .map((path) =>
      warning(
        "prompt_filtered",
        `No prompt comes for a request that ${path.join(".")} leaves out. Remove it unless you mean that.`,
      ),
    );
}

function checkOwners(config: unknown, hasChannels: boolean, hasOwner: boolean): Finding[] {
  const path = ["commands", "ownerAllowFrom"];
  const entries = entriesAt(config, ...path);
  const ignored = entries.filter((entry) => IGNORED_OWNER.test(entry));
  if (ignored.length > 0) {
    const cure = [{ path, value: entries.map((entry) => entry.replace(IGNORED_OWNER, "$1:")) }];
    return [{ code: "no_owner", level: "error", message: `OpenClaw ignores ${ignored.join(", ")} as an owner.`, cure }];
  }
  if (hasOwner) return [];
  const message =
    "No owner is named on a chat channel, so Errands works only in the Control UI and the terminal, and a prompt " +
    'reaches only an open Control UI. Run the setup command with --owner, such as "--owner telegram:12345".';
  return [{ code: "no_owner", level: hasChannels ? "error" : "warning", message }];
}

/** The channels on which the owner gets prompts in private. */
export function promptChannels(config: unknown): string[] {
  const working = accountsIn(config).filter(
    (account) =>
      account.owners.length > 0 && isConnected(config, account) && missingRoute(config, account).length === 0,
  );
  return [...new Set(working.map(({ title }) => title))];
}

export function checkPrompts(config: unknown): Finding[] {
  const all = accountsIn(config);
  const owned = all.filter(({ owners }) => owners.length > 0);
  const checks = [checkConnection, checkRoute, checkApprovers, checkDefaultChat, checkGroups];
  const findings = [
    ...checkOwners(config, all.length > 0, owned.length > 0),
    ...checkForwarding(config),
    ...owned.flatMap((account) => checks.flatMap((check) => check(config, account))),
    ...checkFilters(config, owned),
  ];
  // Accounts that share their channel's settings share its findings.
  return [...new Map(findings.map((finding) => [JSON.stringify(finding), finding])).values()];
}
