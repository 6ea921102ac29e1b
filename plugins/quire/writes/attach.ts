import { basename } from "node:path";
import {
  type Attempt,
  completed,
  invalidInput,
  MEGABYTE,
  mediaTypeOf,
  type Plan,
  quote,
  readApprovedFile,
  readLocalFile,
  type Reply,
  together,
  type WriteContext,
} from "../../core/index.ts";
import { attachFile } from "../client/extras.ts";
import { getTask } from "../client/reads.ts";
import { taskPromptLine } from "../format/prompts.ts";
import { taskName } from "../format/tasks.ts";
import { type Attachment, named, type NamedTask } from "../model/task.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { madeBy, rememberCreations } from "../store/creations.ts";

export const MAX_FILE_BYTES = 25 * MEGABYTE;

export interface AttachAction {
  task: NamedTask;
  file: { path: string; digest: string; name: string; bytes: number };
}

function describeSize(bytes: number): string {
  return bytes < MEGABYTE ? `${Math.ceil(bytes / 1024)} kB` : `${(bytes / MEGABYTE).toFixed(1)} MB`;
}

export async function planAttach(
  args: TaskArguments & { path: string },
  context: QuireContext,
): Promise<Plan<AttachAction>> {
  const [task, { path, digest, bytes }] = await together([
    findTask(context, args),
    readLocalFile(context, args.path, MAX_FILE_BYTES),
  ]);
  if (bytes.length === 0) throw invalidInput(`The file ${quote(args.path, 120)} is empty. Name another.`);
  // The CLI refuses these in a name.
  const name = basename(path).replaceAll(/[\p{Cc}\\]/gu, "_");
  const lines = [
    taskPromptLine("Task", task),
    { label: `File of ${describeSize(bytes.length)}`, text: path },
    "Anyone who has its link can open it.",
  ];
  return {
    prompt: { title: "Attach a file to a Quire task", lines },
    target: task.oid,
    request: digest,
    action: { task: named(task), file: { path, digest, name, bytes: bytes.length } },
  };
}

/** An attachment has no OID, so its link stands in for one. */
function withOid(attachment: Attachment): Attachment & { oid: string } {
  return { ...attachment, oid: attachment.url?.replace(/^.*\/att\//, "") ?? attachment.name };
}

function report(context: QuireContext, journalId: number, { task, file }: AttachAction, attachment: Attachment): Reply {
  rememberCreations(context, journalId, [withOid(attachment)]);
  return completed(`Attached ${quote(file.name)} to ${taskName(task)}.`, { task: task.ref });
}

export async function performAttach(action: AttachAction, context: WriteContext<Settings>): Promise<Reply> {
  const { name } = action.file;
  const bytes = await readApprovedFile(context, action.file, MAX_FILE_BYTES);
  return report(
    context,
    context.journalId,
    action,
    await attachFile(context, action.task, { name, type: await mediaTypeOf(name), bytes }),
  );
}

export async function settleAttach(attempt: Attempt<AttachAction>, context: QuireContext): Promise<Reply | undefined> {
  const { action, journalId } = attempt;
  const { attachments } = await getTask(context, action.task.oid);
  const alike = attachments.filter(({ name, bytes }) => name === action.file.name && bytes === action.file.bytes);
  const [attachment] = await madeBy(context, attempt, alike.map(withOid));
  return attachment && report(context, journalId, action, attachment);
}
