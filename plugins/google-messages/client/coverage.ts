// What an answer must say of the archive, so that "no match" is not taken for "never said".
import { formatTime, joinParts, oneLine, plural } from "../../core/index.ts";
import type { GoogleMessagesContext } from "../settings.ts";
import { checkHealth, staleWarning } from "./health.ts";
import { commandLine } from "./location.ts";
import type { Archive } from "./source.ts";

export function backfillAdvice(context: GoogleMessagesContext, chatId: string): string {
  const command = commandLine(context, "history", "backfill", "--chat", oneLine(chatId));
  return `For older texts the person can run \`${command}\`.`;
}

async function describeSpan({ source, context }: Archive, chatId?: string): Promise<string | undefined> {
  const ends = [];
  for (const order of ["oldest", "newest"] as const) {
    const [message] = (await source.find({ chatId, order, limit: 1 })).messages;
    if (message) ends.push(formatTime(message.sentAt, context.timeZone));
  }
  return ends.length > 0 ? `from ${ends.join(" to ")}` : undefined;
}

/** What the archive holds: a first sync takes so little that no match does not prove that nothing was said. */
export async function describeCoverage(archive: Archive, chatId?: string): Promise<string> {
  const { messages, chats } = await archive.source.totals();
  const held = [`It holds ${plural(messages, "message")} in ${plural(chats, "chat")}`, await describeSpan(archive)];
  const whole = joinParts(held, ", ");
  if (chatId === undefined) return `${whole}; a chat's older history is there only if it was backfilled.`;
  const part = `of chat ${oneLine(chatId)}, ${(await describeSpan(archive, chatId)) ?? "nothing"}`;
  return `${whole}; ${part}. ${backfillAdvice(archive.context, chatId)}`;
}

/** Why an answer may be empty. */
export async function explainNothing(archive: Archive, chatId?: string): Promise<string> {
  return `${(await checkHealth(archive)).text} ${await describeCoverage(archive, chatId)}`;
}

/** What must be said beside an answer: why it may be empty, or that it may not be the latest. */
export async function stateNote(archive: Archive, found: number, chatId?: string): Promise<string | undefined> {
  return found > 0 ? staleWarning(archive) : explainNothing(archive, chatId);
}
