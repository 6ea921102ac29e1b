export const ME = { id: "@sam:beeper.com", fullName: "Sam Rivera", phoneNumber: "+12025550100", isSelf: true };
export const ALICE = { id: "@signal_71:beeper.local", fullName: "Alice Nguyen", phoneNumber: "+12025550123" };
export const ALICE_SMS = { ...ALICE, id: "@gmessages_4:beeper.local" };
export const BOB = { id: "@whatsapp_88:beeper.local", fullName: "Bob Stone", phoneNumber: "+12025550145" };
export const INES = { id: "@whatsapp_93:beeper.local", fullName: "Inés Park" };

export const CHATS = {
  alice: "!k3VqAliceSignal:beeper.local",
  aliceSms: "!p8WnAliceTexts:beeper.local",
  bob: "!r2XtBobStone:beeper.local",
  launch: "!m5ZcLaunchTeam:beeper.local",
  deals: "!d7YhDailyDeals:beeper.local",
};

const BASICS = {
  reply: 2,
  reaction: 2,
  reactionCount: 1,
  markAsUnread: true,
  attachments: Object.fromEntries(
    ["image", "video", "audio", "file"].map((kind) => [`m.${kind}`, { mimeTypes: { "*/*": 2 } }]),
  ),
};
const RICH = { ...BASICS, edit: 2, delete: 2, formatting: { user_link: 2 }, state: { title: { level: 2 } } };

/** As the bridges state them: what a network cannot do is left out. */
export const CAPABILITIES: Record<string, object> = {
  WhatsApp: { ...RICH, editMaxAge: 900, deleteMaxAge: 172_800 },
  Signal: { ...RICH, editMaxAge: 86_400, deleteMaxAge: 86_400 },
  Telegram: RICH,
  "Google Messages": { ...BASICS, deleteForMe: true },
};

export interface User {
  id: string;
  fullName?: string;
  phoneNumber?: string;
  isSelf?: boolean;
  isNetworkBot?: boolean;
  cannotMessage?: boolean;
}

/** Any further field is put on the chat as Beeper would send it. */
export interface NewChat extends Record<string, any> {
  title: string;
  /** Besides the person. Default: one who is named like the chat. More than one makes a group. */
  members?: User[];
}

/** Any further field is put on the message as Beeper would send it. */
export interface NewMessage extends Record<string, any> {
  text?: string;
  /** Default: the chat's first member. */
  from?: User;
  /** Unix ms or an ISO time. Default: now. */
  at?: number | string;
}

/** Beeper's chats and messages, each chat's messages oldest first. */
export function createData() {
  const chats: any[] = [];
  const messages = new Map<string, any[]>();
  /** The bytes that Beeper serves, by address. */
  const assets = new Map<string, Buffer>();
  let serial = 88_000;

  const data = {
    chats,
    assets,
    now: () => Date.now(),
    chat: (id: string) => chats.find((chat) => chat.id === id || chat.localChatID === id),
    messagesIn: (chatID: string) => messages.get(chatID)!,

    addChat({ title, members, network = "Signal", ...fields }: NewChat) {
      const number = chats.length + 301;
      const others = members ?? [{ id: `@user_${number}:beeper.local`, fullName: title }];
      const chat = {
        id: `!chat${number}:beeper.local`,
        localChatID: String(number),
        accountID: network.toLowerCase().replaceAll(" ", ""),
        network,
        title,
        type: others.length > 1 ? "group" : "single",
        unreadCount: 0,
        participants: { items: [...others, ME], hasMore: false, total: others.length + 1 },
        lastActivity: new Date(0).toISOString(),
        isArchived: false,
        isMuted: false,
        isPinned: false,
        isLowPriority: false,
        draft: null,
        reminder: null,
        messageExpirySeconds: null,
        capabilities: CAPABILITIES[network],
        ...fields,
      } as any;
      chats.push(chat);
      messages.set(chat.id, []);
      return chat;
    },

    addMessage(chatID: string, { from, at = data.now(), ...fields }: NewMessage) {
      const chat = data.chat(chatID);
      const sender = from ?? chat.participants.items[0];
      serial += 1;
      const message = {
        id: String(serial),
        chatID,
        accountID: chat.accountID,
        senderID: sender.id,
        senderName: sender.fullName,
        timestamp: new Date(at).toISOString(),
        sortKey: String(serial + 11_990),
        type: "TEXT",
        isSender: sender.isSelf === true,
        ...fields,
      } as any;
      const list = data.messagesIn(chatID);
      list.splice(list.findLastIndex(({ timestamp }) => timestamp <= message.timestamp) + 1, 0, message);
      chat.lastActivity = list.at(-1).timestamp;
      return message;
    },

    /** An attachment for a message, which Beeper then serves. */
    addFile(fileName: string | undefined, content: string | Buffer, fields: object = {}) {
      const id = `mxc://beeper.local/asset${assets.size + 1}`;
      assets.set(id, Buffer.from(content));
      return { type: "unknown", id, fileName, fileSize: Buffer.byteLength(content), ...fields };
    },

    /** A chat that holds no messages, and stands for these. */
    mergeChats(chatIDs: string[], fields: Partial<NewChat> = {}) {
      const parts = chatIDs.map(data.chat);
      const { defaultChatID, ...rest } = fields;
      const merged = data.addChat({
        title: parts[0].title,
        members: [parts[0].participants.items[0]],
        network: "Beeper",
        merge: { chatIDs, defaultChatID },
        lastActivity: parts
          .map(({ lastActivity }) => lastActivity)
          .toSorted()
          .at(-1),
        ...rest,
      });
      for (const part of parts) part.mergedIntoChatID = merged.id;
      return merged;
    },

    /** Takes a message out without a trace, as some networks do. Others leave a row with `isDeleted`. */
    removeMessage(message: { chatID: string }) {
      const list = data.messagesIn(message.chatID);
      list.splice(list.indexOf(message), 1);
    },
  };
  return data;
}

export type Data = ReturnType<typeof createData>;

export function addSamples({ addChat, addMessage, now }: Data) {
  const hoursAgo = (hours: number) => now() - hours * 3_600_000;
  const yesterday = new Date(hoursAgo(24)).toISOString().slice(0, 10);

  addChat({ id: CHATS.alice, title: ALICE.fullName, members: [ALICE], unreadCount: 1 });
  addMessage(CHATS.alice, { at: hoursAgo(50), text: "Landed! The flight was fine <3" });
  addMessage(CHATS.alice, { at: hoursAgo(49), from: ME, text: "Welcome home" });
  addMessage(CHATS.alice, { at: hoursAgo(2), text: "<p>Can you bring the <strong>projector</strong> tomorrow?</p>" });

  addChat({ id: CHATS.aliceSms, title: ALICE.fullName, members: [ALICE_SMS], network: "Google Messages" });
  addMessage(CHATS.aliceSms, { at: `${yesterday}T18:30:00Z`, text: "Dinner at 7 on Friday?" });

  addChat({ id: CHATS.bob, title: BOB.fullName, members: [BOB], network: "WhatsApp" });
  addMessage(CHATS.bob, { at: hoursAgo(75), text: "Did the parcel arrive?" });
  addMessage(CHATS.bob, { at: hoursAgo(74), from: ME, text: "It did, thanks" });

  addChat({ id: CHATS.launch, title: "Launch team", members: [BOB, INES], network: "WhatsApp", unreadCount: 2 });
  const list = addMessage(CHATS.launch, {
    at: hoursAgo(28),
    from: INES,
    text: "<p>Left before launch:</p><ol><li>Pricing page</li><li>Login crash on Safari</li></ol>",
  });
  addMessage(CHATS.launch, { at: hoursAgo(27), from: ME, text: "2. Fixed", linkedMessageID: list.id });
  addMessage(CHATS.launch, { at: hoursAgo(4), from: BOB, text: "Re: pricing page - the draft is with legal" });
  addMessage(CHATS.launch, { at: hoursAgo(3), from: INES, text: "Who writes the Q&amp;A for the press?" });

  addChat({ id: CHATS.deals, title: "Daily Deals", network: "Telegram", isLowPriority: true, isReadOnly: true });
  addMessage(CHATS.deals, { at: hoursAgo(9), text: "Your voucher for the flight sale ends soon" });
}
