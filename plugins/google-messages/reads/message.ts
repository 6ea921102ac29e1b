import {
  completed,
  ErrandError,
  head,
  invalidInput,
  joinParts,
  oneLine,
  quote,
  type Reply,
  tidy,
} from "../../core/index.ts";
import { explainNothing } from "../client/coverage.ts";
import { commandLine } from "../client/location.ts";
import type { Archive, Neighbours } from "../client/source.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { largestFitting, Transcript } from "./transcript.ts";

/** Under half the budget, since quoting can double a text. */
const MAX_PART_LENGTH = 4000;

export interface MessageArguments extends Neighbours {
  message_id: string;
  offset: number;
}

export async function getMessage(
  { message_id, offset, before, after }: MessageArguments,
  archive: Archive,
): Promise<Reply> {
  const { context, source } = archive;
  const id = tidy(message_id).replace(/^#/, "");
  const nearby = await source.around(id, { before, after });
  const place = nearby.findIndex((message) => message.id === id);
  const message = nearby[place];
  if (!message) {
    const fix = "Take the id that follows # in a transcript.";
    throw new ErrandError(
      "not_found",
      `No message has the id ${quote(id, 80)}. ${fix} ${await explainNothing(archive)}`,
    );
  }
  if (offset > 0 && offset >= message.body.length) {
    throw invalidInput(`offset is past the end of the text, which has ${message.body.length} characters.`);
  }

  const part = head(message.body.slice(offset), MAX_PART_LENGTH);
  const end = offset + part.length;
  const download = commandLine(context, "media", "download", "--message", oneLine(id));
  const notes = [
    end < message.body.length && `The text goes on: repeat the call with offset ${end}.`,
    message.hasMedia && `To get the attachment, the person can run \`${download}\`.`,
  ];
  const directory = await loadDirectory(archive);
  const transcript = new Transcript({ directory, timeZone: context.timeZone, words: () => quote(part) });
  const text = (radius: number): string => {
    const shown = nearby.slice(Math.max(place - radius, 0), place + radius + 1);
    const cut = shown.length < nearby.length && "Further neighbours did not fit: get the first or last one shown.";
    return joinParts([transcript.render([{ message, nearby: shown }]), ...notes, cut], "\n");
  };
  const radius = largestFitting(0, Math.max(before, after), text);
  return completed(text(radius), { message_id: id, chat_id: message.chatId });
}
