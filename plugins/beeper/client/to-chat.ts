import { SECOND } from "../../core/index.ts";
import type { Abilities, Chat, FileRules } from "../model.ts";
import type { ChatAnswer } from "./answers.ts";
import { htmlToText } from "./html.ts";
import { toName, toOrder, toRank, toTime, toUser } from "./values.ts";

type Capabilities = NonNullable<ChatAnswer["capabilities"]>;

/** Beeper's levels run from -2 (rejected) over 0 (unsupported) to 2 (fully supported). */
function isSupported(level: number | null | undefined): boolean | undefined {
  return level == null ? undefined : level > 0;
}

function toMs(seconds: number | null | undefined): number | undefined {
  return seconds ? seconds * SECOND : undefined;
}

function mapValues<From, To>(record: Record<string, From>, change: (value: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));
}

function toFileRules(rules: NonNullable<Capabilities["attachments"]>[string]): FileRules {
  return {
    mediaTypes: mapValues(rules.mimeTypes ?? { "*/*": 1 }, (level) => level > 0),
    maxBytes: rules.maxSize || undefined,
    takesCaption: isSupported(rules.caption),
    maxCaptionLength: rules.maxCaptionLength || undefined,
  };
}

/** A bridge leaves out what its network cannot do, so whatever is not stated is absent. */
function statedAbilities(capabilities: Capabilities): Abilities {
  const has = (level: number | null | undefined): boolean => isSupported(level) === true;
  return {
    maxTextLength: capabilities.maxTextLength || undefined,
    canReply: has(capabilities.reply),
    canMention: has(capabilities.formatting?.user_link),
    canReact: has(capabilities.reaction),
    allowedReactions: capabilities.allowedReactions?.length ? capabilities.allowedReactions : undefined,
    maxReactions: capabilities.reactionCount || undefined,
    hasCustomReactions: !!capabilities.customEmojiReactions,
    canEdit: has(capabilities.edit),
    maxEditAgeMs: toMs(capabilities.editMaxAge),
    canDelete: has(capabilities.delete),
    maxDeleteAgeMs: toMs(capabilities.deleteMaxAge),
    canDeleteForMe: !!capabilities.deleteForMe,
    canMarkUnread: !!capabilities.markAsUnread,
    canRename: has(capabilities.state?.title?.level),
    files: mapValues(capabilities.attachments ?? {}, toFileRules),
  };
}

/** An older app describes no network. Only what cannot leave a false belief about the other side is then tried. */
function toAbilities(capabilities: ChatAnswer["capabilities"]): Abilities {
  if (capabilities) return statedAbilities(capabilities);
  return { ...statedAbilities({}), canReply: true, canReact: true, canMarkUnread: true, files: undefined };
}

export async function toChat(answer: ChatAnswer): Promise<Chat> {
  const listed = answer.participants?.items ?? [];
  const total = answer.participants?.total ?? listed.length;
  const members = listed.filter(({ isNetworkBot }) => !isNetworkBot).map(toUser);
  const others = members.filter(({ isSelf }) => !isSelf);
  const lastActivity = toTime(answer.lastActivity);
  const draft = typeof answer.draft === "string" ? answer.draft : answer.draft?.text;
  const lastRead = answer.isMarkedUnread ? undefined : answer.lastReadMessageSortKey;
  return {
    id: answer.id,
    rank: toRank(lastActivity ?? 0, "", answer.id),
    title: toName(answer.title) ?? others[0]?.name ?? "Untitled",
    // Beeper lists no account for iMessage, so a network's name is never looked up there.
    network: toName(answer.network) ?? answer.accountID,
    accountID: answer.accountID,
    isGroup: answer.type === "group",
    disappears: Boolean(answer.messageExpirySeconds),
    self: members.find(({ isSelf }) => isSelf),
    others,
    isAbridged: listed.length < total,
    memberCount: total - (listed.length - members.length),
    partIDs: answer.merge?.chatIDs ?? [],
    defaultPartID: answer.merge?.defaultChatID || undefined,
    mergedInto: answer.mergedIntoChatID || undefined,
    unreadCount: answer.unreadCount || Number(answer.isMarkedUnread === true),
    readUpTo: lastRead ? toOrder(lastRead) : undefined,
    lastActivity,
    description: answer.description || undefined,
    isArchived: answer.isArchived ?? undefined,
    isMuted: answer.isMuted ?? undefined,
    isPinned: answer.isPinned ?? undefined,
    hasReminder: answer.reminder === undefined ? undefined : answer.reminder !== null,
    remindAt: toTime(answer.reminder?.remindAt),
    reminderLapses: !!answer.reminder?.dismissOnIncomingMessage,
    isLowPriority: !!answer.isLowPriority,
    isReadOnly: !!answer.isReadOnly,
    draft: (await htmlToText(draft ?? "")) || undefined,
    abilities: toAbilities(answer.capabilities),
  };
}
