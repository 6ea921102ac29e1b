import { type Attempt, completed, type Reply } from "../../core/index.ts";
import { getChat, withParts } from "../client/chats.ts";
import type { Chat } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

/** A change to a chat. `done` is what to say once it is made. */
export interface ChatChange {
  chatID: string;
  done: string;
}

export function doneReply({ chatID, done }: Partial<ChatChange> & { done: string }): Reply {
  return completed(done, { chatID });
}

/** Settles a change by the state that the chat is now in. */
export function settleWhen<Action extends Partial<ChatChange> & { done: string }>(
  shows: (chat: Chat, action: Action) => boolean,
): (attempt: Attempt<Action>, context: BeeperContext) => Promise<Reply | undefined> {
  return async ({ action }, context) => {
    const chat = action.chatID === undefined ? undefined : await getChat(context, action.chatID);
    return chat && shows(await withParts(context, chat), action) ? doneReply(action) : undefined;
  };
}
