import { setTimeout as sleep } from "node:timers/promises";
import { type Received, serve } from "./server.ts";

export const BOT = { id: 900, is_bot: true, first_name: "Errands", username: "errands_bot" };
export const BOT_TOKEN = "900:stand-in";
export const OWNER = { id: 12_345, is_bot: false, first_name: "Owner" };
export const GUEST = { id: 67_890, is_bot: false, first_name: "Guest" };
export const GROUP = { id: -1_001_234, type: "supergroup", title: "Family" };

type User = typeof OWNER;

/** What the bot put in a chat. */
export interface Post {
  id: number;
  method: string;
  chatId: number;
  /** As it came, in Telegram's HTML. */
  html: string;
  /** What a person sees of it. */
  text: string;
  buttons: { text: string; callback_data: string }[];
  /** The whole request, for the bytes of a picture. */
  raw: Buffer;
}

const ENTITIES = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** Telegram's HTML as its apps show it: tags are formatting, and a link shows only its text. */
export function visibleText(html: string) {
  return html
    .replaceAll(/<[^>]*>/g, "")
    .replaceAll(/&(#?)(\w+);/g, (_all, hash, name) =>
      hash ? String.fromCodePoint(Number(`0${name}`)) : ENTITIES[name],
    );
}

async function fieldsOf({ json, raw, headers }: Received) {
  if (json || raw.length === 0) return json ?? {};
  return Object.fromEntries(
    await new Response(raw, { headers: { "content-type": headers["content-type"]! } }).formData(),
  );
}

export type Telegram = Awaited<ReturnType<typeof startTelegram>>;

/** As much of the Bot API as OpenClaw's Telegram channel uses. */
export async function startTelegram() {
  const updates: any[] = [];
  const posts: Post[] = [];
  let serial = 0;
  let isPolled = false;
  const chatWith = (id: number) => (id === GROUP.id ? GROUP : { id, type: "private" });
  const envelope = (id: number, chatId: number) => ({
    message_id: id,
    date: Math.floor(Date.now() / 1000),
    chat: chatWith(chatId),
  });

  async function answer(method: string, fields: any, raw: Buffer) {
    if (method === "getMe") return BOT;
    if (method === "getChat") return chatWith(Number(fields.chat_id));
    if (method === "getUpdates") {
      isPolled = true;
      const waiting = () => updates.filter(({ update_id }) => update_id >= (fields.offset ?? 0));
      for (let polls = 0; polls < 40 && waiting().length === 0; polls += 1) await sleep(25);
      return waiting();
    }
    if (!["sendMessage", "editMessageText", "sendPhoto", "sendDocument"].includes(method)) return true;
    const html = fields.text ?? fields.caption ?? "";
    const text = fields.parse_mode ? visibleText(html) : html;
    const [id, chatId] = [fields.message_id ?? ++serial, Number(fields.chat_id)];
    posts.push({ id, method, chatId, html, text, buttons: fields.reply_markup?.inline_keyboard?.flat() ?? [], raw });
    return { ...envelope(id, chatId), from: BOT, text };
  }

  const server = await serve({
    isWrite: ({ path }) => /\/(send|edit)/.test(path),
    async handle(request) {
      const method = request.path.split("/").at(-1)!;
      return { json: { ok: true, result: await answer(method, await fieldsOf(request), request.raw) } };
    },
  });
  const push = (update: object) => void updates.push({ update_id: updates.length + 1, ...update });

  return {
    server,
    posts,
    isPolled: () => isPolled,
    /** `from` writes to the bot: in their own chat with it, or in the group. */
    say(from: User, words: string, { inGroup = false } = {}) {
      const isCommand = words.startsWith("/");
      const text = inGroup && !isCommand ? `@${BOT.username} ${words}` : words;
      const type = isCommand ? "bot_command" : "mention";
      const entities = isCommand || inGroup ? [{ type, offset: 0, length: text.split(" ")[0].length }] : [];
      push({ message: { ...envelope(++serial, inGroup ? GROUP.id : from.id), from, text, entities } });
    },
    press(from: User, post: Post, label: RegExp) {
      const data = post.buttons.find(({ text }) => label.test(text))!.callback_data;
      const message = { ...envelope(post.id, post.chatId), from: BOT, text: post.text };
      push({ callback_query: { id: String(++serial), from, chat_instance: "1", data, message } });
    },
  };
}
