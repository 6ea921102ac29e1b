import { Type } from "@sinclair/typebox";
import {
  askWhich,
  completed,
  decodeCursor,
  describeEntry,
  describeIntent,
  encodeCursor,
  entryItem,
  failed,
  type Format,
  formatTime,
  listReply,
  matchByName,
  moreAt,
  parsePeriod,
  type Plan,
  type Reply,
  settleByLooking,
} from "../../core/index.ts";
import { canvass } from "../client.ts";
import type { OverviewContext } from "../settings.ts";

export const USUAL_LIMIT = 20;
const MOST_LOOKS = 5;

export interface ActivityArguments {
  service?: string;
  since?: string;
  until?: string;
  unknown_only?: boolean;
  limit?: number;
  cursor?: string;
  format?: Format;
}

export interface Settlement {
  journal_id: number;
  happened: boolean;
}

/** Gives each service the chance to clear up its latest doubts before they are shown to the person. */
async function lookIntoDoubts(context: OverviewContext): Promise<void> {
  const doubts = context.journal.inDoubt().slice(0, MOST_LOOKS);
  await canvass(context, (peer) => {
    const own = doubts.filter(({ service }) => service === peer.service.id);
    return Promise.all(own.map((entry) => settleByLooking(entry, peer)));
  });
}

/** The journal also holds writes of services that have since been switched off. */
function resolveService(typed: string, context: OverviewContext): string {
  const titles = new Map(context.journal.services().map((id) => [id, id]));
  for (const { service } of context.peers()) titles.set(service.id, service.title);
  const { items } = matchByName(typed, [...titles], (names) => names);
  if (items.length === 1 && items[0]) return items[0][0];
  const options = (items.length > 0 ? items : [...titles]).map(([value, label]) => ({ value, label }));
  const reason = items.length > 0 ? "ambiguous" : "not_found";
  throw askWhich({ argument: "service", noun: "service", typed, reason, options });
}

export async function listActivity(args: ActivityArguments, context: OverviewContext): Promise<Reply> {
  const { limit = USUAL_LIMIT } = args;
  const query = {
    ...(await parsePeriod(args, context)),
    service: args.service && resolveService(args.service, context),
    before: decodeCursor(context, Type.Integer()),
    inDoubt: args.unknown_only,
  };
  if (!args.cursor) await lookIntoDoubts(context);
  const found = context.journal.list({ ...query, limit: limit + 1 });
  const rows = found.slice(0, limit);
  const advice = rows.some(({ status }) => status === "unknown")
    ? " Once the person has checked an unknown one, record it with errands_settle_write."
    : "";

  return listReply({
    format: args.format,
    heading: rows.length > 0 ? `Writes, newest first (${context.timeZone}).${advice}` : "No such write is on record.",
    rows,
    line: (entry) => describeEntry(entry, context.timeZone),
    item: entryItem,
    after(count) {
      return count < found.length ? moreAt("Older ones", encodeCursor(context, rows[count - 1]?.id)) : {};
    },
  });
}

function notInDoubt(id: number): Reply {
  return failed("not_in_doubt", `No write #${id} has an unknown outcome. errands_activity lists those that do.`);
}

export function planSettlement(settlement: Settlement, context: OverviewContext): Plan<Settlement> | Reply {
  const entry = context.journal.get(settlement.journal_id);
  if (entry?.status !== "unknown") return notInDoubt(settlement.journal_id);
  return {
    prompt: {
      title: `Record that a write ${settlement.happened ? "did happen" : "did not happen"}`,
      lines: [
        `#${entry.id}, begun ${formatTime(entry.startedAt, context.timeZone)}`,
        describeIntent(entry, 1000),
        "This changes only Errands' record. Nothing is sent or undone.",
      ],
    },
    target: String(entry.id),
    action: settlement,
    needsPerson: "Allow this only if you have checked.",
  };
}

export async function settle({ journal_id, happened }: Settlement, { journal }: OverviewContext): Promise<Reply> {
  const finding = happened ? "it happened" : "it did not happen";
  const isSettled = journal.settle(
    journal_id,
    happened ? "completed" : "failed",
    `A person found that ${finding}.`,
    "person",
  );
  return isSettled
    ? completed(`Recorded for write #${journal_id}: ${finding}.`, { journal_id })
    : notInDoubt(journal_id);
}
