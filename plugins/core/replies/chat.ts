import type { Picture } from "./reply.ts";

/** The chat that a call came from, and how to reach it again. */
export interface Chat {
  channel: string;
  to: string;
  accountId?: string;
  threadId?: string | number;
  isGroup: boolean;
}

export interface Post {
  text?: string;
  picture?: Picture;
}

/** `problem` says why a post did not arrive, as a clause. `no_route`: the call came from no chat channel. */
export type Delivery = { isPosted: true } | { isPosted: false; reason: "no_route" | "failed"; problem: string };

/** Where a reply will be seen, for a prompt that may be answered somewhere else. */
export function describeChat(chat: Chat | undefined): string {
  if (!chat) return "the conversation that asked";
  const channel = chat.channel.replace(/^./, (letter) => letter.toUpperCase());
  const id = chat.to.replace(`${chat.channel}:`, "");
  return chat.isGroup ? `the ${channel} group ${id}, where every member sees it` : `the ${channel} chat with ${id}`;
}
