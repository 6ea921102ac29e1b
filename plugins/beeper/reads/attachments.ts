import { stat } from "node:fs/promises";
import { join } from "node:path";
import {
  completed,
  ErrandError,
  joinParts,
  MEGABYTE,
  pathForAgent,
  plural,
  quote,
  type Reply,
  saveInWorkspace,
  throwIfAborted,
  workspacePath,
} from "../../core/index.ts";
import { downloadFile } from "../client/files.ts";
import { chatLabel } from "../format/chats.ts";
import { fileNameOf, formatSize } from "../format/files.ts";
import type { Attachment } from "../model.ts";
import { resolveChat } from "../resolve/chats.ts";
import { resolveMessage } from "../resolve/messages.ts";
import type { BeeperContext } from "../settings.ts";

export const MAX_DOWNLOAD_BYTES = 100 * MEGABYTE;
const MAX_DOWNLOADS = 30;
/** A folder of their own, so that a sender's name for a file cannot pass for one that the agent reads by itself. */
const FOLDER = "beeper-files";
const MAX_TEXT_LENGTH = 2000;

interface SavedFile {
  path: string;
  bytes: number;
  mediaType: string | undefined;
}

async function save(context: BeeperContext, attachment: Attachment, name: string): Promise<SavedFile> {
  const path = await downloadFile(context, attachment, MAX_DOWNLOAD_BYTES, (chunks) =>
    saveInWorkspace(context, join(FOLDER, name), chunks, "number"),
  );
  return { path: await pathForAgent(context, path), mediaType: attachment.mediaType, bytes: (await stat(path)).size };
}

export async function saveAttachments(
  { chatID, messageID }: { chatID: string; messageID: string },
  context: BeeperContext,
): Promise<Reply> {
  const { chat, message } = await resolveMessage(context, await resolveChat(context, chatID, { messageID }), messageID);
  const { id, text, attachments = [] } = message;
  const subject = `#${id} in ${chatLabel(chat)}`;
  if (attachments.length === 0) {
    throw new ErrandError(
      "not_found",
      `${subject} has no file. beeper_search_messages with mediaTypes finds those that do.`,
    );
  }
  await workspacePath(context, FOLDER);

  const files: SavedFile[] = [];
  const problems: ErrandError[] = [];
  for (const attachment of attachments.slice(0, MAX_DOWNLOADS)) {
    throwIfAborted(context.signal);
    const name = await fileNameOf(attachment);
    try {
      files.push(await save(context, attachment, name));
    } catch (error) {
      if (!(error instanceof ErrandError)) throw error;
      problems.push(new ErrandError(error.code, `${quote(name)} was not saved. ${error.message}`));
    }
  }
  const reasons = problems.map((problem) => problem.message);
  if (files.length === 0) throw new ErrandError(problems[0]?.code ?? "not_found", reasons.join("\n"));

  const lines = [
    `Saved ${plural(files.length, "file")} from ${subject}:`,
    ...files.map(({ path, bytes, mediaType }) =>
      joinParts([quote(path), mediaType && quote(mediaType, 80), formatSize(bytes)]),
    ),
    ...reasons,
    attachments.length > MAX_DOWNLOADS &&
      `${attachments.length - MAX_DOWNLOADS} more are over the limit of ${MAX_DOWNLOADS} files.`,
    chat.disappears && "The chat's messages disappear, but saved files stay.",
    text && `Its words: ${quote(text, MAX_TEXT_LENGTH)}`,
  ];
  const partial = files.length < attachments.length || undefined;
  return completed(joinParts(lines, "\n"), { chatID: chat.id, messageID: id, files, partial });
}
