import {
  type BriefingSection,
  completed,
  type ConcernKind,
  DAY,
  describeDay,
  describeIntent,
  describeTime,
  ifStateWorks,
  type Inbox,
  type InboxEntry,
  joinParts,
  listReply,
  LOOK_BACK_MS,
  oneLine,
  pageOf,
  type Reply,
  TEXT_BUDGET,
  triage,
} from "../../core/index.ts";
import { absenceDetails, absenceLines, askPeers, noAnswer } from "../client.ts";
import { callFor, entryLine, type Moment, showChats, TITLES } from "../format/chats.ts";
import { showSections } from "../format/sections.ts";
import type { OverviewContext } from "../settings.ts";
import { savedErrands } from "./activity.ts";
import { joinInboxes } from "./inboxes.ts";

/** In bytes, which follow tokens in any script: about 1,400 of them, with the headings. */
const USUAL_SIZE = 3300;
/** The chats have this much, however many tasks are overdue. */
const MIN_CHATS_SIZE = 2400;
const HEADINGS_SIZE = 400;
const MAX_NOTE_LENGTH = 600;

interface HeldInbox extends Inbox {
  service: string;
  title: string;
}

function journalSections({ journal, timeZone }: OverviewContext): BriefingSection[] {
  const [doubts, dropped] = ifStateWorks(() => [journal.inDoubt(), journal.dropped()] as const) ?? [];
  const common = { more: "errands_activity", isPressing: true };
  return [
    {
      ...common,
      heading: "Writes whose outcome is unknown",
      lines: (doubts ?? []).map(
        (entry) => `#${entry.id} ${describeTime(entry.startedAt, timeZone)} ${describeIntent(entry)}`,
      ),
      isPartial: !doubts,
      note: doubts ? undefined : "The journal cannot be read: run openclaw errands doctor.",
    },
    {
      ...common,
      heading: "Writes that were not done, because they looked like a repeat and nobody was there to ask",
      lines: (dropped ?? []).map(
        (write) => `${describeTime(write.droppedAt, timeZone)}, like #${write.repeats}: ${describeIntent(write)}`,
      ),
    },
  ];
}

/** Names the window, and whatever of it was not checked. */
function coverageLines(read: HeldInbox[], { now, timeZone }: Moment): string[] {
  if (read.length === 0) return [];
  const span = `the last ${LOOK_BACK_MS / DAY} days, from ${describeDay(now - LOOK_BACK_MS, timeZone)}`;
  const extent = read.some(({ gaps }) => gaps.length > 0) ? ", with these gaps:" : ".";
  return [
    `Chats in ${read.map(({ title }) => title).join(" and ")} were checked for ${span}${extent}`,
    ...read.flatMap(({ title, gaps, note }) => {
      const caveat = joinParts([...gaps, note], " ");
      return caveat ? `${title}: ${oneLine(caveat, MAX_NOTE_LENGTH)}` : [];
    }),
  ];
}

function bodyOf(sections: BriefingSection[], entries: InboxEntry[], budget: number, moment: Moment): string[] {
  const { pressing = [], others = [] } = Object.groupBy(sections, ({ isPressing }) =>
    isPressing ? "pressing" : "others",
  );
  const reserved = entries.length > 0 ? MIN_CHATS_SIZE + HEADINGS_SIZE : 0;
  const texts = showSections([...pressing, ...others], budget - reserved);
  const chats = showChats(entries, Math.max(USUAL_SIZE - Buffer.byteLength(texts.join("")), MIN_CHATS_SIZE), moment);
  return texts.toSpliced(pressing.length, 0, ...chats);
}

export async function brief({ only }: { only?: ConcernKind }, context: OverviewContext): Promise<Reply> {
  // Apart, so that what a service has on record is shown even while its chats cannot be read.
  const [listings, readings] = await Promise.all([
    askPeers(context, (peer) => (only ? undefined : peer.service.briefing?.(peer))),
    askPeers(context, (peer) => peer.service.inbox?.(peer)),
  ]);
  const absent = [...new Map([...listings.absent, ...readings.absent].map((each) => [each.service, each])).values()];
  const moment = { now: context.clock.now(), timeZone: context.timeZone };
  const inboxes = readings.answers.map(({ service: { id, title }, answer }) => ({ ...answer, service: id, title }));
  const entries = await triage(joinInboxes(inboxes), moment.now);
  const opening = `As of ${describeTime(moment.now, moment.timeZone)} (${moment.timeZone}).`;
  const caveats = [...coverageLines(inboxes, moment), ...absenceLines(absent)];
  const details = { ...(inboxes.some(({ gaps }) => gaps.length > 0) && { partial: true }), ...absenceDetails(absent) };

  const listed = entries.filter(([{ kind }]) => kind === (only ?? "unsent"));
  if (only) {
    if (inboxes.length === 0) return noAnswer(absent);
    return listReply({
      ...pageOf(context, listed, {}, { note: caveats.join("\n"), details }),
      format: "text",
      heading: `${opening} ${TITLES[only]} (${listed.length}):`,
      line: (entry) => `- ${entryLine(entry, moment)}`,
      item: () => ({}),
    });
  }

  const hasNews = ({ lines, note }: BriefingSection): boolean => lines.length > 0 || Boolean(note);
  const saved = ifStateWorks(() => savedErrands(context.peers())) ?? [];
  const unsent = listed.map((entry) => entryLine(entry, moment));
  const sections = [
    ...journalSections(context),
    { heading: TITLES.unsent, lines: unsent, more: callFor("unsent"), isPressing: true },
    ...listings.answers.flatMap(({ service, answer }) =>
      answer.map((section) => ({ ...section, heading: `${service.title}: ${section.heading}` })),
    ),
    { heading: "Saved for later", lines: saved.map(({ summary }) => summary), more: "errands_activity" },
  ].filter(hasNews);
  const isSaving = (id: string): boolean => saved.some(({ service }) => service === id);
  const quiet = listings.answers.filter(
    ({ service, answer }) => !service.inbox && !answer.some(hasNews) && !isSaving(service.id),
  );
  const titles = quiet.map(({ service }) => service.title).join(", ");
  const closing = joinParts([titles && `Nothing waiting in ${titles}.`, ...caveats], "\n");
  const chats = entries.filter((entry) => !listed.includes(entry));
  const body = bodyOf(sections, chats, TEXT_BUDGET - opening.length - closing.length - 4, moment);
  const count = sections.reduce((sum, { lines }) => sum + lines.length, chats.length);
  const text = joinParts(
    [opening, ...body, count === 0 && absent.length === 0 && "Nothing was found that waits.", closing],
    "\n\n",
  );
  return completed(text, { count, ...(sections.some(({ isPartial }) => isPartial) && { partial: true }), ...details });
}
