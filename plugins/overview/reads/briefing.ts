import {
  type BriefingSection,
  clip,
  completed,
  countThatFit,
  describeIntent,
  describeTime,
  ifStateWorks,
  joinParts,
  oneLine,
  type Reply,
  TEXT_BUDGET,
} from "../../core/index.ts";
import { absenceDetails, absenceLines, askPeers } from "../client.ts";
import type { HeldMessage, TimelineEntry } from "../model.ts";
import type { OverviewContext } from "../settings.ts";
import { mergeTimeline } from "./timeline.ts";

const MAX_LINES = 12;
const MAX_LINE_LENGTH = 400;
const MAX_NOTE_LENGTH = 400;

type ServiceSection = BriefingSection & { service: string };

function writesInDoubt({ journal, timeZone }: OverviewContext): BriefingSection {
  const entries = ifStateWorks(() => journal.inDoubt());
  return {
    heading: "Writes whose outcome is unknown",
    lines: (entries ?? []).map(
      (entry) => `#${entry.id} ${describeTime(entry.startedAt, timeZone)} ${describeIntent(entry)}`,
    ),
    more: "errands_activity",
    isPartial: !entries,
    note: entries ? undefined : "The journal cannot be read: run openclaw errands doctor.",
  };
}

function keyOf({ service, chatId, id }: HeldMessage): string {
  return `${service} ${chatId} ${id}`;
}

/** A message that two sections or two services list stays with the first that has room for it. */
function withoutRepeats(sections: ServiceSection[]): BriefingSection[] {
  const held = sections.flatMap(({ service, messages = [] }) =>
    messages.flatMap((message) => (message ? { ...message, service } : [])),
  );
  const timeline = mergeTimeline([...new Map(held.map((message) => [keyOf(message), message])).values()]);
  const entries = new Map(timeline.flatMap((entry) => entry.map((message) => [keyOf(message), entry])));
  const shown = new Set<TimelineEntry | undefined>();
  return sections.map(({ service, messages, ...section }) => {
    const rows = section.lines.map((line, index) => {
      const message = messages?.[index];
      return { line, entry: message && entries.get(keyOf({ ...message, service })) };
    });
    const kept = rows.filter(({ entry }) => !entry || !shown.has(entry));
    for (const { entry } of kept.slice(0, MAX_LINES)) shown.add(entry);
    return { ...section, lines: kept.map(({ line }) => line) };
  });
}

function showSection({ heading, lines, more, note }: BriefingSection, budget: number): string {
  const frame = (count: number): string[] => [
    lines.length > 0 ? `${heading} (${lines.length}):` : `${heading}:`,
    joinParts(
      [
        count < lines.length && `… and ${lines.length - count} more: ${more}.`,
        note && oneLine(note, Math.min(MAX_NOTE_LENGTH, Math.floor(budget / 2))),
      ],
      " ",
    ),
  ];
  const room = budget - frame(0).join("\n\n").length;
  const items = lines
    .slice(0, MAX_LINES)
    .map((line) => clip(`- ${line}`, Math.max(Math.min(MAX_LINE_LENGTH, room), 40)));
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
  const { answers, absent } = await askPeers(context, (peer) => peer.service.briefing?.(peer));
  const fromServices = answers.flatMap(({ service, answer }) =>
    answer.map((section) => ({ ...section, service: service.id, heading: `${service.title}: ${section.heading}` })),
  );
  const hasNews = ({ lines, note }: BriefingSection): boolean => lines.length > 0 || Boolean(note);
  const sections = [writesInDoubt(context), ...withoutRepeats(fromServices)].filter(hasNews);
  const count = sections.reduce((sum, { lines }) => sum + lines.length, 0);

  const quiet = answers.filter(({ answer }) => !answer.some(hasNews)).map(({ service }) => service.title);
  const opening = `As of ${describeTime(context.clock.now(), context.timeZone)} (${context.timeZone}).`;
  const closing = joinParts(
    [quiet.length > 0 && `Nothing waiting in ${quiet.join(", ")}.`, ...absenceLines(absent)],
    "\n",
  );
  const body = showSections(sections, TEXT_BUDGET - opening.length - closing.length - 4);
  const text = joinParts([opening, ...body, closing || (body.length === 0 && "Nothing is waiting.")], "\n\n");
  const isPartial = sections.some((section) => section.isPartial);
  return completed(text, { count, ...(isPartial && { partial: true }), ...absenceDetails(absent) });
}
