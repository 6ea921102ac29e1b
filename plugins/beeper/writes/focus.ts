import {
  type Attempt,
  changedSincePrompt,
  completed,
  fingerprint,
  type Plan,
  type PromptLine,
  type Reply,
} from "../../core/index.ts";
import { focusApp, getChat } from "../client/chats.ts";
import { chatName, promptLine } from "../format/chats.ts";
import { resolveChat } from "../resolve/chats.ts";
import { resolveMessage } from "../resolve/messages.ts";
import type { BeeperContext, BeeperWriteContext } from "../settings.ts";

interface FocusArguments {
  chatID?: string;
  messageID?: string;
  draftText?: string;
}

export interface PlannedFocus extends FocusArguments {
  /** Of the draft that the prompt said may be replaced. */
  draftDigest?: string;
  done: string;
}

export async function planFocus(args: FocusArguments, context: BeeperContext): Promise<Plan<PlannedFocus>> {
  const { draftText } = args;
  const title = draftText === undefined ? "Open Beeper Desktop" : "Stage a draft in Beeper";
  if ((args.chatID ?? args.messageID ?? draftText) === undefined) {
    const prompt = { title, lines: ["Its window comes to the front."] };
    return { prompt, target: "app", request: "open", action: { done: "Beeper Desktop is in front." } };
  }
  const chat = await resolveChat(context, args.chatID, { isForWrite: true });
  const messageID = args.messageID && (await resolveMessage(context, chat, args.messageID)).message.id;
  const lines: PromptLine[] = [promptLine("Chat", chat)];
  if (draftText !== undefined) {
    lines.push({ label: "Draft", text: draftText }, "Nothing is sent.");
    if (chat.draft) lines.push({ label: "It may replace the draft", text: chat.draft });
  }
  const staged = draftText === undefined ? "" : ", with the draft ready. Nothing was sent";
  const done = `Beeper Desktop shows ${chatName(chat)}${staged}.`;
  return {
    prompt: { title, lines },
    target: chat.id,
    request: { messageID, draftText },
    forgetWords: chat.disappears,
    action: { chatID: chat.id, messageID, draftText, draftDigest: draftText && fingerprint([chat.draft]), done },
  };
}

export async function performFocus(action: PlannedFocus, context: BeeperWriteContext): Promise<Reply> {
  const { chatID, messageID, draftText, draftDigest } = action;
  const draft = chatID && draftDigest && (await getChat(context, chatID))?.draft;
  if (draft && fingerprint([draft]) !== draftDigest) {
    return changedSincePrompt("The chat has another draft now, which would be replaced.");
  }
  await focusApp(context, { chatID, messageID, draftText });
  return completed(action.done, { chatID });
}

export async function settleFocus(
  { action }: Attempt<PlannedFocus>,
  context: BeeperContext,
): Promise<Reply | undefined> {
  const { chatID, draftText, done } = action;
  const draft = chatID && (await getChat(context, chatID))?.draft;
  return draft && draft === draftText?.trim() ? completed(done, { chatID }) : undefined;
}
