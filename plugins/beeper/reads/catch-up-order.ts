import { type ConcernKind, DAY, fingerprint, invalidInput, isOneOf, triage } from "../../core/index.ts";
import type { Chat } from "../model.ts";
import type { BeeperContext } from "../settings.ts";
import { inboxOf } from "./inbox.ts";

/** The kinds of chat that are counted, and shown only when they are asked for. */
export const SET_ASIDE = ["automatic", "muted"] as const;
export type SetAside = (typeof SET_ASIDE)[number];

export interface Stop {
  chatID: string;
  /** In a muted group, just the messages that are for the person. */
  messageIDs?: string[];
}

export interface Order {
  /** Names it in a cursor. */
  key: string;
  stops: Stop[];
  aside: Record<SetAside, Chat[]>;
}

/** The unread chats in the briefing's order. */
export async function orderOf(context: BeeperContext, chats: Chat[], only: SetAside | undefined): Promise<Order> {
  const inbox = await inboxOf(context, chats);
  const concerns = (await triage(inbox, context.clock.now())).flat();
  const byChat = Map.groupBy(
    concerns.filter(({ kind }) => kind !== "unsent"),
    ({ chat }) => chat.id,
  );
  const withKind = (wanted: ConcernKind): Chat[] =>
    chats.filter(({ id }) => byChat.get(id)?.some(({ kind }) => kind === wanted));
  const aside = { automatic: withKind("automatic"), muted: withKind("muted") };
  // A chat that gave no concern, or could not be read, comes last.
  const ranked = [...new Set([...byChat.keys(), ...chats.map(({ id }) => id)])].flatMap((chatID): Stop | [] => {
    if (![...aside.automatic, ...aside.muted].some(({ id }) => id === chatID)) return { chatID };
    const forPerson =
      byChat.get(chatID)?.filter((concern) => concern.lead.isUnread && !isOneOf(concern.kind, SET_ASIDE)) ?? [];
    return forPerson.length > 0 ? { chatID, messageIDs: forPerson.map(({ lead }) => lead.id) } : [];
  });
  const stops = only ? aside[only].map(({ id }) => ({ chatID: id })) : ranked;
  return { key: fingerprint(stops).slice(0, 10), stops, aside };
}

/** Marks and answers change the order, so later pages keep to that of the first. */
export function keepOrder({ cache }: BeeperContext, { key, stops }: Order): void {
  cache.set(`order ${key}`, stops, DAY);
}

export async function recallOrder(
  context: BeeperContext,
  chats: Chat[],
  only: SetAside | undefined,
  key: string,
): Promise<Order> {
  const stops = context.cache.get<Stop[]>(`order ${key}`);
  const order = stops ? { key, stops } : await orderOf(context, chats, only);
  if (order.key !== key)
    throw invalidInput("The chats have changed since that cursor was given. Start again without it.");
  return { ...order, aside: { automatic: [], muted: [] } };
}
