import { ErrandError, quote, tidy } from "../../core/index.ts";
import { getMessage } from "../client/messages.ts";
import { type ChatRef, type Message, partsOf } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

/** Replies show a message's id after a `#`, which tends to be passed back with it. */
export function bareId(typed: string): string {
  return tidy(typed).replace(/^#/, "");
}

/** A message, and the chat that holds it: of a merged chat, one part. */
export interface HeldMessage<Holder extends ChatRef> {
  chat: Holder;
  message: Message;
}

export async function findMessage<Holder extends ChatRef>(
  context: BeeperContext,
  whole: Holder,
  id: string,
): Promise<HeldMessage<Holder> | undefined> {
  const look = async (chat: Holder): Promise<HeldMessage<Holder>[]> => {
    const message = await getMessage(context, chat, id);
    return message ? [{ chat, message }] : [];
  };
  const [found, another] = (await Promise.all(partsOf(whole).map(look))).flat();
  if (!found || !another) return found;
  const chats = `${found.chat.id} on ${found.chat.network}, and ${another.chat.id} on ${another.chat.network}`;
  throw new ErrandError(
    "ambiguous",
    `Two parts of that chat have a message ${quote(id, 80)}: ${chats}. Pass one as chatID.`,
  );
}

export async function resolveMessage<Holder extends ChatRef>(
  context: BeeperContext,
  chat: Holder,
  typed: string,
): Promise<HeldMessage<Holder>> {
  const found = await findMessage(context, chat, bareId(typed));
  if (found) return found;
  const problem = `${quote(chat.title)} has no message ${quote(typed, 80)}.`;
  throw new ErrandError("not_found", `${problem} beeper_list_messages shows the ids.`);
}
