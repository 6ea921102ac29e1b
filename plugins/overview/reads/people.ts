import { type Format, joinParts, listReply, plural, quote, type Reply } from "../../core/index.ts";
import { absenceDetails, absenceLines, noAnswer } from "../client.ts";
import { profileItem, profileLine, profileTitle } from "../format/found.ts";
import { findProfiles, followNumbers, nearestProfiles } from "../resolve/profiles.ts";
import type { OverviewContext } from "../settings.ts";

export async function findPerson(
  { person, format }: { person: string; format?: Format },
  context: OverviewContext,
): Promise<Reply> {
  const search = await followNumbers(await findProfiles(person, context), context);
  const { profiles: rows, answered, absent, isCut } = search;
  if (answered.length === 0) return noAnswer(absent);

  const nearest = rows.length === 0 ? await nearestProfiles(person, search, context) : [];
  const offer = nearest.length > 0 && `Nearest names, to ask about: ${nearest.map(profileTitle).join("; ")}.`;
  const sources = answered.map(({ title }) => title).join(" and ");
  const advice =
    rows.length === 0
      ? offer || "Ask for their number, another spelling or a part of the name."
      : rows.length > 1 && "They may be different people, so ask which is meant before calling or writing.";
  return listReply({
    format,
    heading: joinParts(
      [
        `${isCut ? "Over " : ""}${plural(rows.length, "match", "matches")} for ${quote(person, 60)} in ${sources}.`,
        advice,
      ],
      " ",
    ),
    rows,
    line: profileLine,
    item: profileItem,
    after: (count) => ({
      note: joinParts(
        [count < rows.length && `${rows.length - count} more: give more of the name.`, ...absenceLines(absent)],
        "\n",
      ),
      details: absenceDetails(absent),
    }),
  });
}
