import { Marked } from "marked";
import type { Answer, Received } from "../server.ts";
import { ME } from "./data.ts";
import { Refusal, timeParameter } from "./queries.ts";

export interface Effect {
  kind: string;
  chatID?: string;
  body: any;
}

const escapeHtml = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
const markdown = new Marked({ breaks: true, renderer: { html: ({ text }) => escapeHtml(text) } });

/** Markdown becomes HTML, but a JSON string is taken for HTML as it is. */
export function render(text: string): string {
  return /^"([^"\\]|\\.)*"$/.test(text) ? JSON.parse(text) : markdown.parse(text, { async: false }).trim();
}

/** What Beeper does for each request that changes something. `world` holds the switches. */
export function createChanges(world: Record<string, any>) {
  const pending = new Map<string, any>();
  const uploads = new Map<string, Buffer>();
  const now = () => new Date(world.now()).toISOString();
  const empty = (): Answer => ({ status: world.emptyStatus, text: "" });

  function change(kind: string, chat: any, body: any, fields: object = {}) {
    world.changes.push({ kind, chatID: chat.id, body });
    return world.ignoresChanges ? chat : Object.assign(chat, fields);
  }

  function chatWithId(id: string) {
    const chat = world.chat(id);
    if (!chat) throw new Refusal(404, "Chat not found");
    return chat;
  }

  function attachmentOf({ uploadID, type, fileName, mimeType }: any) {
    if (!uploads.has(uploadID)) throw new Refusal(400, "Unknown upload");
    return world.addFile(fileName, uploads.get(uploadID)!, { mimeType, type: type === "image" ? "img" : "unknown" });
  }

  return {
    chatWithId,

    messageWithId(chat: any, id: string) {
      const isEarly = pending.has(id) && world.pendingLooks-- > 0;
      const message = pending.get(id) ?? world.messagesIn(chat.id).findLast((each) => each.id === id);
      if (!message || isEarly) throw new Refusal(404, "Message not found");
      return message;
    },

    /** A merged chat passes the message on to one of its parts. */
    send(addressed: any, body: any): Answer {
      const chat = addressed.merge ? world.chat(addressed.merge.chatIDs[0]) : addressed;
      if (chat.isReadOnly) throw new Refusal(403, "This chat is read-only");
      const message = world.addMessage(chat.id, {
        from: ME,
        text: render(body.text ?? ""),
        linkedMessageID: body.replyToMessageID,
        mentions: body.mentions,
        sendStatus: world.sendStatus && { ...world.sendStatus, timestamp: now() },
        attachments: body.attachment && [attachmentOf(body.attachment)],
      });
      const pendingMessageID = `~pending-${pending.size + 1}`;
      pending.set(pendingMessageID, message);
      change("send", chat, body, world.sendUnarchives ? { isArchived: false } : {});
      return { json: { chatID: chat.id, pendingMessageID } };
    },

    /** Nobody sees an upload, so it is no change. The form's first part is the file. */
    upload({ raw, headers }: Received): Answer {
      if (world.uploadError) return { json: { error: world.uploadError } };
      const boundary = /boundary=(.+)/.exec(headers["content-type"] ?? "")?.[1];
      const start = raw.indexOf("\r\n\r\n") + 4;
      if (!boundary || !raw.subarray(0, start).includes('name="file"')) throw new Refusal(400, "Expected a file");
      const uploadID = `upload-${uploads.size + 1}`;
      uploads.set(uploadID, raw.subarray(start, raw.indexOf(`\r\n--${boundary}`, start)));
      return { json: { uploadID } };
    },

    start(body: any): Answer {
      const { accountID, user } = body;
      const account = world.accounts.find((each) => each.accountID === accountID);
      if (!account) throw new Refusal(404, "Account not found");
      const isMeant = ({ id, phoneNumber }) => id === user.id || (phoneNumber && phoneNumber === user.phoneNumber);
      const existing = world.chats.find(
        (chat) => chat.accountID === accountID && chat.type === "single" && isMeant(chat.participants.items[0]),
      );
      if (existing) return { json: existing };
      const member = world.contacts[accountID]?.find(isMeant) ?? {
        ...user,
        id: `@${accountID}_${user.phoneNumber}:beeper.local`,
      };
      const chat = world.addChat({
        title: member.fullName ?? member.phoneNumber,
        members: [member],
        network: account.network,
        accountID,
      });
      return { json: change("start", chat, body) };
    },

    create(body: any): Answer {
      const { accountID, participantIDs, title } = body;
      const account = world.accounts.find((each) => each.accountID === accountID);
      const met = world.chats.filter((chat) => chat.accountID === accountID).flatMap((chat) => chat.participants.items);
      const known = [...(world.contacts[accountID] ?? []), ...met];
      const members = participantIDs.map((id: string) => known.find((user) => user.id === id));
      if (!account || body.type !== "group" || members.includes(undefined))
        throw new Refusal(400, "Cannot create that");
      const chat = world.addChat({ title, members, network: account.network, accountID, lastActivity: now() });
      return { json: change("create", chat, body) };
    },

    edit(message: any, body: any): Answer {
      if (!message.isSender || message.attachments?.length) throw new Refusal(400, "Cannot edit that message");
      change("edit", world.chat(message.chatID), body);
      if (world.refusesEdits) message.sendStatus = { status: "FAIL_PERMANENT", message: "Too many edits" };
      if (world.ignoresChanges || world.refusesEdits) return { json: message };
      return { json: Object.assign(message, { text: render(body.text), editedTimestamp: now() }) };
    },

    remove(message: any, forEveryone: boolean): Answer {
      change("delete", world.chat(message.chatID), { messageID: message.id, forEveryone });
      if (world.ignoresChanges) return empty();
      if (world.deletesWithoutTrace) world.removeMessage(message);
      else Object.assign(message, { isDeleted: true, text: "" });
      return empty();
    },

    react(message: any, body: any): Answer {
      const takesOne = change("react", world.chat(message.chatID), body).capabilities?.reactionCount === 1;
      message.reactions = [
        ...(message.reactions ?? []).filter(({ participantID }) => !takesOne || participantID !== ME.id),
        { id: ME.id, participantID: ME.id, reactionKey: body.reactionKey },
      ];
      return { json: { success: true, chatID: message.chatID, messageID: message.id, ...body } };
    },

    unreact(message: any, reactionKey: string): Answer {
      change("unreact", world.chat(message.chatID), { reactionKey });
      message.reactions = message.reactions?.filter(
        (each) => each.participantID !== ME.id || each.reactionKey !== reactionKey,
      );
      return { json: { success: true, chatID: message.chatID, messageID: message.id, reactionKey } };
    },

    update: (chat: any, body: any): Answer => ({ json: change("update", chat, body, body) }),

    markRead(chat: any, body: any): Answer {
      const messages = world.messagesIn(chat.id);
      const later = body.messageID ? messages.slice(messages.findIndex(({ id }) => id === body.messageID) + 1) : [];
      const unreadCount = later.filter(({ isSender }) => !isSender).length;
      return { json: change("read", chat, body, { unreadCount, isMarkedUnread: false }) };
    },

    markUnread(chat: any, body: any): Answer {
      const messages = world.messagesIn(chat.id);
      const from = body.messageID ? messages.slice(messages.findIndex(({ id }) => id === body.messageID)) : [];
      const unreadCount = from.filter(({ isSender }) => !isSender).length;
      return { json: change("unread", chat, body, unreadCount ? { unreadCount } : { isMarkedUnread: true }) };
    },

    archive(chat: any, body: any): Answer {
      change("archive", chat, body, { isArchived: body.archived ?? true });
      return empty();
    },

    remind(chat: any, body: any): Answer {
      timeParameter(body.reminder?.remindAt ?? "");
      change("remind", chat, body, { reminder: body.reminder });
      return empty();
    },

    unremind(chat: any): Answer {
      change("unremind", chat, undefined, { reminder: null });
      return empty();
    },

    focus(body: any): Answer {
      if (!world.canFocus) return { json: { success: false } };
      const draft = body.draftText && { draft: { text: `<p>${escapeHtml(body.draftText)}</p>` } };
      change("focus", body.chatID ? chatWithId(body.chatID) : {}, body, draft);
      return { json: { success: true } };
    },
  };
}
