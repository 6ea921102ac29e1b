import type { Plan, Reply } from "../../core/index.ts";
import { setArchived } from "../client/chats.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { type ChatChange, doneReply, settleWhen } from "./chat-change.ts";

export interface PlannedArchive extends ChatChange {
  archived: boolean;
}

export async function planArchive(
  args: { chatID: string; unarchive?: boolean; archived?: boolean },
  context: BeeperContext,
): Promise<Plan<PlannedArchive> | Reply> {
  const archived = !args.unarchive && args.archived !== false;
  const chat = await resolveChat(context, args.chatID, { isForWrite: true });
  const [name, state] = [chatName(chat), archived ? "archived" : "out of the archive"];
  if (chat.isArchived === archived) return doneReply({ chatID: chat.id, done: `${name} is already ${state}.` });
  return {
    prompt: { title: `${archived ? "Archive" : "Unarchive"} a Beeper chat`, lines: [promptLine("Chat", chat)] },
    target: chat.id,
    request: { archived },
    action: { chatID: chat.id, archived, done: `${name} is now ${state}.` },
  };
}

export async function performArchive(action: PlannedArchive, context: BeeperWriteContext): Promise<Reply> {
  await setArchived(context, action.chatID, { archived: action.archived });
  return doneReply(action);
}

export const settleArchive = settleWhen<PlannedArchive>((chat, { archived }) => chat.isArchived === archived);
