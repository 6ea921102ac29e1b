import { unescape } from "node:querystring";
import {
  chooseByName,
  fold,
  gap,
  hasCode,
  invalidInput,
  joinParts,
  listSome,
  nameKey,
  type Naming,
  oneLine,
  quote,
  unless,
} from "../../core/index.ts";
import type { Reader } from "../client/backend.ts";
import { linkTo, parseId } from "../model/ids.ts";
import type { Column, Integration, Member, Template } from "../model/records.ts";
import type { NotionContext } from "../settings.ts";

const MEMBERS_SHOWN = 10;
const EXPORTED_ROW = /^(.*?) ?\((?:[^()]|\([^()]*\))*([\da-f]{32})(?:\.\w{2,4}|\?[\w=&]*)?\)$/s;
/** Older exports give only the path, whose last part has the title. */
const EXPORTED_PATH = /(?:^|\/)([^/\s]*)%20([\da-f]{32})\.(?:md|html)$/;

export interface Named {
  id: string;
  name: string;
}

function memberNaming(argument: string): Naming<Member> {
  return {
    argument,
    noun: "member of the workspace",
    accept: "words",
    advice: "Notion does not list guests: give a guest's user id.",
    names: ({ name, email }) => [name, email],
    option: ({ id, name, email }) => ({ value: id, label: joinParts([quote(name, 60), email && oneLine(email)]) }),
  };
}

/** Finds people and related rows by name, with each list read at most once a call. */
export class Directory {
  readonly context: NotionContext;
  readonly #read: Reader;
  readonly #people = new Map<string, Named>();
  readonly #rows = new Map<string, Promise<Map<string, Named[]>>>();
  readonly #templates = new Map<string, Promise<Template[]>>();
  readonly #ids = new Map<string, Promise<Set<string> | undefined>>();
  #members: Promise<Member[]> | undefined;
  #integration: Promise<Integration | undefined> | undefined;

  constructor(context: NotionContext, read: Reader) {
    this.context = context;
    this.#read = read;
  }

  /** Undefined where Notion will not say. */
  integration(): Promise<Integration | undefined> {
    return (this.#integration ??= this.#read.integration().catch(unless("forbidden", "rejected", "not_found")));
  }

  templates(databaseId: string): Promise<Template[]> {
    const templates = this.#templates.get(databaseId) ?? this.#read.templates(databaseId);
    this.#templates.set(databaseId, templates);
    return templates;
  }

  /** By id, name, email or "me". */
  async person(typed: string, { name: property }: Pick<Column, "name">): Promise<Named> {
    const person = this.#people.get(typed) ?? (await this.#findPerson(typed, quote(property)));
    this.#people.set(typed, person);
    return person;
  }

  /**
   * Notion's own export writes `Title (address)`, with the row's id in a link or a file's name. That is kept if the
   * related database has the id. Otherwise, as for an export from another workspace, only the title is left.
   */
  async exportedRow(typed: string, { related }: Column): Promise<string> {
    const [, inPath, idInPath] = EXPORTED_PATH.exec(typed.slice(-2000)) ?? [];
    const [, title = inPath && unescape(inPath), id = idInPath] = EXPORTED_ROW.exec(typed.slice(-2000)) ?? [];
    if (title === undefined || id === undefined) return typed;
    if (!related || !parseId(related)) return title;
    this.#ids.set(
      related,
      this.#ids.get(related) ??
        this.#rowsOf(related).then(
          (rows) => new Set([...rows.values()].flat().map((row) => row.id)),
          unless("too_large", "not_found"),
        ),
    );
    const ids = await this.#ids.get(related);
    return !ids || ids.has(parseId(id) ?? "") ? `${title} (${linkTo(id)})` : title;
  }

  /** By id, link, title or `Title (link)`. */
  async relatedRow(typed: string, { name: property, related }: Column): Promise<Named> {
    const [, title, link] = /^(.*) \((https:[^\s()]+)\)$/s.exec(typed.trim()) ?? [];
    const id = parseId(link ?? typed);
    if (id) return { id, name: title ?? id };
    const argument = quote(property);
    if (!related || !parseId(related))
      throw invalidInput(`${argument} ${quote(typed, 60)} is not a Notion id, link or $ref.`);
    const byName = await this.#rowsOf(related);
    return chooseByName(typed, byName.get(nameKey(typed)) ?? [...byName.values()].flat(), {
      argument,
      noun: "row of the related database",
      advice: "Add that row first, or give its link.",
      names: ({ name }) => [name],
      option: (row) => ({ value: row.id, label: quote(row.name, 80) }),
    });
  }

  #rowsOf(databaseId: string): Promise<Map<string, Named[]>> {
    const load = async (): Promise<Map<string, Named[]>> => {
      const rows = (await this.#read.allRows(databaseId)).map(({ id, title }) => ({ id, name: title }));
      return Map.groupBy(rows, ({ name }) => nameKey(name));
    };
    const rows = this.#rows.get(databaseId) ?? load();
    this.#rows.set(databaseId, rows);
    return rows;
  }

  #allMembers(): Promise<Member[]> {
    return (this.#members ??= this.#read.members().catch((error: unknown) => {
      if (!hasCode(error, "forbidden")) throw error;
      const fix = "Let it read user information at notion.so/profile/integrations, or give a user's id.";
      throw invalidInput(`The integration may not look up people. ${fix}`);
    }));
  }

  async #findPerson(typed: string, argument: string): Promise<Named> {
    const { settings, settingsPath } = this.context;
    const isMe = fold(typed) === "me";
    const meant = isMe ? (settings.me ?? (await this.integration())?.ownerId) : typed;
    const id = meant && parseId(meant);
    if (id) {
      const members = await this.#allMembers().catch(unless("invalid_input", "rejected"));
      return members?.find((member) => member.id === id) ?? { id, name: id };
    }
    const [members, naming] = [await this.#allMembers(), memberNaming(argument)];
    if (meant) return chooseByName(meant, members, naming);
    const [only, ...others] = members;
    if (only && others.length === 0) return only;
    const names = members.map((member) => naming.option(member, members).label);
    const question = [
      `It is not known which Notion user the person is, so "me" cannot be used for ${argument}.`,
      "Ask for their name or email in Notion, and pass that instead.",
      `To settle it for good, they can put it in the setting ${settingsPath}.me.`,
      names.length > 0 && `The workspace has ${listSome(names, MEMBERS_SHOWN)}.`,
    ];
    throw gap(argument, "missing", joinParts(question, " "));
  }
}
