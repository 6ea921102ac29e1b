// An undo is a group whose steps are the inverses that earlier writes left behind.
import { Type } from "@sinclair/typebox";
import type { JournalEntry } from "../journal/entry.ts";
import type { Journal } from "../journal/journal.ts";
import { EarlyReply, ErrandError } from "../replies/errors.ts";
import { failed } from "../replies/reply.ts";
import type { Context } from "../service/context.ts";
import type { Group, GroupTool } from "../service/tool.ts";
import type { Bundle } from "../settings/settings.ts";
import { formatDuration, joinParts, oneLine } from "../text/text.ts";
import { STEP_FIELDS } from "../writes/group-reply.ts";
import { settleByLooking } from "../writes/settle.ts";
import type { Installation } from "./installation.ts";
import { ownToolName } from "./status.ts";

const MAX_LOOKED_BACK = 200;
const MAX_OFFERED = 5;

const parameters = Type.Object({
  journal_id: Type.Optional(
    Type.Integer({ minimum: 1, description: "A # from errands_activity, or a group_id. Default: the latest" }),
  ),
});

function whyNot(entry: JournalEntry, { undoWindowMs, clock }: Installation): string {
  if (entry.undoneBy !== null) return `It was already undone, by #${entry.undoneBy}.`;
  if (entry.status === "failed") return "It did not happen, so there is nothing to take back.";
  if (entry.irreversible) return entry.irreversible;
  if (entry.status === "started") return "It is still under way.";
  if (entry.status === "unknown") return "It is not known whether it happened.";
  if (undoWindowMs === 0) return "Undo is turned off (the setting undoDays).";
  if (clock.now() - entry.startedAt >= undoWindowMs)
    return `Earlier values are kept for only ${formatDuration(undoWindowMs)}.`;
  return "Errands never learnt enough of its result to take it back.";
}

/** Its prompt's title, and the first line, which says to whom or to what. */
function nameOf({ summary }: JournalEntry): string {
  const [title = "", subject] = summary.split("\n");
  return subject ? `${oneLine(title, 200)} (${oneLine(subject, 100)})` : oneLine(title, 200);
}

/** The tool that a chain of undos began with. The host's policy knows no other. */
function firstTool(entry: JournalEntry, journal: Journal): string {
  const undone = entry.undoes === null ? undefined : journal.get(entry.undoes);
  return undone ? firstTool(undone, journal) : entry.tool;
}

/** A package of one service shares its journal with the others. */
function recentWrites({ journal, bundle }: Installation): JournalEntry[] {
  return journal.list({ limit: MAX_LOOKED_BACK, service: bundle.standalone ? bundle.id : undefined });
}

function refusal(text: string, id: number, installation: Installation): EarlyReply {
  const others = recentWrites(installation).filter((entry) => entry.canUndo && entry.id !== id && entry.groupId !== id);
  const options = [...Map.groupBy(others, (entry) => entry.groupId ?? entry.id)]
    .slice(0, MAX_OFFERED)
    .map(([value, writes]) => {
      return {
        value,
        label:
          writes
            .toReversed()
            .slice(0, 3)
            .map((entry) => `${entry.undoes === null ? "" : `the undo of #${entry.undoes}: `}${nameOf(entry)}`)
            .join(" | ") + (writes.length > 3 ? " …" : ""),
      };
    });
  const offer =
    options.length > 0 &&
    "Errands did these earlier, and can take one back by its journal_id if the person wants that:";
  const lines = options.map(({ value, label }) => `#${value} ${label}`);
  return new EarlyReply(
    failed("cannot_undo", joinParts([`Nothing was undone. ${text}`, offer, ...lines], "\n"), { options }),
  );
}

function latestId(installation: Installation): number {
  const [latest] = recentWrites(installation);
  if (!latest) throw new ErrandError("not_found", "Nothing was undone: no write is on record.");
  const id = latest.groupId ?? latest.id;
  // A model that lost the reply to an undo asks again, and must not be given its opposite.
  if (latest.undoes === null || installation.journal.wasReported(latest.id)) return id;
  const outcome = latest.status === "completed" ? "went through" : `is recorded as ${latest.status}`;
  throw refusal(`The latest write, #${id}, is itself the undo of #${latest.undoes}, and ${outcome}.`, 0, installation);
}

async function groupFor(id: number, installation: Installation, { signal }: Context): Promise<Group> {
  const { journal } = installation;
  for (const entry of journal.writesOf(id).filter(({ status }) => status === "unknown")) {
    const service = installation.readyServices().find((each) => each.id === entry.service);
    if (service) await settleByLooking(entry, installation.contextFor(service, { signal }));
  }
  const writes = journal.writesOf(id);
  if (writes.length === 0) throw refusal(`No write #${id} is on record.`, id, installation);
  const steps = writes.flatMap((entry) => {
    const inverse = journal.inverseOf(entry);
    return inverse ? { ...inverse, undoes: { id: entry.id, tool: firstTool(entry, journal) } } : [];
  });
  const explain = (entry: JournalEntry): string => `${nameOf(entry)}. ${whyNot(entry, installation)}`;
  if (steps.length === 0)
    throw refusal(writes.map((entry) => `#${entry.id} ${explain(entry)}`).join("\n"), id, installation);
  const staying = writes.filter(
    ({ canUndo, undoneBy, status }) => !canUndo && undoneBy === null && status !== "failed",
  );
  const isRedo = writes.some(({ undoes }) => undoes !== null);
  return {
    steps,
    caption: isRedo ? "This takes back an undo." : undefined,
    notes: staying.map((entry) => `Stays: ${explain(entry)}`),
    howToGoOn: `To go on, undo journal_id ${id} again. What has been undone is left out.`,
  };
}

export function undoTool(bundle: Bundle, installation: () => Installation): GroupTool<typeof parameters> {
  return {
    name: ownToolName(bundle, "undo"),
    description:
      'Answer "take that back": undo the latest write or group, or an earlier one. It says what cannot be undone.',
    keywords: "revert, reverse, roll back, restore, put it back, mistake, oops, unsend, redo",
    parameters,
    aliases: { id: "journal_id", group_id: "journal_id" },
    result: { steps: STEP_FIELDS, group_id: "number" },
    untrusted: true,
    effect: "group",
    expand: ({ journal_id }, context) => groupFor(journal_id ?? latestId(installation()), installation(), context),
  };
}
