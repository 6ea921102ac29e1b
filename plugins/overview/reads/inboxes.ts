import { groupPeople, type Inbox, type InboxChat, type InboxMessage, type MarkElsewhere } from "../../core/index.ts";
import { carriesTexts, mergeTimeline } from "./timeline.ts";

interface Copy extends InboxMessage {
  service: string;
  chat: InboxChat;
}

/** Each fact holds if it does for either copy, so a mark or a reaction that one service knows counts in both. */
function joinCopies(copies: Copy[], main: InboxChat): InboxMessage[] {
  const shown = copies.find(({ chat }) => chat === main) ?? copies[0];
  const any = (fact: "isUnread" | "isForMe" | "isSettled" | "hasFailed"): boolean => copies.some((copy) => copy[fact]);
  const facts = {
    isUnread: any("isUnread"),
    isForMe: any("isForMe"),
    isSettled: any("isSettled"),
    markedAt: copies.find(({ markedAt }) => markedAt !== undefined)?.markedAt,
    hasFailed: any("hasFailed"),
  };
  return shown ? [{ ...shown, ...facts }] : [];
}

function withMarks(chat: InboxChat, marks: MarkElsewhere[] | undefined): InboxChat {
  if (!marks) return chat;
  const times = new Map(marks.map(({ messageId, markedAt }) => [messageId, markedAt]));
  const marked = (message: InboxMessage): InboxMessage =>
    times.has(message.id) ? { ...message, isSettled: true, markedAt: times.get(message.id) } : message;
  return { ...chat, messages: chat.messages.map(marked) };
}

/** The chats of all services as one inbox. Two that hold the same text are one chat, under the ids that take a reply. */
export function joinInboxes(inboxes: (Inbox & { service: string })[]): Pick<Inbox, "chats" | "ownNames"> {
  const marks = Map.groupBy(
    inboxes.flatMap(({ marksElsewhere = [] }) => marksElsewhere),
    ({ service, chatId }) => `${service} ${chatId}`,
  );
  const held = inboxes
    .toSorted((a, b) => Number(b.takesReplies) - Number(a.takesReplies))
    .flatMap(({ service, chats }) =>
      chats.map((chat) => ({ service, chat: withMarks(chat, marks.get(`${service} ${chat.id}`)) })),
    );
  const mayHaveTwins = new Set(held.filter(({ chat }) => carriesTexts(chat)).map(({ service }) => service)).size > 1;
  const texts = mergeTimeline(
    held
      .filter(({ chat }) => mayHaveTwins && carriesTexts(chat))
      .flatMap(({ service, chat }) => chat.messages.map((message): Copy => ({ ...message, service, chat }))),
  );
  const textsIn = Map.groupBy(
    texts.flatMap((copies) => copies.map(({ chat }) => ({ chat, copies }))),
    ({ chat }) => chat,
  );
  const keyOf = ({ service, chat }: Pick<Copy, "service" | "chat">): string => `${service} ${chat.id}`;
  const twins = groupPeople(held, (each) => {
    const copies = textsIn.get(each.chat)?.flatMap((text) => text.copies) ?? [];
    // One sender's same words in a group and alone are not one chat.
    const alike = copies.filter(({ chat }) => chat.isGroup === each.chat.isGroup);
    return { ids: [...new Set([each, ...alike].map(keyOf))], numbers: [] };
  });
  const chats = twins.flatMap((group): InboxChat | [] => {
    const all = group.map(({ chat }) => chat);
    const [main] = all;
    if (!main || all.length === 1) return main ?? [];
    const any = (fact: "isPinned" | "isMuted" | "isOneWay" | "isKnown"): boolean => all.some((chat) => chat[fact]);
    const distinct = new Set(all.flatMap((chat) => textsIn.get(chat)?.map(({ copies }) => copies) ?? []));
    return {
      ...main,
      isPinned: any("isPinned"),
      isMuted: any("isMuted"),
      isOneWay: any("isOneWay"),
      isKnown: any("isKnown"),
      partner: {
        ids: all.flatMap(({ partner }) => partner.ids),
        numbers: all.flatMap(({ partner }) => partner.numbers),
        card: all.find(({ partner }) => partner.card)?.partner.card,
      },
      messages: [...distinct].flatMap((copies) => joinCopies(copies, main)).toSorted((a, b) => b.sentAt - a.sentAt),
    };
  });
  return { chats, ownNames: inboxes.flatMap(({ ownNames }) => ownNames) };
}
