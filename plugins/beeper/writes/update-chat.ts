import { gap, oneLine, type Plan, type PromptLine, type Reply, together } from "../../core/index.ts";
import { promptLine } from "../format/chats.ts";
import type { Chat } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext } from "../settings.ts";
import { alreadySo, changePlan, type StoredChange } from "./chat-change.ts";
import { type ChatState, describeState, fieldsOf, isSame, pick, valuesBefore } from "./chat-state.ts";
import { requireApp, unsupported } from "./checks.ts";
import { foreseeChat } from "./foresight.ts";
import { partsToMark, readMarkOf } from "./read-marks.ts";

async function wantedIn({ read, muted, pinned, title = "" }: ChatState): Promise<ChatState> {
  const wanted = { read, muted, pinned, title: oneLine(title, Infinity) || undefined };
  if (fieldsOf(wanted).length > 0) return pick(wanted, fieldsOf(wanted));
  throw gap("read", "missing_arguments", "Say what to change: read, muted or pinned, each true or false, or title.");
}

/** What follows from a change besides. The lines hold no name or count, so that a group's prompt gives each once. */
export function consequencesOf({ read, muted, title }: ChatState, { network }: Chat): string[] {
  return [
    read === true && "Others may see a read receipt.",
    read === false && /whatsapp/i.test(network) && "On WhatsApp this may also archive the chat.",
    muted === true && "It stays muted until it is unmuted.",
    title !== undefined && "Every member sees the change of name.",
  ].filter((line) => line !== false);
}

export async function planUpdate(
  args: ChatState & { chatID?: string },
  context: BeeperContext,
): Promise<Plan<StoredChange> | Reply> {
  const [chat, wanted] = await together([
    resolveChat(context, args.chatID, { isForWrite: true }),
    wantedIn(args),
    requireApp(context, "mark, mute, pin or rename a chat"),
  ]);
  const { state, isUnsure } = await foreseeChat(context, chat);
  const fields = fieldsOf(wanted).filter((field) => isUnsure || !isSame(field, state, wanted));
  if (fields.length === 0) return alreadySo(context, chat, wanted);
  const to = pick(wanted, fields);
  // An earlier step may be the one that makes it unread.
  const parts = to.read === undefined ? [] : partsToMark(chat, to.read && chat.unreadCount > 0);
  const cannotUnread =
    parts.some(({ abilities }) => !abilities.canMarkUnread) && `${chat.network} cannot mark a chat unread.`;
  if (to.read === false && cannotUnread) throw unsupported(cannotUnread);
  if (to.title !== undefined && !chat.isGroup) throw unsupported("only a group can be renamed.");
  if (to.title !== undefined && !chat.abilities.canRename) {
    throw unsupported(`${chat.network} does not let the person rename this group.`);
  }

  const lines: PromptLine[] = [promptLine("Chat", chat), `It becomes: ${describeState(to, context.timeZone)}`];
  const prompt = { title: "Change a Beeper chat", lines: [...lines, ...consequencesOf(to, chat)] };
  const readUpTo = await Promise.all(parts.map((part) => readMarkOf(context, part)));
  return {
    ...changePlan(context, chat, prompt, { from: valuesBefore(to, state), to, readUpTo }),
    irreversible: (fields.length === 1 && cannotUnread) || undefined,
  };
}
