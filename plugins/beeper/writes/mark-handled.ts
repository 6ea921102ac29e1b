import { completed, EarlyReply, ErrandError, listSome, plural, quote, type Reply } from "../../core/index.ts";
import { chatLabel } from "../format/chats.ts";
import { type ChatRef, type MarkStatus, type Message, partsOf } from "../model.ts";
import { History } from "../reads/history.ts";
import { chatsElsewhere } from "../resolve/elsewhere.ts";
import { bareId, findMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";
import { type Marking, marksIn, saveMarks } from "../store/marks.ts";
import { keptWithIds } from "../store/messages.ts";
import { withUndo } from "./restore-marks.ts";

const MAX_IDS_NAMED = 10;

interface MarkArguments {
  chatID: string;
  messageIDs: string[];
  status?: MarkStatus;
  note?: string;
}

interface Target {
  chatID: string;
  label: string;
  /** One for each part of a merged chat. */
  markings: Marking[];
}

/** The cached copy comes first: it is the one that was shown, and a later edit has not been handled. */
async function lookUp(context: BeeperContext, chat: ChatRef, ids: string[]): Promise<Message[]> {
  const messages = partsOf(chat).flatMap(({ id }) => keptWithIds(context, id, ids));
  for (const id of ids.filter((each) => !messages.some((message) => message.id === each))) {
    const found = await findMessage(context, chat, id);
    if (found) messages.push({ ...found.message, chatID: found.chat.id });
  }
  return messages;
}

function goneFrom(messages: { id: string }[], ids: string[]): string[] {
  return ids.filter((id) => !messages.some((message) => message.id === id));
}

/** The ids that are neither in the chat nor marked there, as a phrase. */
function strangersIn(context: BeeperContext, { markings }: Target): string {
  const marks = markings.map(({ chat }) => marksIn(context, chat.id));
  const ids = markings[0]?.goneIDs.filter((id) => !marks.some((held) => held?.has(id))) ?? [];
  return listSome(
    ids.map((id) => quote(id, 80)),
    MAX_IDS_NAMED,
  );
}

async function targetInBeeper(context: BeeperContext, typed: string, ids: string[]): Promise<Target> {
  const { chat } = await History.open(context, typed);
  const found = await lookUp(context, chat, ids);
  const goneIDs = goneFrom(found, ids);
  const markings = partsOf(chat).map((part) => {
    return { chat: part, messages: chat.parts ? found.filter(({ chatID }) => chatID === part.id) : found, goneIDs };
  });
  const target = { chatID: chat.id, label: chatLabel(chat), markings };
  const strangers = strangersIn(context, target);
  if (!strangers) return target;
  const problem = `Nothing was marked: ${target.label} has no message ${strangers}.`;
  throw new ErrandError("not_found", `${problem} Mark each chat's messages in a call of its own.`);
}

/** For ids that Beeper did not take. Its `refusal` stands unless another service has them, or has a chat that it lacks. */
async function targetElsewhere(
  context: BeeperContext,
  typed: string,
  ids: string[],
  refusal: unknown,
): Promise<Target> {
  if (!(refusal instanceof ErrandError || refusal instanceof EarlyReply)) throw refusal;
  const targets = (await chatsElsewhere(context, typed)).map(
    ({ id: chatID, name, serviceTitle, messages: all }): Target => {
      const messages = all
        .filter(({ id }) => ids.includes(id))
        .map(({ id, text }) => ({ id, text, rank: "", editedAt: undefined }));
      const chat = { id: chatID, title: name, disappears: false };
      return {
        chatID,
        label: `${quote(name)} in ${serviceTitle}`,
        markings: [{ chat, messages, goneIDs: goneFrom(messages, ids) }],
      };
    },
  );
  const holder = targets.find((target) => !strangersIn(context, target));
  if (holder) return holder;
  const [named] = targets;
  if (!named || !(refusal instanceof EarlyReply) || refusal.reply.details?.reason === "ambiguous") throw refusal;
  const problem = `Nothing was marked: ${named.label} has no recent message ${strangersIn(context, named)}.`;
  throw new ErrandError("not_found", `${problem} Pass the ids that errands_briefing shows.`);
}

export async function markHandled(
  { chatID: typed, messageIDs, status, note }: MarkArguments,
  context: BeeperContext,
): Promise<Reply> {
  const ids = [...new Set(messageIDs.map(bareId))];
  const { chatID, label, markings } = await targetInBeeper(context, typed, ids).catch((refusal: unknown) =>
    targetElsewhere(context, typed, ids, refusal),
  );
  const places = markings.flatMap(({ chat }) => ids.map((messageID) => ({ chatID: chat.id, messageID })));
  const inverse = withUndo(context, label, places, () => {
    for (const marking of markings) saveMarks(context, marking, { status, note });
  });
  const marked = `Marked ${plural(ids.length, "message")} in ${label} as ${status ?? "handled"}.`;
  return { ...completed(`${marked} Nothing changed in Beeper.`, { chatID, count: ids.length }), inverse };
}
