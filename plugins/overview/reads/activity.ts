import { Type } from "@sinclair/typebox";
import {
  type Context,
  decodeCursor,
  describeEntry,
  describeIntent,
  type DroppedWrite,
  encodeCursor,
  entryItem,
  formatTime,
  joinParts,
  listReply,
  moreAt,
  oneLine,
  type PageArguments,
  parsePeriod,
  type Reply,
  type SavedErrand,
  settleByLooking,
  together,
  wantsItems,
} from "../../core/index.ts";
import { type Absence, absenceDetails, absenceLines, askPeers } from "../client.ts";
import { resolveService } from "../resolve/service.ts";
import type { OverviewContext } from "../settings.ts";

const MAX_LOOKS = 5;
const MAX_OLDER_COUNTED = 200;
const MAX_SAVED_LINES = 10;
const MAX_SAVED_LENGTH = 240;

export const SAVED_FIELDS = ["service", "id", "due_at", "summary"];
export const WRITE_FIELDS = [
  "id",
  "started_at",
  "finished_at",
  "service",
  "tool",
  "summary",
  "approved_by",
  "requested_by",
  "status",
  "outcome",
  "settled_by",
  "under_way",
  "group_id",
  "undoes",
  "undone_by",
  "can_undo",
];

export interface ActivityArguments extends PageArguments {
  service?: string;
  since?: string;
  until?: string;
  unknown_only?: boolean;
  limit: number;
}

type SavedWithService = SavedErrand & { service: string };

/** Has each service clear up its latest doubts, and record how what it set going has ended. */
async function refreshJournal(context: OverviewContext, isWanted: (peer: Context) => boolean): Promise<Absence[]> {
  const doubts = context.journal.inDoubt().slice(0, MAX_LOOKS);
  const refresh = async (peer: Context): Promise<void> => {
    const own = doubts.filter(({ service }) => service === peer.service.id);
    await Promise.all(own.map((entry) => settleByLooking(entry, peer)));
    await peer.service.updateOutcomes?.(peer);
  };
  const { absent } = await askPeers(context, (peer) => (isWanted(peer) ? refresh(peer) : undefined));
  return absent;
}

/** Soonest first. */
export function savedErrands(peers: Context[]): SavedWithService[] {
  return peers
    .flatMap((peer) => peer.service.savedErrands?.(peer).map((saved) => ({ ...saved, service: peer.service.id })) ?? [])
    .toSorted((a, b) => a.dueAt - b.dueAt);
}

function showSaved(saved: SavedWithService[], areInDetails: boolean): string | undefined {
  if (saved.length === 0) return undefined;
  if (areInDetails) return `Saved for later, and not done yet (${saved.length}): see saved.`;
  const lines = saved.slice(0, MAX_SAVED_LINES).map(({ summary }) => `- ${oneLine(summary, MAX_SAVED_LENGTH)}`);
  const rest = saved.length > lines.length && `… and ${saved.length - lines.length} more.`;
  return joinParts([`Saved for later, and not done yet (${saved.length}):`, ...lines, rest], "\n");
}

function showDropped(dropped: DroppedWrite[], timeZone: string): string | undefined {
  if (dropped.length === 0) return undefined;
  const lines = dropped.slice(0, MAX_SAVED_LINES).map((write) => {
    return `- ${formatTime(write.droppedAt, timeZone)}, taken for a repeat of #${write.repeats}: ${describeIntent(write, 160)}`;
  });
  const rest = dropped.length > lines.length && `… and ${dropped.length - lines.length} more.`;
  const advice = "If one is wanted, ask for it again and the person is prompted. /errands clear lifts these guards.";
  return joinParts([`NOT DONE, because nobody was there to ask (${dropped.length}):`, ...lines, rest, advice], "\n");
}

export async function listActivity(args: ActivityArguments, context: OverviewContext): Promise<Reply> {
  const { limit, unknown_only: inDoubt, format } = args;
  const before = decodeCursor(context, Type.Integer());
  const [period, chosen] = await together([
    parsePeriod(args, context),
    args.service === undefined ? undefined : resolveService(args.service, context),
  ]);
  const service = chosen?.id;
  const isWanted = (peer: Context): boolean => service === undefined || peer.service.id === service;
  const isFirstPage = before === undefined;
  const absent = isFirstPage ? await refreshJournal(context, isWanted) : [];
  // A plan is not in the past, and its outcome is not in doubt.
  const showsSaved = isFirstPage && !inDoubt && (period.until ?? Infinity) > context.clock.now();
  const saved = showsSaved ? savedErrands(context.peers().filter(isWanted)) : [];

  const isAskedFor = ({ service: its, droppedAt }: DroppedWrite): boolean =>
    its === (service ?? its) && droppedAt >= (period.since ?? 0) && droppedAt < (period.until ?? Infinity);
  const dropped = isFirstPage && !inDoubt ? context.journal.dropped().filter(isAskedFor) : [];

  const found = context.journal.list({ ...period, service, before, inDoubt, limit: limit + MAX_OLDER_COUNTED + 1 });
  const rows = found.slice(0, limit);
  const advice =
    rows.some(({ status }) => status === "unknown") && "Check an unknown one, then record it: errands_settle_write.";
  const savedItems = saved.map(({ dueAt, ...rest }) => ({ ...rest, due_at: new Date(dueAt).toISOString() }));
  const place = chosen ? ` in ${chosen.title}` : "";
  return listReply({
    format,
    heading:
      rows.length > 0
        ? `What Errands did${place}, newest first (${context.timeZone}):`
        : `No such write is on record${place}.`,
    rows,
    line: (entry) => describeEntry(entry, context.timeZone),
    item: entryItem,
    after(count) {
      const left = found.length - count;
      const older = `Older ones (${left > MAX_OLDER_COUNTED ? `over ${MAX_OLDER_COUNTED}` : left})`;
      const more = left > 0 ? moreAt(older, encodeCursor(context, rows[count - 1]?.id)) : undefined;
      const unchecked = absenceLines(absent, "could not say how things ended");
      return {
        note: joinParts(
          [
            more?.note,
            advice,
            ...unchecked,
            showDropped(dropped, context.timeZone),
            showSaved(saved, wantsItems(format)),
          ],
          "\n",
        ),
        details: {
          ...more?.details,
          ...absenceDetails(absent),
          dropped: dropped.length || undefined,
          saved: wantsItems(format) && saved.length > 0 ? savedItems : undefined,
        },
      };
    },
  });
}
