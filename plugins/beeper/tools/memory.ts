import { Type } from "@sinclair/typebox";
import {
  choice,
  completed,
  cursorParameter,
  ErrandError,
  formatParameter,
  joinParts,
  limitParameter,
  plural,
  quote,
  toolsFor,
} from "../../core/index.ts";
import { walk } from "../client/paging.ts";
import { type Message, newestFirst } from "../client/records.ts";
import { getMessage } from "../client/requests.ts";
import { chatLabel, messageReply, PREVIEW } from "../format.ts";
import { catchUp } from "../reads/catch-up.ts";
import { bareId, History } from "../reads/history.ts";
import { chatIdIn, resolveChat } from "../resolve/chats.ts";
import type { BeeperContext, Settings } from "../settings.ts";
import { emptyLog, eraseMessages, keptMessages, keptWithIds } from "../store/cache.ts";
import { eraseNotes, MARK_STATUSES, marksIn, saveMarks } from "../store/notes.ts";
import { chatParameter, dateParameter, idParameter } from "./parameters.ts";

const { readTool, localTool } = toolsFor<Settings>();

const SMALLEST_POOL = 20;

/** The cached copy comes first: it is the one that was shown, and a later edit has not been handled. */
async function lookUp(context: BeeperContext, chatID: string, ids: string[]): Promise<Map<string, Message>> {
  const found = new Map(keptWithIds(context, chatID, ids).map((message) => [message.id, message]));
  for (const id of ids) {
    const message = found.get(id) ?? (await getMessage(context, chatID, id));
    if (message) found.set(id, message);
  }
  return found;
}

function sample<Item>(items: Item[], size: number): Item[] {
  const drawn = items.map((item) => ({ item, lot: Math.random() })).toSorted((a, b) => a.lot - b.lot);
  return drawn.slice(0, size).map(({ item }) => item);
}

export const memoryTools = [
  readTool({
    name: "beeper_catch_up",
    description:
      "Show Beeper messages that are not handled yet, in one chat or in all unread ones, and what is still open.",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      dateAfter: dateParameter,
      limit: limitParameter(20, 100),
      cursor: cursorParameter,
      format: formatParameter,
    }),
    untrusted: true,
    run: catchUp,
  }),

  localTool({
    name: "beeper_mark_handled",
    description: "Note locally that Beeper messages were dealt with, so that catching up skips them.",
    parameters: Type.Object({
      chatID: chatParameter,
      messageIDs: Type.Array(idParameter, { minItems: 1, maxItems: 100 }),
      status: Type.Optional(choice(MARK_STATUSES, { description: "Leave out if nothing was needed" })),
      note: Type.Optional(Type.String({ maxLength: 500 })),
    }),
    untrusted: true,
    async run({ chatID, messageIDs, ...verdict }, context) {
      const { chat } = await History.open(context, chatID);
      const ids = [...new Set(messageIDs.map(bareId))];
      const found = await lookUp(context, chat.id, ids);
      const goneIDs = ids.filter((id) => !found.has(id));
      const marks = marksIn(context, chat.id);
      const strangers = goneIDs.filter((id) => !marks?.has(id)).map((id) => quote(id, 80));
      if (strangers.length > 0) {
        const problem = `Nothing was marked: ${chatLabel(chat)} has no message ${strangers.slice(0, 10).join(", ")}.`;
        throw new ErrandError("not_found", `${problem} Mark each chat's messages in a call of its own.`);
      }
      saveMarks(context, chat, { messages: [...found.values()], goneIDs }, verdict);
      const marked = `Marked ${plural(ids.length, "message")} in ${chatLabel(chat)} as ${verdict.status ?? "handled"}.`;
      return completed(`${marked} Nothing changed in Beeper.`, { chatID: chat.id, count: ids.length });
    },
  }),

  readTool({
    name: "beeper_sample_messages",
    description: "Show a random sample of a Beeper chat's cached history, to get a feel for it cheaply.",
    parameters: Type.Object({ chatID: chatParameter, limit: limitParameter(5, 50), format: formatParameter }),
    untrusted: true,
    async run({ chatID, limit = 5, format }, context) {
      const { chat, source } = await History.open(context, chatID);
      const { items: newest } = await walk(source, { limit: Math.max(limit, SMALLEST_POOL) });
      const kept = keptMessages(context, chat.id);
      const pool = (kept.length > 0 ? kept : newest).filter(({ isDeleted }) => !isDeleted);
      const rows = sample(pool, limit).toSorted(newestFirst);
      const origin =
        kept.length > 0
          ? `${plural(pool.length, "cached message")} of ${chatLabel(chat)}, each as last read`
          : `the ${plural(pool.length, "newest message")} of ${chatLabel(chat)}, as none are cached`;
      const heading = `${rows.length} at random from ${origin}.`;
      return messageReply({ format, heading, rows, chat, timeZone: context.timeZone, room: PREVIEW });
    },
  }),

  localTool({
    name: "beeper_clear_cache",
    description: "Erase the Beeper messages that Errands has stored, for one chat or all. Beeper keeps its own.",
    parameters: Type.Object({
      chatID: Type.Optional(chatParameter),
      includeNotes: Type.Optional(Type.Boolean({ description: "Also handled marks and thread edits" })),
    }),
    untrusted: true,
    async run({ chatID: typed, includeNotes }, context) {
      const chatID = typed && (chatIdIn(typed) ?? (await resolveChat(context, typed, { mustBeExact: true })).id);
      const messages = eraseMessages(context, chatID);
      const notes = includeNotes ? eraseNotes(context, chatID) : undefined;
      emptyLog(context);
      const erased = joinParts(
        [plural(messages, "cached message"), notes !== undefined && plural(notes, "note")],
        " and ",
      );
      const setting = `${context.settingsPath}.cacheMessages`;
      const hint = context.settings.cacheMessages && `Reading fills the cache again, unless ${setting} is false.`;
      return completed(joinParts([`Erased ${erased}.`, hint], " "), { messages, notes });
    },
  }),
];
