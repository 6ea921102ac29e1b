import {
  type BriefingSection,
  clip,
  completed,
  countThatFit,
  describeIntent,
  formatTime,
  ifStateWorks,
  joinParts,
  oneLine,
  type Reply,
  TEXT_BUDGET,
} from "../../core/index.ts";
import { canvass, gapDetails, gapLines } from "../client.ts";
import type { OverviewContext } from "../settings.ts";

const MOST_LINES = 10;
const LONGEST_LINE = 300;
const LONGEST_NOTE = 240;

function writesInDoubt({ journal, timeZone }: OverviewContext): BriefingSection {
  const entries = ifStateWorks(() => journal.inDoubt());
  return {
    heading: "Writes whose outcome is unknown",
    lines: (entries ?? []).map(
      (entry) => `#${entry.id} ${formatTime(entry.startedAt, timeZone)} ${describeIntent(entry)}`,
    ),
    more: "errands_activity",
    note: entries ? undefined : "The journal cannot be read: run openclaw errands doctor.",
  };
}

function showSection({ heading, lines, more, note }: BriefingSection, budget: number): string {
  const frame = (count: number): string[] => [
    lines.length > 0 ? `${heading} (${lines.length}):` : `${heading}:`,
    joinParts(
      [count < lines.length && `… and ${lines.length - count} more: ${more}.`, note && oneLine(note, LONGEST_NOTE)],
      " ",
    ),
  ];
  const room = budget - frame(0).join("\n\n").length;
  const items = lines.slice(0, MOST_LINES).map((line) => clip(`- ${line}`, Math.max(Math.min(LONGEST_LINE, room), 40)));
  const count = countThatFit(items, room);
  const [title, footer] = frame(count);
  return joinParts([title, ...items.slice(0, count), footer], "\n");
}

/** Gives each section an equal share of what is left, so that a long one cannot crowd out those after it. */
function showSections(sections: BriefingSection[], budget: number): string[] {
  let room = budget;
  return sections.map((section, index) => {
    const text = showSection(section, Math.floor(room / (sections.length - index)) - 2);
    room -= text.length + 2;
    return text;
  });
}

export async function brief(context: OverviewContext): Promise<Reply> {
  const result = await canvass(context, (peer) => peer.service.briefing?.(peer));
  const fromServices = result.answers.flatMap(({ service, answer }) =>
    answer.map((section) => ({ ...section, heading: `${service.title}: ${section.heading}` })),
  );
  const sections = [writesInDoubt(context), ...fromServices].filter(({ lines, note }) => lines.length > 0 || note);
  const count = sections.reduce((sum, { lines }) => sum + lines.length, 0);

  const quiet = result.answers.filter(({ answer }) => answer.every(({ lines, note }) => lines.length === 0 && !note));
  const opening = `As of ${formatTime(context.clock.now(), context.timeZone)} (${context.timeZone}).`;
  const closing = joinParts(
    [
      quiet.length > 0 && `Nothing waiting in ${quiet.map(({ service }) => service.title).join(", ")}.`,
      ...gapLines(result),
    ],
    "\n",
  );
  const body = showSections(sections, TEXT_BUDGET - opening.length - closing.length - 4);
  const text = joinParts([opening, ...body, closing || (body.length === 0 && "Nothing is waiting.")], "\n\n");
  return completed(text, { count, ...gapDetails(result) });
}
