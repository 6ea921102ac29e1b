import { Type } from "@sinclair/typebox";
import {
  type Attempt,
  completed,
  formatTime,
  instantOf,
  needsInput,
  parseMoment,
  type PromptLine,
  quote,
  type Reply,
  toolsFor,
} from "../../core/index.ts";
import type { Chat } from "../client/records.ts";
import { clearReminder, focusApp, getChat, setArchived, setReminder } from "../client/requests.ts";
import { chatName, promptLine } from "../format.ts";
import { fetchMessage } from "../reads/history.ts";
import { resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, Settings } from "../settings.ts";
import { performSend, planMessage, settleSend } from "../writes/send.ts";
import { chatParameter, idParameter } from "./parameters.ts";

const { writeTool } = toolsFor<Settings>();

const LONGEST_TEXT = 20_000;
const EXACT = { mustBeExact: true };

/** A change to a chat. `done` is what to say once it is made. */
interface Change {
  chatID?: string;
  done: string;
}

function doneReply({ chatID, done }: Change): Reply {
  return completed(done, { chatID });
}

/** Settles a change by the state that the chat is now in. */
function settleWhen<Action extends Change>(
  shows: (chat: Chat, action: Action) => boolean,
): (attempt: Attempt<Action>, context: BeeperContext) => Promise<Reply | undefined> {
  return async ({ action }, context) => {
    const chat = action.chatID === undefined ? undefined : await getChat(context, action.chatID);
    return chat && shows(chat, action) ? doneReply(action) : undefined;
  };
}

/** Undefined for more than one day, or a time that has passed. */
async function reminderTime(typed: string, context: BeeperContext): Promise<number | undefined> {
  const moment = await parseMoment(typed, { argument: "remindAt", prefer: "future" }, context);
  const instant = instantOf(moment, context.timeZone);
  return moment.precision !== "span" && instant > context.clock.now() ? instant : undefined;
}

export const writeTools = [
  writeTool({
    name: "beeper_send_message",
    description: "Send a message in a Beeper chat: WhatsApp, Signal, Telegram, iMessage and others.",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      text: Type.Optional(Type.String({ maxLength: LONGEST_TEXT, description: "The exact words. Markdown works" })),
      replyToMessageID: Type.Optional(idParameter),
    }),
    untrusted: true,
    howToCheck: "Look for it in the chat a little later, with beeper_list_messages and refresh.",
    plan: planMessage,
    perform: performSend,
    settle: settleSend,
  }),

  writeTool({
    name: "beeper_archive_chat",
    description: "Archive a Beeper chat, or bring it back to the inbox.",
    parameters: Type.Object({
      chatID: chatParameter,
      archived: Type.Optional(Type.Boolean({ description: "false brings it back" })),
    }),
    untrusted: true,
    howToCheck: "beeper_get_chat shows whether it is archived.",
    async plan({ chatID, archived = true }, context) {
      const chat = await resolveChat(context, chatID, EXACT);
      const [name, state] = [chatName(chat), archived ? "archived" : "out of the archive"];
      if (chat.isArchived === archived) return doneReply({ chatID: chat.id, done: `${name} is already ${state}.` });
      return {
        prompt: { title: `${archived ? "Archive" : "Unarchive"} a Beeper chat`, lines: [promptLine("Chat", chat)] },
        target: chat.id,
        action: { chatID: chat.id, archived, done: `${name} is now ${state}.` },
      };
    },
    async perform(action: Required<Change> & { archived: boolean }, context) {
      await setArchived(context, action.chatID, action.archived);
      return doneReply(action);
    },
    settle: settleWhen((chat, { archived }) => chat.isArchived === archived),
  }),

  writeTool({
    name: "beeper_set_chat_reminder",
    description: "Have Beeper remind the person of a chat at a given time.",
    parameters: Type.Object({
      chatID: chatParameter,
      remindAt: Type.Optional(Type.String({ maxLength: 100, description: "A day alone means 09:00" })),
      dismissOnIncomingMessage: Type.Optional(Type.Boolean()),
    }),
    untrusted: true,
    howToCheck: "beeper_get_chat shows the chat's reminder.",
    async plan({ chatID, remindAt: typed, dismissOnIncomingMessage }, context) {
      const { timeZone } = context;
      const remindAt = typed === undefined ? undefined : await reminderTime(typed, context);
      if (remindAt === undefined) {
        const prompt = `Ask when to remind: a day and time after ${formatTime(context.clock.now(), timeZone)}.`;
        return needsInput({ prompt, missing: ["remindAt"], reason: typed ? "invalid_date" : "missing_arguments" });
      }
      const chat = await resolveChat(context, chatID, EXACT);
      const when = `${formatTime(remindAt, timeZone)} (${timeZone})`;
      const lines = [promptLine("Chat", chat), `At: ${when}`];
      if (dismissOnIncomingMessage) lines.push("It is dropped if someone writes before then.");
      if (chat.remindAt) lines.push(`It replaces the reminder for ${formatTime(chat.remindAt, timeZone)}.`);
      const done = `Beeper will remind the person of ${chatName(chat)} at ${when}.`;
      return {
        prompt: { title: "Set a Beeper reminder", lines },
        target: chat.id,
        action: { chatID: chat.id, remindAt, dismissOnIncomingMessage, done },
      };
    },
    async perform(action: Required<Change> & { remindAt: number; dismissOnIncomingMessage?: boolean }, context) {
      const { chatID, remindAt, dismissOnIncomingMessage } = action;
      await setReminder(context, chatID, { remindAt: new Date(remindAt).toISOString(), dismissOnIncomingMessage });
      return doneReply(action);
    },
    settle: settleWhen((chat, { remindAt }) => chat.remindAt === remindAt),
  }),

  writeTool({
    name: "beeper_clear_chat_reminder",
    description: "Remove a Beeper chat's reminder.",
    parameters: Type.Object({ chatID: chatParameter }),
    untrusted: true,
    howToCheck: "beeper_get_chat shows the chat's reminder.",
    async plan({ chatID }, context) {
      const chat = await resolveChat(context, chatID, EXACT);
      const done = `${chatName(chat)} has no reminder`;
      if (chat.hasReminder === false) return doneReply({ chatID: chat.id, done: `${done}.` });
      const lines = [promptLine("Chat", chat)];
      if (chat.remindAt) lines.push(`Set for: ${formatTime(chat.remindAt, context.timeZone)}`);
      return {
        prompt: { title: "Remove a Beeper reminder", lines },
        target: chat.id,
        action: { chatID: chat.id, wasListed: chat.hasReminder === true, done: `${done} now.` },
      };
    },
    async perform(action: Required<Change> & { wasListed: boolean }, context) {
      await clearReminder(context, action.chatID);
      return doneReply(action);
    },
    settle: settleWhen(({ hasReminder }, { wasListed }) => (wasListed ? !hasReminder : hasReminder === false)),
  }),

  writeTool({
    name: "beeper_focus_app",
    description: "Open Beeper Desktop at a chat or message, and stage a draft there without sending it.",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      messageID: Type.Optional(idParameter),
      draftText: Type.Optional(Type.String({ maxLength: LONGEST_TEXT })),
    }),
    untrusted: true,
    howToCheck: "The person can see it in Beeper Desktop.",
    async plan({ chatID, messageID: typedID, draftText }, context) {
      const title = draftText === undefined ? "Open Beeper Desktop" : "Stage a draft in Beeper";
      if (chatID === undefined) {
        if ((typedID ?? draftText) !== undefined) {
          return needsInput({ prompt: "Ask which chat it is for.", missing: ["chatID"], reason: "missing_arguments" });
        }
        const prompt = { title, lines: ["Its window comes to the front."] };
        return { prompt, target: "app", action: { done: "Beeper Desktop is in front." } };
      }
      const chat = await resolveChat(context, chatID, EXACT);
      const messageID = typedID && (await fetchMessage(context, chat, typedID)).id;
      const lines: PromptLine[] = [promptLine("Chat", chat)];
      if (draftText !== undefined) {
        lines.push({ label: "Draft", text: draftText }, "Nothing is sent.");
        if (chat.draft) lines.push(`It may replace the draft ${quote(chat.draft, 40)}.`);
      }
      const staged = draftText === undefined ? "" : ", with the draft ready. Nothing was sent";
      const done = `Beeper Desktop shows ${chatName(chat)}${staged}.`;
      const action = { chatID: chat.id, messageID, draftText, done };
      return { prompt: { title, lines }, target: chat.id, action, forgetWords: chat.disappears };
    },
    async perform(action: Change & { messageID?: string; draftText?: string }, context) {
      const { chatID, messageID, draftText } = action;
      await focusApp(context, { chatID, messageID, draftText });
      return doneReply(action);
    },
    settle: settleWhen((chat, { draftText }) => draftText !== undefined && chat.draft === draftText),
  }),
];
