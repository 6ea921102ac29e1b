import {
  joinParts,
  listReply,
  listSome,
  oneLine,
  type PageArguments,
  pageOf,
  plural,
  type Reply,
} from "../../core/index.ts";
import { explainNothing } from "../client/coverage.ts";
import type { Archive } from "../client/source.ts";
import { personItem, personLine, showName } from "../format.ts";
import { loadDirectory } from "../resolve/directory.ts";
import { nearestPeople, peopleLike } from "../resolve/names.ts";

export async function searchContacts(args: PageArguments & { query?: string }, archive: Archive): Promise<Reply> {
  const { query, format } = args;
  const directory = await loadDirectory(archive);
  const { compare } = new Intl.Collator("en");
  const people =
    query === undefined ? directory.people.toSorted((a, b) => compare(a.name, b.name)) : peopleLike(query, directory);
  const nearest = people.length === 0 && query ? nearestPeople(query, directory).map(({ name }) => showName(name)) : [];
  const nothing = joinParts(["No contact matches.", nearest.length > 0 && `Nearest: ${listSome(nearest, 5)}.`], " ");
  const note = people.length === 0 ? await explainNothing(archive) : undefined;
  return listReply({
    ...pageOf(archive.context, people, args, { note }),
    format,
    heading: people.length > 0 ? `${plural(people.length, "contact")}:` : nothing,
    line: (person) => `${personLine(person, directory)} · id ${oneLine(person.ids[0] ?? "unknown")}`,
    item: (person) => personItem(person, directory),
  });
}
