import { Type } from "@sinclair/typebox";
import {
  completed,
  type Continuation,
  decodeCursor,
  encodeCursor,
  gap,
  invalidInput,
  joinParts,
  listReply,
  listSome,
  moreAt,
  type PageArguments,
  parsePeriod,
  phoneDigits,
  plural,
  type Reply,
  tidy,
  together,
  wantsItems,
} from "../../core/index.ts";
import { backfillAdvice, stateNote } from "../client/coverage.ts";
import type { Archive } from "../client/source.ts";
import { CLI_NOTE, excerpt, messageItem, sharedNumberNote, showName } from "../format.ts";
import type { Directory } from "../model/directory.ts";
import type { MessageFilter, MessagePage } from "../model/filter.ts";
import type { Message } from "../model/message.ts";
import { directChats } from "../model/people.ts";
import { placeOfMatch } from "../model/text.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { parseQuery, type QueryOptions } from "../resolve/query.ts";
import { meansOwner, type MessageScope, resolveChat, resolvePerson, scopeFilter } from "../resolve/scope.ts";
import { largestFitting, type Passage, Transcript } from "./transcript.ts";

const MAX_TEXT_LENGTH = 600;
const MAX_HOLDERS_NAMED = 3;

const Cursor = Type.Tuple([Type.Integer(), Type.String()]);

export interface MessagesArguments extends PageArguments, QueryOptions {
  query?: string;
  person?: string;
  chat?: string;
  since?: string;
  until?: string;
  direction?: MessageFilter["direction"];
  order?: MessageFilter["order"];
  /** How many neighbours to show on each side. */
  context?: number;
  limit: number;
}

interface Selection {
  archive: Archive;
  directory: Directory;
  scope: MessageScope;
  filter: MessageFilter;
}

/** Reads the arguments, and asks about all that are unclear at once. */
async function select(args: MessagesArguments, archive: Archive): Promise<Selection> {
  const { query, person: who, chat: where, order = "newest", limit } = args;
  const direction = meansOwner(who) ? "outgoing" : args.direction;
  if (direction !== (args.direction ?? direction)) throw invalidInput("Texts from me are outgoing. Drop one filter.");
  const text = query === undefined ? undefined : parseQuery(query, args);
  const cursor = decodeCursor(archive.context, Cursor);
  const directory = await loadDirectory(archive);
  const [period, person, chat] = await together([
    parsePeriod(args, archive.context),
    who === undefined || meansOwner(who) ? undefined : resolvePerson(archive, directory, who),
    where === undefined ? undefined : resolveChat(archive, directory, where),
  ]);
  const after = cursor && { sentAt: cursor[0], id: cursor[1] };
  return { archive, directory, scope: { person, chat }, filter: { ...period, text, direction, after, order, limit } };
}

/** The advice that ends a whole chat read back to its first message. */
function startOfChat({ archive, scope, filter }: Selection): string | undefined {
  const isNarrowed = filter.text || filter.direction || scope.person || filter.since !== undefined;
  if (!scope.chat || isNarrowed || filter.order === "oldest") return undefined;
  return `The archive has nothing earlier. ${backfillAdvice(archive.context, scope.chat.id)}`;
}

/** What follows the first `shown` messages of a page. The cursor resumes after the last one shown, not found. */
function continuation(selection: Selection, page: MessagePage, shown: number): Continuation {
  const last = shown < page.messages.length ? page.messages[shown - 1] : page.next;
  if (!last) return { note: shown > 0 && !page.caveat ? startOfChat(selection) : undefined };
  const cursor = encodeCursor(selection.archive.context, [last.sentAt, last.id]);
  return moreAt(selection.filter.order === "newest" ? "Older ones" : "Later ones", cursor);
}

async function withNeighbours({ source }: Archive, messages: Message[], radius: number): Promise<Passage[]> {
  const passages = [];
  for (const message of messages) {
    const nearby = radius > 0 ? await source.around(message.id, { before: radius, after: radius }) : [];
    passages.push({ message, nearby });
  }
  return passages;
}

/** What must be said on every page: how the archive was read, whose number it is, and how fresh it is. */
async function notesOn({ archive, directory, scope }: Selection, page: MessagePage): Promise<string> {
  const partner = scope.person ?? (scope.chat && directory.partnerIn(scope.chat));
  const shared = partner && sharedNumberNote(partner, directory);
  const homeChat = scope.chat ?? (scope.person && directChats(scope.person)[0]);
  const state = await stateNote(archive, page.messages.length, homeChat?.id);
  const notes = [archive.source.name === "cli" && CLI_NOTE, shared && `${showName(partner.name)} ${shared}.`];
  return joinParts([...notes, page.caveat, state], "\n");
}

/** A query is looked for in the words of texts, so a number does not find the texts with its holder. */
function holderNote({ directory, scope }: Selection, query = ""): string | undefined {
  const holders = phoneDigits(query) && !scope.person ? directory.holdersOf(tidy(query)) : [];
  if (holders.length === 0) return undefined;
  const names = listSome(
    holders.map(({ name }) => showName(name)),
    MAX_HOLDERS_NAMED,
  );
  return `That is the number of ${names}, and query looks only inside texts. For the texts with them, pass it as person to gmessages_list_messages.`;
}

async function answer(selection: Selection, { query, context: radius = 0, format }: MessagesArguments): Promise<Reply> {
  const { archive, directory, scope, filter } = selection;
  const page = await archive.source.find({ ...filter, ...scopeFilter(scope) });
  const passages = await withNeighbours(archive, page.messages, radius);
  const notes = joinParts([holderNote(selection, query), await notesOn(selection, page)], "\n");
  const after = (shown: number): Continuation => {
    const { note, details } = continuation(selection, page, shown);
    return { note: joinParts([notes, note], "\n"), details };
  };

  const subject = scope.person ? ` with ${showName(scope.person.name)}` : "";
  const nothing = passages.length === 0 && `No match${subject}${page.caveat ? " so far" : ""}.`;
  if (wantsItems(format)) {
    return listReply({
      format,
      heading: nothing || `Messages${subject}, ${filter.order} first.`,
      rows: passages,
      line: ({ message }) => message.id,
      item: ({ message, nearby }) => ({
        ...messageItem(message, directory),
        context: radius > 0 ? nearby.map((neighbour) => messageItem(neighbour, directory)) : undefined,
      }),
      after,
    });
  }

  const words = (body: string): string => excerpt(body, MAX_TEXT_LENGTH, () => placeOfMatch(body, filter.text));
  const transcript = new Transcript({ directory, timeZone: archive.context.timeZone, words });
  const text = (shown: number): string => {
    const heading =
      nothing || `${plural(shown, "message")}${subject}${radius > 0 ? ", marked > among neighbours" : ""}:`;
    return joinParts([heading, transcript.render(passages.slice(0, shown)), after(shown).note], "\n");
  };
  const count = largestFitting(1, passages.length, text);
  return completed(text(count), { count, ...after(count).details });
}

/** Search and list, which differ only in having a query. */
export async function findMessages(args: MessagesArguments, archive: Archive): Promise<Reply> {
  return answer(await select(args, archive), args);
}

export async function readChat(args: MessagesArguments, archive: Archive): Promise<Reply> {
  const typed = args.chat ?? args.person;
  if (typed === undefined) {
    const unnamed = gap("chat", "missing_arguments", "Ask whose conversation to read: a person or a group.");
    return (await together([Promise.reject(unnamed), parsePeriod(args, archive.context)]))[0];
  }
  const selection = await select(args, archive);
  const { directory, scope } = selection;
  const candidates = scope.person ? directChats(scope.person) : [];
  // Someone known only from groups has no chat of their own, so what they wrote there is shown.
  if (scope.chat || candidates.length === 0) return answer(selection, args);
  return answer({ ...selection, scope: { chat: await resolveChat(archive, directory, typed, candidates) } }, args);
}
