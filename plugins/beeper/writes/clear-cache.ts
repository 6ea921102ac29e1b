import {
  changedSincePrompt,
  completed,
  ErrandError,
  joinParts,
  type Plan,
  plural,
  type Reply,
} from "../../core/index.ts";
import { chatName } from "../format/chats.ts";
import { partsOf } from "../model.ts";
import { chatIdIn, resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";
import { eraseMessages, keptChatIds } from "../store/messages.ts";
import { countNotes, eraseNotes, type NoteCounts } from "../store/notes.ts";

interface ClearArguments {
  chatID?: string;
}

export interface PlannedErasure {
  /** Undefined for all chats. */
  chatIDs: string[] | undefined;
  /** As the prompt showed them. */
  counts: NoteCounts;
}

/** An id is enough when Beeper is closed or no longer has the chat. */
async function scopeOf(
  context: BeeperContext,
  typed: string | undefined,
): Promise<{ chatIDs?: string[]; name: string }> {
  if (typed === undefined) return { name: "all chats" };
  try {
    const chat = await resolveChat(context, typed, { isForWrite: true });
    return { chatIDs: [...new Set([chat, ...partsOf(chat)].map(({ id }) => id))], name: chatName(chat) };
  } catch (error) {
    const id = chatIdIn(typed);
    if (id === undefined || !(error instanceof ErrandError)) throw error;
    return { chatIDs: [id], name: id };
  }
}

function erase(context: BeeperContext, chatIDs: string[] | undefined, notes?: number): Reply {
  let messages = 0;
  for (const id of chatIDs ?? keptChatIds(context)) {
    messages += eraseMessages(context, id);
  }
  context.store.eraseDeleted();
  const erased = joinParts([plural(messages, "cached message"), notes !== undefined && plural(notes, "note")], " and ");
  const setting = `${context.settingsPath}.cacheMessages`;
  const hint = context.settings.cacheMessages && `Reading fills the cache again, unless ${setting} is false.`;
  return completed(joinParts([`Erased ${erased}.`, hint], " "), { messages, notes });
}

/** Only copies go, so nobody is asked. */
export async function clearCache({ chatID }: ClearArguments, context: BeeperContext): Promise<Reply> {
  return erase(context, (await scopeOf(context, chatID)).chatIDs);
}

export async function planErasure({ chatID }: ClearArguments, context: BeeperContext): Promise<Plan<PlannedErasure>> {
  const { chatIDs, name } = await scopeOf(context, chatID);
  const counts = countNotes(context, chatIDs);
  const lines = [
    `For: ${name}`,
    `To erase: ${plural(counts.marks, "handled mark")} (${counts.open} still open) and ${plural(counts.threadEdits, "thread update")}.`,
    "The cached messages go too. Nothing changes in Beeper.",
  ];
  return {
    prompt: { title: "Erase your notes on Beeper chats", lines, critical: true },
    target: chatIDs?.[0] ?? "all chats",
    request: "erase",
    action: { chatIDs, counts },
  };
}

export async function performErasure({ chatIDs, counts }: PlannedErasure, context: BeeperWriteContext): Promise<Reply> {
  if (countNotes(context, chatIDs).changedAt > counts.changedAt) {
    return changedSincePrompt("More notes were made, which would be erased too.");
  }
  return erase(context, chatIDs, await context.write(async () => eraseNotes(context, chatIDs)));
}
