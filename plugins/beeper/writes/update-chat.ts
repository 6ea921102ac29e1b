import {
  ErrandError,
  failed,
  gap,
  isRefusal,
  joinParts,
  type Plan,
  plural,
  type Reply,
  together,
} from "../../core/index.ts";
import { markRead, markUnread, updateChat } from "../client/chats.ts";
import { listMessages, type MessageAddress } from "../client/messages.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { type Chat, isShown, newestFirst } from "../model.ts";
import { countedParts } from "../reads/unread.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { type ChatChange, doneReply, settleWhen } from "./chat-change.ts";
import { requireApp, unsupported } from "./checks.ts";

interface ChatFlags {
  read?: boolean;
  muted?: boolean;
  pinned?: boolean;
}

export interface PlannedUpdate extends ChatChange, ChatFlags {
  /** The newest message of each part when the person was asked, so that later ones stay unread. */
  readUpTo: (Partial<MessageAddress> & { chatID: string })[];
}

function describe({ read, muted, pinned }: ChatFlags): string {
  const word = (flag: boolean | undefined, state: string): string | false =>
    flag !== undefined && (flag ? state : `un${state}`);
  return joinParts([word(read, "read"), word(muted, "muted"), word(pinned, "pinned")], ", ");
}

/** The flags that the chat does not have yet. */
function stillToSet(chat: Chat, { read, muted, pinned }: ChatFlags): ChatFlags {
  const unless = (wanted: boolean | undefined, held: boolean | undefined): boolean | undefined =>
    wanted === held ? undefined : wanted;
  return {
    read: unless(read, chat.unreadCount === 0),
    muted: unless(muted, chat.isMuted),
    pinned: unless(pinned, chat.isPinned),
  };
}

async function requireFlags(flags: ChatFlags): Promise<void> {
  if (describe(flags) === "")
    throw gap("read", "missing_arguments", "Say what to change: read, muted or pinned, each true or false.");
}

async function newestMessage(context: BeeperContext, chat: Chat): Promise<PlannedUpdate["readUpTo"][number]> {
  const { items } = await listMessages(context, chat);
  return { chatID: chat.id, messageID: items.filter(isShown).toSorted(newestFirst)[0]?.id };
}

export async function planUpdate(
  args: ChatFlags & { chatID?: string },
  context: BeeperContext,
): Promise<Plan<PlannedUpdate> | Reply> {
  const [chat] = await together([
    resolveChat(context, args.chatID, { isForWrite: true }),
    requireFlags(args),
    requireApp(context, "mark, mute or pin a chat"),
  ]);
  const flags = stillToSet(chat, args);
  const name = chatName(chat);
  if (describe(flags) === "") return doneReply({ chatID: chat.id, done: `${name} is already ${describe(args)}.` });
  if (flags.read === false && chat.abilities.canMarkUnread === false)
    throw unsupported(`${chat.network} cannot mark a chat unread.`);

  const lines = [promptLine("Chat", chat), `It becomes: ${describe(flags)}`];
  if (flags.read) lines.push(`Others may see a read receipt for ${plural(chat.unreadCount, "message")}.`);
  if (flags.read === false && /whatsapp/i.test(chat.network)) lines.push("On WhatsApp this may also archive the chat.");
  if (flags.muted) lines.push("It stays muted until it is unmuted.");
  const unread = flags.read ? countedParts(chat).filter(({ unreadCount }) => unreadCount > 0) : [];
  const readUpTo = await Promise.all(unread.map((part) => newestMessage(context, part)));
  const asked = Object.entries(flags).filter(([, value]) => value !== undefined);
  return {
    prompt: { title: "Change a Beeper chat", lines },
    target: chat.id,
    parts: asked.map((request) => ({ target: chat.id, request })),
    action: { chatID: chat.id, ...flags, readUpTo, done: `${name} is now ${describe(args)}.` },
  };
}

export async function performUpdate(action: PlannedUpdate, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, read, muted, pinned, readUpTo } = action;
  const settings = describe({ muted, pinned });
  if (settings !== "") await updateChat(context, chatID, { isMuted: muted, isPinned: pinned });
  try {
    if (read === false) await markUnread(context, chatID);
    for (const { chatID: partID, messageID } of readUpTo) await markRead(context, partID, { messageID });
  } catch (error) {
    if (settings === "" || !(error instanceof ErrandError) || !isRefusal(error)) throw error;
    const problem = `The chat is now ${settings}, but was not marked ${describe({ read })}. ${error.message}`;
    return failed(error.code, problem, { chatID, partial: true });
  }
  return doneReply(action);
}

export const settleUpdate = settleWhen<PlannedUpdate>((chat, action) => describe(stillToSet(chat, action)) === "");
