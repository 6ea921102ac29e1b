// The briefing also lists chats that only another service holds, and their messages can be marked too.
import { type Context, ErrandError, type InboxChat, nameKey, tidy } from "../../core/index.ts";
import type { BeeperContext } from "../settings.ts";
import { idElsewhere } from "../store/marks.ts";

export interface ChatElsewhere extends Pick<InboxChat, "id" | "name" | "messages"> {
  serviceTitle: string;
}

export function otherInboxes({ peers, service }: BeeperContext): Context[] {
  return peers().filter((peer) => peer.service.inbox && peer.service.id !== service.id);
}

async function chatsIn(peer: Context, typed: string): Promise<ChatElsewhere[]> {
  const { id: service, title: serviceTitle } = peer.service;
  const inbox = await peer.service.inbox?.(peer).catch((error: unknown) => {
    if (!(error instanceof ErrandError)) throw error;
  });
  const text = tidy(typed);
  const named = (inbox?.chats ?? [])
    .filter(({ id, name }) => [id, idElsewhere(service, id)].includes(text) || nameKey(name) === nameKey(text))
    .map(({ id, name, messages }) => ({ id: idElsewhere(service, id), name, messages, serviceTitle }));
  // An open mark outlasts the briefing's window, and is listed under this id.
  const isStoredId = text.startsWith(idElsewhere(service, ""));
  return named.length === 0 && isStoredId ? [{ id: text, name: text, messages: [], serviceTitle }] : named;
}

/** The chats in other services' inboxes that have this id or this whole name. */
export async function chatsElsewhere(context: BeeperContext, typed: string): Promise<ChatElsewhere[]> {
  return (await Promise.all(otherInboxes(context).map((peer) => chatsIn(peer, typed)))).flat();
}
