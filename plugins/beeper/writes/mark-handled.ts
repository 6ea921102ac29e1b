import { completed, ErrandError, listSome, plural, quote, type Reply } from "../../core/index.ts";
import { chatLabel } from "../format/chats.ts";
import { type ChatRef, type MarkStatus, type Message, partsOf } from "../model.ts";
import { History } from "../reads/history.ts";
import { bareId, findMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { marksIn, saveMarks } from "../store/marks.ts";
import { keptWithIds } from "../store/messages.ts";

const MAX_IDS_NAMED = 10;

interface MarkArguments {
  chatID: string;
  messageIDs: string[];
  status?: MarkStatus;
  note?: string;
}

/** The cached copy comes first: it is the one that was shown, and a later edit has not been handled. */
async function lookUp(context: BeeperContext, chat: ChatRef, ids: string[]): Promise<Message[]> {
  const messages = partsOf(chat).flatMap(({ id }) => keptWithIds(context, id, ids));
  for (const id of ids.filter((each) => !messages.some((message) => message.id === each))) {
    const found = await findMessage(context, chat, id);
    if (found) messages.push({ ...found.message, chatID: found.chat.id });
  }
  return messages;
}

export async function markHandled(
  { chatID, messageIDs, status, note }: MarkArguments,
  context: BeeperContext,
): Promise<Reply> {
  const { chat } = await History.open(context, chatID);
  const ids = [...new Set(messageIDs.map(bareId))];
  const found = await lookUp(context, chat, ids);
  const goneIDs = ids.filter((id) => !found.some((message) => message.id === id));
  const marks = partsOf(chat).map(({ id }) => marksIn(context, id));
  const strangers = goneIDs.filter((id) => !marks.some((held) => held?.has(id))).map((id) => quote(id, 80));
  if (strangers.length > 0) {
    const problem = `Nothing was marked: ${chatLabel(chat)} has no message ${listSome(strangers, MAX_IDS_NAMED)}.`;
    throw new ErrandError("not_found", `${problem} Mark each chat's messages in a call of its own.`);
  }
  for (const part of partsOf(chat)) {
    const messages = chat.parts ? found.filter((message) => message.chatID === part.id) : found;
    saveMarks(context, part, { messages, goneIDs }, { status, note });
  }
  const marked = `Marked ${plural(ids.length, "message")} in ${chatLabel(chat)} as ${status ?? "handled"}.`;
  return completed(`${marked} Nothing changed in Beeper.`, { chatID: chat.id, count: ids.length });
}
