import { Type } from "@sinclair/typebox";
import {
  completed,
  decodeCursor,
  type Details,
  encodeCursor,
  ErrandError,
  type Format,
  head,
  invalidInput,
  joinParts,
  listReply,
  moreAt,
  needsInput,
  oneLine,
  parsePeriod,
  plural,
  quote,
  type Reply,
  tidy,
} from "../../core/index.ts";
import { type Archive, withArchive } from "../client/archive.ts";
import type { Filter } from "../client/filter.ts";
import { commandLine } from "../client/location.ts";
import { type MODES, parseQuery } from "../client/query.ts";
import type { Message } from "../client/records.ts";
import type { Page, Reach } from "../client/source.ts";
import { CLI_NOTE, excerpt, messageItem, showName } from "../format.ts";
import { directChats, Directory } from "../resolve/directory.ts";
import { meansOwner, onlyChat, resolveScope, type Scope, scopeFilter } from "../resolve/scope.ts";
import type { ArchiveContext } from "../settings.ts";
import { backfillAdvice, explainNothing, stateNote } from "./health.ts";
import { largestFitting, type Passage, Transcript } from "./transcript.ts";

const LONGEST_TEXT = 600;
/** Under half the budget, since quoting can double a text. */
const LONGEST_WHOLE_TEXT = 4000;

const Cursor = Type.Tuple([Type.Integer(), Type.String()]);

export interface Request extends Pick<Filter, "direction" | "limit"> {
  query?: string;
  mode?: (typeof MODES)[number];
  person?: string;
  chat?: string;
  since?: string;
  until?: string;
  order?: Filter["order"];
  /** How many neighbours to show on each side. */
  context?: number;
  cursor?: string;
  format?: Format;
}

interface Selection {
  archive: Archive;
  directory: Directory;
  scope: Scope;
  filter: Filter;
}

/** All of the filter that needs no archive, so that bad input is refused before it is opened. */
async function readFilter(request: Request, context: ArchiveContext): Promise<Filter> {
  const { query, mode, person, direction, order = "newest", limit } = request;
  if (meansOwner(person) && direction === "incoming")
    throw invalidInput("Texts from me are outgoing. Drop one filter.");
  const position = decodeCursor(context, Cursor);
  return {
    ...(await parsePeriod(request, context)),
    text: query === undefined ? undefined : parseQuery(query, mode),
    direction: meansOwner(person) ? "outgoing" : direction,
    after: position && { sentAt: position[0], id: position[1] },
    order,
    limit,
  };
}

/** The advice that ends a whole chat read back to its first message. */
function startOfChat({ archive, scope, filter }: Selection): string | undefined {
  const isNarrowed = filter.text || filter.direction || scope.person || filter.since !== undefined;
  if (!scope.chat || isNarrowed || filter.order === "oldest") return undefined;
  return `The archive has nothing earlier. ${backfillAdvice(archive.context, scope.chat.id)}`;
}

/** What follows the first `shown` messages of a page. The cursor resumes after the last one shown, not found. */
function continuation(selection: Selection, page: Page, shown: number): { onward?: string; cursor?: string } {
  const last = shown < page.messages.length ? page.messages[shown - 1] : page.next;
  if (!last) return { onward: shown > 0 && !page.caveat ? startOfChat(selection) : undefined };
  const cursor = encodeCursor(selection.archive.context, [last.sentAt, last.id]);
  const which = selection.filter.order === "newest" ? "Older" : "Later";
  return { onward: moreAt(`${which} ones`, cursor).note, cursor };
}

async function withNeighbours({ source }: Archive, messages: Message[], reach: number): Promise<Passage[]> {
  const passages = [];
  for (const message of messages) {
    const surroundings = reach > 0 ? await source.around(message.id, { before: reach, after: reach }) : [];
    passages.push({ message, surroundings });
  }
  return passages;
}

async function answer(selection: Selection, { context: reach = 0, format }: Request): Promise<Reply> {
  const { archive, directory, scope, filter } = selection;
  const page = await archive.source.find({ ...filter, ...scopeFilter(scope) });
  const passages = await withNeighbours(archive, page.messages, reach);
  const homeChat = scope.chat ?? (scope.person && directChats(scope.person)[0]);
  const state = await stateNote(archive, passages.length, homeChat?.id);
  const after = (shown: number): { note: string; details: Details } => {
    const { onward, cursor } = continuation(selection, page, shown);
    const notes = [archive.source.name === "cli" && CLI_NOTE, page.caveat, state, onward];
    return { note: joinParts(notes, "\n"), details: { cursor } };
  };

  const subject = scope.person ? ` with ${showName(scope.person.name)}` : "";
  const nothing = passages.length === 0 && `No match${subject}${page.caveat ? " so far" : ""}.`;
  if (format === "json") {
    return listReply({
      format,
      heading: nothing || `Messages${subject}, ${filter.order} first.`,
      rows: passages,
      line: ({ message }) => message.id,
      item: ({ message, surroundings }) => ({
        ...messageItem(message, directory),
        context: reach > 0 ? surroundings.map((neighbour) => messageItem(neighbour, directory)) : undefined,
      }),
      after,
    });
  }

  const words = (body: string): string => excerpt(body, LONGEST_TEXT, filter.text?.patterns[0]?.exec(body)?.index);
  const transcript = new Transcript({ directory, timeZone: archive.context.timeZone, words });
  const text = (shown: number): string => {
    const heading =
      nothing || `${plural(shown, "message")}${subject}${reach > 0 ? ", marked > among neighbours" : ""}:`;
    return joinParts([heading, transcript.render(passages.slice(0, shown)), after(shown).note], "\n");
  };
  const count = await largestFitting(1, passages.length, text, archive.pace);
  return completed(text(count), { count, ...after(count).details });
}

/** Search and list, which differ only in having a query. */
export async function findMessages(request: Request, context: ArchiveContext): Promise<Reply> {
  const filter = await readFilter(request, context);
  return withArchive(context, async (archive) => {
    const directory = await Directory.load(archive);
    return answer({ archive, directory, scope: await resolveScope(archive, directory, request), filter }, request);
  });
}

export async function readChat(request: Request, context: ArchiveContext): Promise<Reply> {
  const typed = request.chat ?? request.person;
  if (typed === undefined) {
    return needsInput({ prompt: "Ask whose conversation to read: a person or a group.", missing: ["chat"] });
  }
  const filter = await readFilter(request, context);
  return withArchive(context, async (archive) => {
    const directory = await Directory.load(archive);
    const scope = await resolveScope(archive, directory, request);
    const candidates = scope.person ? directChats(scope.person) : [];
    // Someone known only from groups has no chat of their own, so what they wrote there is shown.
    if (scope.chat || candidates.length === 0) return answer({ archive, directory, scope, filter }, request);
    const chat = await onlyChat(archive, directory, typed, candidates);
    return answer({ archive, directory, scope: { chat }, filter }, request);
  });
}

export function getMessage(
  { message_id, offset, ...reach }: Reach & { message_id: string; offset: number },
  context: ArchiveContext,
): Promise<Reply> {
  const id = tidy(message_id).replace(/^#/, "");
  return withArchive(context, async (archive) => {
    const surroundings = await archive.source.around(id, reach);
    const place = surroundings.findIndex((message) => message.id === id);
    const message = surroundings[place];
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

    const part = head(message.body.slice(offset), LONGEST_WHOLE_TEXT);
    const end = offset + part.length;
    const download = commandLine(context, "media", "download", "--message", oneLine(id));
    const notes = [
      end < message.body.length && `The text goes on: repeat the call with offset ${end}.`,
      message.hasMedia && `To get the attachment, the person can run \`${download}\`.`,
    ];
    const words = (): string => quote(part);
    const transcript = new Transcript({ directory: await Directory.load(archive), timeZone: context.timeZone, words });
    const text = (radius: number): string => {
      const near = surroundings.slice(Math.max(place - radius, 0), place + radius + 1);
      const cut =
        near.length < surroundings.length && "Further neighbours did not fit: get the first or last one shown.";
      return joinParts([transcript.render([{ message, surroundings: near }]), ...notes, cut], "\n");
    };
    const radius = await largestFitting(0, Math.max(reach.before, reach.after), text, archive.pace);
    return completed(text(radius), { message_id: id, chat_id: message.chatId });
  });
}
