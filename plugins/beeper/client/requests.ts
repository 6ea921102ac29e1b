import type { BeeperDesktop } from "@beeper/desktop-api";
import { type Static, type TSchema, Type } from "@sinclair/typebox";
import {
  ErrandError,
  expectShape,
  Http,
  joinParts,
  maybe,
  parseJson,
  retryRead,
  unless,
  type WriteContext,
} from "../../core/index.ts";
import type { BeeperContext, Settings } from "../settings.ts";
import type { Page } from "./paging.ts";
import {
  type Account,
  AccountRecord,
  type Chat,
  ChatRecord,
  type Message,
  MessageRecord,
  toAccount,
  toChat,
  toMessage,
  toMessages,
} from "./records.ts";

const SOURCE = "Beeper";
/** The most that Beeper allows. */
const MESSAGE_SEARCH_PAGE = 20;
export const TOKEN_PAGE = "Beeper Desktop, under Settings → Integrations → Approved connections";

const paging = { hasMore: Type.Boolean(), oldestCursor: maybe(Type.String()) };
const ChatPage = Type.Object({ items: Type.Array(ChatRecord), ...paging });
const MessagePage = Type.Object({
  items: Type.Array(MessageRecord),
  chats: maybe(Type.Record(Type.String(), ChatRecord)),
  ...paging,
});
const Overview = Type.Object({
  results: Type.Object({ chats: Type.Array(ChatRecord), in_groups: Type.Array(ChatRecord), messages: MessagePage }),
});

export type ChatFilter = BeeperDesktop.ChatSearchParams;
export type MessageFilter = BeeperDesktop.MessageSearchParams;

/** A message, with its chat where Beeper sent that along. */
export interface Hit extends Message {
  chat: Chat | undefined;
}

type Call = (beeper: BeeperDesktop) => { asResponse(): Promise<Response> };

function connect(context: BeeperContext, isWrite: boolean): Http {
  const { baseUrl, timeoutMs } = context.settings;
  const replace = `Create one in ${TOKEN_PAGE}, and put it in ${context.keySource}.`;
  const readOnly = isWrite && "The token may be read-only, and this takes one with write access.";
  const advice = {
    unreachable: `Start Beeper Desktop and turn on its API. If it uses another port, set ${context.settingsPath}.baseUrl.`,
    401: joinParts([readOnly, replace], " "),
    403: `${readOnly || "The token lacks read access."} ${replace}`,
  };
  return new Http(context, { baseUrl, timeoutMs, advice });
}

/** The raw answer, because the SDK's page objects drop fields and take any body for an empty page. */
async function exchange(context: BeeperContext, call: Call, isWrite: boolean): Promise<unknown> {
  const { BeeperDesktop: Client } = await import("@beeper/desktop-api");
  return connect(context, isWrite).viaSdk(async (transport) => {
    const beeper = new Client({
      accessToken: context.key,
      baseURL: context.settings.baseUrl,
      logLevel: "off",
      maxRetries: 0,
      // No option keeps the SDK from adding BEEPER_CUSTOM_HEADERS, so none of its headers is sent.
      fetch(url, init) {
        const headers = { accept: "application/json", authorization: `Bearer ${context.key}` };
        return transport(url, {
          ...init,
          headers: init?.body ? { ...headers, "content-type": "application/json" } : headers,
        });
      },
    });
    return parseJson(await (await call(beeper).asResponse()).text());
  });
}

async function read<Shape extends TSchema>(context: BeeperContext, shape: Shape, call: Call): Promise<Static<Shape>> {
  return expectShape(shape, await retryRead(context, () => exchange(context, call, false)), SOURCE);
}

function write(context: WriteContext<Settings>, call: Call): Promise<unknown> {
  return context.write(() => exchange(context, call, true));
}

function toPage<Item>(record: { hasMore: boolean; oldestCursor?: string | null }, items: Item[]): Page<Item> {
  return { items, hasMore: record.hasMore, next: record.oldestCursor || undefined };
}

async function toHits({ items, chats }: Static<typeof MessagePage>): Promise<Hit[]> {
  const known = new Map(Object.values(chats ?? {}).map((record) => [record.id, toChat(record)]));
  return (await toMessages(items)).map((message) => ({ ...message, chat: known.get(message.chatID) }));
}

export async function listAccounts(context: BeeperContext): Promise<Account[]> {
  return (await read(context, Type.Array(AccountRecord), (beeper) => beeper.accounts.list())).map(toAccount);
}

export function getChat(context: BeeperContext, chatID: string): Promise<Chat | undefined> {
  return read(context, ChatRecord, (beeper) => beeper.chats.retrieve(chatID, { maxParticipantCount: 500 })).then(
    toChat,
    unless("not_found"),
  );
}

export async function searchChats(context: BeeperContext, filter: ChatFilter): Promise<Page<Chat>> {
  const page = await read(context, ChatPage, (beeper) => beeper.chats.search(filter));
  return toPage(page, page.items.map(toChat));
}

export async function listMessages(context: BeeperContext, chatID: string, cursor?: string): Promise<Page<Message>> {
  const page = await read(context, MessagePage, (beeper) => beeper.messages.list(chatID, { cursor }));
  return toPage(page, await toMessages(page.items));
}

/** Takes a pending id too, and then answers with the final one. */
export function getMessage(context: BeeperContext, chatID: string, messageID: string): Promise<Message | undefined> {
  return read(context, MessageRecord, (beeper) => beeper.messages.retrieve(messageID, { chatID })).then(
    toMessage,
    unless("not_found"),
  );
}

export async function searchMessages(context: BeeperContext, filter: MessageFilter): Promise<Page<Hit>> {
  // Beeper leaves low-priority chats out unless it is told otherwise.
  const query = { ...filter, excludeLowPriority: filter.excludeLowPriority ?? false, limit: MESSAGE_SEARCH_PAGE };
  const page = await read(context, MessagePage, (beeper) => beeper.messages.search(query));
  return toPage(page, await toHits(page));
}

export async function searchEverything(
  context: BeeperContext,
  query: string,
): Promise<{ chats: Chat[]; groups: Chat[]; hits: Hit[] }> {
  const { results } = await read(context, Overview, (beeper) => beeper.search({ query }));
  const hits = await toHits(results.messages);
  return { chats: results.chats.map(toChat), groups: results.in_groups.map(toChat), hits };
}

/** Resolves to the provisional id. */
export async function sendMessage(
  context: WriteContext<Settings>,
  chatID: string,
  body: BeeperDesktop.MessageSendParams,
): Promise<string> {
  const answer = await write(context, (beeper) => beeper.messages.send(chatID, body));
  return expectShape(Type.Object({ pendingMessageID: Type.String({ minLength: 1 }) }), answer, SOURCE).pendingMessageID;
}

export async function setArchived(context: WriteContext<Settings>, chatID: string, archived: boolean): Promise<void> {
  await write(context, (beeper) => beeper.chats.archive(chatID, { archived }));
}

export async function setReminder(
  context: WriteContext<Settings>,
  chatID: string,
  reminder: { remindAt: string; dismissOnIncomingMessage?: boolean },
): Promise<void> {
  await write(context, (beeper) => beeper.chats.reminders.create(chatID, { reminder }));
}

export async function clearReminder(context: WriteContext<Settings>, chatID: string): Promise<void> {
  await write(context, (beeper) => beeper.chats.reminders.delete(chatID));
}

export function focusApp(context: WriteContext<Settings>, place: BeeperDesktop.FocusParams): Promise<void> {
  return context.write(async () => {
    const answer = await exchange(context, (beeper) => beeper.focus(place), true);
    if (expectShape(Type.Object({ success: Type.Boolean() }), answer, SOURCE).success) return;
    throw new ErrandError("rejected", "Beeper Desktop could not bring that up. Check that its window can be opened.");
  });
}
