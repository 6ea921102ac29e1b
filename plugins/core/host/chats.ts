import type { OpenClawPluginApi, OpenClawPluginToolContext } from "openclaw/plugin-sdk/plugin-entry";
import type { Chat, Post } from "../replies/chat.ts";
import { idsOn, isListed, type Sender } from "../runtime/access.ts";
import { codeBlock } from "../text/markdown.ts";
import { head } from "../text/text.ts";

/** Under Discord's 2,000, with the fence. A channel would cut a longer message in the middle of its code block. */
const MAX_MESSAGE_LENGTH = 1800;
const MAX_MESSAGES = 8;
const MAX_FILE_BYTES = 5 * 2 ** 20;
const GROUP_SESSION = /:(group|channel):/;
/** Where a person's id is not also the address of the private chat with them. */
const NEEDS_USER_PREFIX = new Set(["discord", "slack", "mattermost", "msteams"]);

type Address = Omit<Chat, "isGroup">;

interface Message {
  text?: string;
  mediaUrl?: string;
}

/** Undefined for the Control UI, the terminal and a direct invocation. */
export function chatOf({ deliveryContext, sessionKey = "" }: OpenClawPluginToolContext): Chat | undefined {
  const { channel, to, accountId, threadId } = deliveryContext ?? {};
  if (!channel || !to || channel === "webchat") return undefined;
  const isGroup = GROUP_SESSION.test(sessionKey) || /:-\d|(^|:)group:|@g\.us$/.test(to);
  return { channel, to, accountId, threadId, isGroup };
}

/** Posts in the conversation of a running turn. The host fetches no address of ours, so a picture goes as a file. */
export function posterFor(
  api: OpenClawPluginApi,
  caller: OpenClawPluginToolContext,
): ((post: Post) => Promise<void>) | undefined {
  const { delivery, requesterSenderId } = caller;
  // WhatsApp gives a tool no `delivery`. Nor does a scheduled job, which has no sender and is not to post by itself.
  const chat = requesterSenderId === undefined ? undefined : chatOf(caller);
  const send = delivery ? delivery.send : chat && ((message: Message) => sendThroughChannel(api, chat, message));
  if (!send) return undefined;
  return async ({ text, picture }) => {
    const { media } = api.runtime.channel;
    const file = picture && (await media.saveMediaBuffer(Buffer.from(picture.bytes), picture.mediaType, "outbound"));
    await send({ text, mediaUrl: file?.path });
  };
}

/** Needs no running turn. Rejects when the channel does not take it. */
async function sendThroughChannel(
  api: OpenClawPluginApi,
  { channel, to, accountId, threadId }: Address,
  { text = "", mediaUrl }: Message,
): Promise<void> {
  const adapter = await api.runtime.channel.outbound.loadAdapter(channel);
  const message = { cfg: api.config, to, accountId, threadId, text };
  const sent = await (mediaUrl ? adapter?.sendMedia?.({ ...message, mediaUrl }) : adapter?.sendText?.(message));
  if (!sent) throw new Error(`The ${channel} channel takes no ${mediaUrl ? "files" : "messages"} from a plugin.`);
}

/** Posts Markdown, with or without a turn running. */
export function postTo(api: OpenClawPluginApi, chat: Address, text: string): Promise<void> {
  return sendThroughChannel(api, chat, { text });
}

async function postFile(api: OpenClawPluginApi, chat: Address, text: string): Promise<void> {
  const { media } = api.runtime.channel;
  const { path } = await media.saveMediaBuffer(Buffer.from(text), "text/plain", "outbound", MAX_FILE_BYTES, "plan.txt");
  await sendThroughChannel(api, chat, { mediaUrl: path });
}

/** Cuts after a line or a word where there is one near the end. */
function splitMessages(text: string): string[] {
  const messages: string[] = [];
  for (let rest = text; rest !== "";) {
    const longest = head(rest, MAX_MESSAGE_LENGTH);
    const message = longest === rest ? rest : (/^[^]{1000,}\n|^[^]{1000,} /.exec(longest)?.[0] ?? longest);
    messages.push(message);
    rest = rest.slice(message.length);
  }
  return messages;
}

function joinUpTo(lines: Iterable<string>, bytes: number): string | undefined {
  const kept: string[] = [];
  let size = 0;
  for (const line of lines) {
    size += Buffer.byteLength(line) + 1;
    if (size > bytes) return undefined;
    kept.push(line);
  }
  return kept.join("\n");
}

/** The private chats of those who will get the prompt. A person's own id is never a group's. */
export function approverChats(sender: Sender, chat: Chat | undefined, owners: string[]): Address[] {
  if (!chat) return [];
  const { channel, accountId } = chat;
  const ids = sender.id && (sender.isOwner || isListed(sender, owners)) ? [sender.id] : idsOn(channel, owners);
  const prefix = NEEDS_USER_PREFIX.has(channel) ? "user:" : "";
  return ids.filter((id) => !/^-|\*|group/.test(id)).map((id) => ({ channel, accountId, to: prefix + id }));
}

/** Sends what a prompt cannot hold, as messages or, when long, as a file. Resolves to whether all of it arrived. */
export async function sendInFull(api: OpenClawPluginApi, chats: Address[], lines: Iterable<string>): Promise<boolean> {
  const text = chats.length > 0 ? joinUpTo(lines, MAX_FILE_BYTES) : undefined;
  if (text === undefined) return false;
  try {
    for (const chat of chats) {
      if (text.length > MAX_MESSAGES * MAX_MESSAGE_LENGTH) await postFile(api, chat, text);
      else for (const message of splitMessages(text)) await postTo(api, chat, codeBlock(chat.channel, message));
    }
    return true;
  } catch {
    return false;
  }
}
