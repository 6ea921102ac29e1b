import { searchChats } from "../client/chats.ts";
import { toChat } from "../client/to-chat.ts";
import type { Account, Chat } from "../model.ts";
import type { BeeperContext } from "../settings.ts";

const MAX_CHATS_COMPARED = 5;

/** A chat that is yet to be made. It is taken to be able to do what the latest of its kind on that account can. */
export async function plannedChat(
  context: BeeperContext,
  { accountID, network }: Account,
  { title, isGroup, others }: Pick<Chat, "title" | "isGroup" | "others">,
): Promise<Chat> {
  const type = isGroup ? "group" : "single";
  const { items } = await searchChats(context, { accountIDs: [accountID], type, limit: MAX_CHATS_COMPARED });
  const blank = await toChat({ id: context.group.pending("chatID"), accountID, network, title, type });
  const { abilities } = items.find(({ isReadOnly }) => !isReadOnly) ?? blank;
  return { ...blank, others, memberCount: others.length + 1, abilities, isPlanned: true };
}
