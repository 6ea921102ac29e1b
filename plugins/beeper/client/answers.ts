// The fields that are read from Beeper's answers. The compiler holds each schema to the SDK's type for that answer.
import type { BeeperDesktop as Sdk } from "@beeper/desktop-api";
import type { CursorSearchResponse } from "@beeper/desktop-api/core/pagination";
import { type Static, type TSchema, Type } from "@sinclair/typebox";
import { maybe } from "../../core/index.ts";

/** The fields of `Ours`, at any depth, that `Theirs` does not have. */
type Strangers<Ours, Theirs> = Ours extends (infer Item)[]
  ? Strangers<Item, Theirs extends (infer Other)[] ? Other : never>
  : Ours extends object
    ? {
        [Key in keyof Ours]-?: Key extends keyof Theirs ? Strangers<Ours[Key], NonNullable<Theirs[Key]>> : Key;
      }[keyof Ours]
    : never;

type Conforming<Schema extends TSchema, Theirs> = [Theirs, Strangers<Static<Schema>, Theirs>] extends [
  Static<Schema>,
  never,
]
  ? Schema
  : never;

/** Takes a schema only if it accepts every `Theirs`, and names no field that `Theirs` lacks. */
function schemaFor<Theirs>(): <Schema extends TSchema>(schema: Schema & Conforming<Schema, Theirs>) => Schema {
  return (schema) => schema;
}

// What the app sends beyond the types of SDK 5.0.0.
type SdkAccount = Sdk.Account & { status?: string };
type SdkChat = Sdk.Chat & { merge?: { chatIDs: string[]; defaultChatID?: string }; mergedIntoChatID?: string };
type SdkMessagePage = CursorSearchResponse<Sdk.Message> & { chats?: Record<string, SdkChat> };
type SdkResults = { [Key in keyof Sdk.SearchResponse.Results]: Key extends "messages" ? SdkMessagePage : SdkChat[] };

const id = Type.String({ minLength: 1 });
const text = maybe(Type.String());
const flag = maybe(Type.Boolean());
const number = maybe(Type.Number());
const paging = { hasMore: Type.Boolean(), oldestCursor: text };

const user = {
  id: Type.String(),
  fullName: text,
  username: text,
  phoneNumber: text,
  isSelf: flag,
  cannotMessage: flag,
};
const UserAnswer = schemaFor<Sdk.User>()(Type.Object(user));
export type UserAnswer = Static<typeof UserAnswer>;

export const AccountsAnswer = schemaFor<SdkAccount[]>()(
  Type.Array(Type.Object({ accountID: Type.String(), network: text, user: maybe(UserAnswer), status: text })),
);

export const ContactsAnswer = schemaFor<Sdk.Accounts.ContactSearchResponse>()(
  Type.Object({ items: Type.Array(UserAnswer) }),
);

export const InfoAnswer = schemaFor<Sdk.InfoRetrieveResponse>()(
  Type.Object({ app: Type.Object({ version: Type.String() }) }),
);

const FileCapabilities = Type.Object({
  mimeTypes: maybe(Type.Record(Type.String(), Type.Number())),
  maxSize: number,
  caption: number,
  maxCaptionLength: number,
});

const Capabilities = Type.Object({
  maxTextLength: number,
  reply: number,
  reaction: number,
  allowedReactions: maybe(Type.Array(Type.String())),
  reactionCount: number,
  customEmojiReactions: flag,
  edit: number,
  editMaxAge: number,
  delete: number,
  deleteMaxAge: number,
  deleteForMe: flag,
  markAsUnread: flag,
  formatting: maybe(Type.Record(Type.String(), Type.Number())),
  state: maybe(Type.Object({ title: maybe(Type.Object({ level: number })) })),
  attachments: maybe(Type.Record(Type.String(), FileCapabilities)),
});

export const ChatAnswer = schemaFor<SdkChat>()(
  Type.Object({
    id,
    accountID: Type.String(),
    network: text,
    title: text,
    type: Type.String(),
    participants: maybe(
      Type.Object({ items: Type.Array(Type.Object({ ...user, isNetworkBot: flag })), total: number }),
    ),
    merge: maybe(Type.Object({ chatIDs: Type.Array(id), defaultChatID: text })),
    mergedIntoChatID: text,
    unreadCount: number,
    lastReadMessageSortKey: maybe(Type.Union([Type.String(), Type.Number()])),
    lastActivity: text,
    description: text,
    isArchived: flag,
    isMuted: flag,
    isPinned: flag,
    isLowPriority: flag,
    isReadOnly: flag,
    isMarkedUnread: flag,
    messageExpirySeconds: number,
    draft: maybe(Type.Union([Type.Object({ text }), Type.String()])),
    reminder: maybe(Type.Object({ remindAt: text, dismissOnIncomingMessage: flag })),
    capabilities: maybe(Capabilities),
  }),
);
export type ChatAnswer = Static<typeof ChatAnswer>;

export const ChatPageAnswer = schemaFor<CursorSearchResponse<SdkChat>>()(
  Type.Object({ items: Type.Array(ChatAnswer), ...paging }),
);

const AttachmentAnswer = Type.Object({
  type: text,
  id: text,
  srcURL: text,
  fileName: text,
  fileSize: number,
  mimeType: text,
  isVoiceNote: flag,
  transcription: maybe(Type.Object({ transcription: text })),
});
export type AttachmentAnswer = Static<typeof AttachmentAnswer>;

export const MessageAnswer = schemaFor<Sdk.Message>()(
  Type.Object({
    id,
    chatID: Type.String(),
    senderID: Type.String(),
    senderName: text,
    sortKey: Type.Union([Type.String(), Type.Number()]),
    timestamp: Type.String(),
    editedTimestamp: text,
    type: text,
    text,
    isSender: flag,
    isDeleted: flag,
    isHidden: flag,
    linkedMessageID: text,
    mentions: maybe(Type.Array(Type.String())),
    attachments: maybe(Type.Array(AttachmentAnswer)),
    reactions: maybe(Type.Array(Type.Object({ reactionKey: Type.String(), participantID: text }))),
    sendStatus: maybe(
      Type.Object({ status: Type.String(), reason: text, message: text, deliveredToUsers: maybe(Type.Array(text)) }),
    ),
  }),
);
export type MessageAnswer = Static<typeof MessageAnswer>;

export const MessagePageAnswer = schemaFor<SdkMessagePage>()(
  Type.Object({ items: Type.Array(MessageAnswer), chats: maybe(Type.Record(Type.String(), ChatAnswer)), ...paging }),
);
export type MessagePageAnswer = Static<typeof MessagePageAnswer>;

export const SearchAnswer = schemaFor<Record<keyof Sdk.SearchResponse, SdkResults>>()(
  Type.Object({
    results: Type.Object({
      chats: Type.Array(ChatAnswer),
      in_groups: Type.Array(ChatAnswer),
      messages: MessagePageAnswer,
    }),
  }),
);

export const SendAnswer = schemaFor<Sdk.MessageSendResponse>()(Type.Object({ pendingMessageID: id }));

export const UploadAnswer = schemaFor<Sdk.AssetUploadResponse>()(Type.Object({ uploadID: text, error: text }));

export const SuccessAnswer = schemaFor<Sdk.FocusResponse | Sdk.Chats.Messages.ReactionAddResponse>()(
  Type.Object({ success: Type.Boolean() }),
);
