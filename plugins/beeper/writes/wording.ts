import { listSome, type PromptLine, quote } from "../../core/index.ts";
import { htmlToText } from "../client/html.ts";
import { personLabel } from "../format/chats.ts";
import { toOutgoing } from "../format/markdown.ts";
import type { Chat, Mention } from "../model.ts";
import { withAllMembers } from "../resolve/chats.ts";
import { findMentions } from "../resolve/mentions.ts";
import type { BeeperContext } from "../settings.ts";
import type { Wording } from "./actions.ts";

const MAX_PLAIN_NAMED = 5;

export interface Composed extends Wording {
  mentions: Mention[];
  isFormatted: boolean;
  /** For the prompt, after the text. */
  notes: PromptLine[];
}

/** A text as it will arrive in a chat: without the marks that become formatting, and with whom it notifies. */
export async function compose(
  context: BeeperContext,
  chat: Chat,
  typed: string,
  { isLiteral, mayMention }: { isLiteral: boolean | undefined; mayMention: boolean },
): Promise<Composed> {
  const members = chat.isGroup && typed.includes("@") ? (await withAllMembers(context, chat)).others : undefined;
  const { found, plain } = members ? findMentions(typed, members) : { found: [], plain: [] };
  const notified = mayMention && !isLiteral && chat.abilities.canMention ? found : [];
  const unnotified = [...found.slice(notified.length).map(({ words }) => words), ...plain].map((words) => quote(words));
  const mentions = notified.map(({ words, userID }) => ({ words, userID }));
  const { body, html, formats } = toOutgoing(typed, isLiteral, mentions);
  const notes = [
    formats.length > 0 && `Formatting applies: ${formats.join(", ")}.`,
    notified.length > 0 &&
      `Mentions and notifies: ${[...new Set(notified.map(({ user }) => personLabel(user)))].join(", ")}`,
    unnotified.length > 0 && `Plain text, not a mention: ${listSome(unnotified, MAX_PLAIN_NAMED)}`,
  ].filter((note) => note !== false);
  const isFormatted = formats.length > 0;
  return { text: isFormatted ? await htmlToText(html) : typed.trim(), body, mentions, isFormatted, notes };
}
