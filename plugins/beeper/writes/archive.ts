import type { Plan, Reply } from "../../core/index.ts";
import { promptLine } from "../format/chats.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext } from "../settings.ts";
import { alreadySo, changePlan, type StoredChange } from "./chat-change.ts";
import { valuesBefore } from "./chat-state.ts";
import { foreseeChat } from "./foresight.ts";

export async function planArchive(
  args: { chatID: string; unarchive?: boolean; archived?: boolean },
  context: BeeperContext,
): Promise<Plan<StoredChange> | Reply> {
  const to = { archived: !args.unarchive && args.archived !== false };
  const chat = await resolveChat(context, args.chatID, { isForWrite: true });
  const { state, isUnsure } = await foreseeChat(context, chat);
  if (state.archived === to.archived && !isUnsure) return alreadySo(context, chat, to);
  const prompt = { title: `${to.archived ? "Archive" : "Unarchive"} a Beeper chat`, lines: [promptLine("Chat", chat)] };
  return changePlan(context, chat, prompt, { from: valuesBefore(to, state), to });
}
