// What a task can be given besides its fields and comments: files, time logs and reminders. And a project's tags.
import { Type } from "@sinclair/typebox";
import { expectShape, fingerprint, maybe, unless, type WriteContext } from "../../core/index.ts";
import type { TimeLogAction } from "../model/actions.ts";
import type { Handle } from "../model/project.ts";
import type { Attachment, Reminder, TimeLog } from "../model/task.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { creationOf, listOf, SOURCE, toAttachment, toTag, toTimeLog } from "./answers.ts";
import { CONFIRMED, type Flag, read, write } from "./cli.ts";

const OF_TASK: Flag = ["owner-type", "task"];

const RawReminder = Type.Object({
  oid: Type.String(),
  name: maybe(Type.String()),
  when: maybe(Type.String()),
  leads: Type.Optional(Type.Unknown()),
  createdAt: maybe(Type.String()),
  createdBy: maybe(Type.Object({ oid: Type.String() })),
});

function toReminder(answer: unknown): Reminder {
  const raw = expectShape(RawReminder, answer, SOURCE);
  return { ...creationOf(raw), digest: fingerprint([raw.name ?? "", raw.when ?? "", raw.leads ?? []]).slice(0, 12) };
}

export async function createTag(context: WriteContext<Settings>, { oid }: Handle, name: string): Promise<string> {
  return toTag(await write(context, { name: "tag create", flags: [["name", name]], operand: oid }));
}

/** The bytes go through standard input, so the CLI sends the very content that was approved. */
export async function attachFile(
  context: WriteContext<Settings>,
  { oid }: Handle,
  file: { name: string; type: string | undefined; bytes: Uint8Array },
): Promise<Attachment> {
  const flags: Flag[] = [
    ["filename", file.name],
    ["content-type", file.type],
  ];
  return toAttachment(await write(context, { name: "task attach", flags, operand: oid, input: file.bytes }));
}

/** Resolves to all the task's logs. */
export async function changeTimeLog(
  context: WriteContext<Settings>,
  { task, log, isRemoval }: TimeLogAction,
): Promise<TimeLog[]> {
  const span = (["start", "end"] as const).map((edge): Flag => [edge, new Date(log[edge]).toISOString()]);
  const flags: Flag[] = [...span, isRemoval ? CONFIRMED : ["note", log.note]];
  return listOf(
    context,
    await write(context, { name: `task timelog ${isRemoval ? "remove" : "add"}`, flags, operand: task.oid }),
    toTimeLog,
  );
}

/** For the person alone: without `member`, Quire reminds everyone on the project. */
export async function createReminder(
  context: WriteContext<Settings>,
  { oid }: Handle,
  timing: { when?: string; lead?: string },
): Promise<Reminder> {
  const flags: Flag[] = [OF_TASK, ["member", "me"], ["when", timing.when], ["lead", timing.lead]];
  return toReminder(await write(context, { name: "reminder create", flags, operand: oid }));
}

export async function listReminders(context: QuireContext, { oid }: Handle): Promise<Reminder[]> {
  return listOf(context, await read(context, { name: "reminder list", flags: [OF_TASK], operand: oid }), toReminder);
}

export function getReminder(context: QuireContext, oid: string): Promise<Reminder | undefined> {
  return read(context, { name: "reminder get", operand: oid }).then(toReminder, unless("not_found"));
}
