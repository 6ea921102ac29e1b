import {
  askWhich,
  EarlyReply,
  fold,
  isSameNumber,
  joinParts,
  matchByName,
  type MessageQuery,
  nameKey,
  type Option,
  phoneDigits,
  tidy,
} from "../../core/index.ts";
import { type Absence, absenceDetails, absenceLines, noAnswer } from "../client.ts";
import { profileTitle } from "../format/found.ts";
import type { Profile } from "../model.ts";
import type { OverviewContext } from "../settings.ts";
import { findProfiles, followNumbers, namesOf, nearestProfiles } from "./profiles.ts";

/** More than a question shows. */
const MAX_COMPARED = 50;

export interface Author {
  /** Undefined for the person themselves. */
  profile?: Profile;
  /** The services that could not say who is meant, and so cannot be searched. */
  absent: Absence[];
}

function idsOf({ records }: Profile): string[] {
  return records.flatMap(({ ids }) => ids);
}

/** Each service offers its own best matches, so Dan in one must still win over Jordan in another. */
function bestMatches(typed: string, profiles: Profile[]): Profile[] {
  const byNumber = phoneDigits(typed)
    ? profiles.filter(({ numbers }) => numbers.some((number) => isSameNumber(number, typed)))
    : [];
  const byId = profiles.filter((profile) => idsOf(profile).includes(tidy(typed)));
  const byName = matchByName(typed, profiles, namesOf).items;
  return [byNumber, byId, byName].find(({ length }) => length > 0) ?? profiles;
}

/** As "Dan" is in "Jordan". Scripts without spaces have no such test. */
function isOnlyInsideWord(typed: string, profile: Profile): boolean {
  const key = nameKey(typed);
  const holders = namesOf(profile)
    .map(nameKey)
    .filter((name) => name.includes(key));
  return /^\p{LC}/u.test(key) && holders.length > 0 && !holders.some((name) => ` ${name}`.includes(` ${key}`));
}

/** A number, else a name, else an id: the first that fits none of the others. */
function optionFor(profile: Profile, rivals: Profile[]): Option {
  const handles = [...profile.numbers, ...profile.names, ...idsOf(profile)];
  const fitsOnlyThem = (handle: string): boolean => bestMatches(handle, rivals).every((match) => match === profile);
  const networks = [...new Set(profile.chats.map(({ network }) => network))].join(", ");
  return { value: handles.find(fitsOnlyThem) ?? handles[0] ?? "", label: joinParts([profileTitle(profile), networks]) };
}

function askWhichPerson(
  typed: string,
  reason: "ambiguous" | "not_found",
  matches: Profile[],
  absent: Absence[],
): EarlyReply {
  const rivals = matches.slice(0, MAX_COMPARED);
  const { reply } = askWhich({
    argument: "person",
    noun: "person",
    typed,
    reason,
    options: matches.map((profile, index) =>
      index < MAX_COMPARED ? optionFor(profile, rivals) : { value: "", label: "" },
    ),
    advice: "Ask for their number or another spelling, or search for the name as query.",
    details: absenceDetails(absent),
  });
  return new EarlyReply({ ...reply, text: [reply.text, ...absenceLines(absent)].join("\n") });
}

/** The one person who is meant in all the services, or else a question. */
export async function resolveAuthor(typed: string, context: OverviewContext): Promise<Author> {
  if (fold(typed) === "me") return { absent: [] };
  const search = await findProfiles(typed, context);
  if (search.answered.length === 0) throw new EarlyReply(noAnswer(search.absent));
  const matches = bestMatches(typed, search.profiles);
  const [only] = matches;
  if (matches.length > 1) throw askWhichPerson(typed, "ambiguous", matches, search.absent);
  if (!only || isOnlyInsideWord(typed, only)) {
    const offered = only ? matches : await nearestProfiles(typed, search, context);
    throw askWhichPerson(typed, "not_found", offered, search.absent);
  }
  const { profiles, absent } = await followNumbers({ ...search, profiles: [only] }, context);
  return { profile: profiles[0], absent };
}

/** The author in one service's terms. A number that someone else has too would bring in their messages. */
export function whoIn(serviceId: string, { profile }: Author): MessageQuery["who"] {
  if (!profile) return "me";
  return {
    ids: [...new Set(profile.records.flatMap(({ service, ids }) => (service === serviceId ? ids : [])))],
    numbers: profile.numbers.filter((own) => !profile.shared.some(({ number }) => number === own)),
  };
}
