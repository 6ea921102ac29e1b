import type { BeeperWorld, NewChat } from "../stand-ins/beeper/index.ts";
import type { Harness } from "../support/harness.ts";

export const LOST_AFTER = { on: "write", times: 1, afterEffect: true, answer: "drop" } as const;
export const LOST_BEFORE = { on: "write", times: 1, answer: "drop" } as const;

/** A new chat with `count` messages a second apart, the last one a minute ago. Their ids come newest first. */
export function fillChat(
  world: BeeperWorld,
  count: number,
  chat: Partial<NewChat> = {},
  text = (n: number) => `note ${n}`,
) {
  const { id: chatID } = world.addChat({ title: `Chat ${world.chats.length}`, ...chat });
  const start = Date.now() - 60_000 - count * 1000;
  const messages = Array.from({ length: count }, (_, n) =>
    world.addMessage(chatID, { at: start + n * 1000, text: text(n) }),
  );
  return { chatID, messages, ids: messages.map(({ id }) => id).toReversed() };
}

/** The ids of the messages that a reply lists. */
export const idsIn = ({ text }: { text: string }) => [...text.matchAll(/^\d\d:\d\d #(\S+)/gm)].map(([, id]) => id);

/** Follows a tool's cursor to the end. */
export async function readAll(errands: Harness, tool: string, args: object, between = () => {}) {
  const replies = [await errands.call(tool, args)];
  for (let cursor; (cursor = replies.at(-1)!.details.cursor);) {
    between();
    replies.push(await errands.call(tool, { ...args, cursor }));
  }
  return replies;
}

/** A step of `errands_do`. */
export const step = (verb: string, args: object = {}) => ({ tool: `beeper_${verb}`, args });
