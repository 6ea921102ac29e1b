// One task, project or linked thing, with a description that can be read to its end.
import { Type } from "@sinclair/typebox";
import {
  completed,
  decodeCursor,
  type Details,
  encodeCursor,
  fingerprint,
  head,
  invalidInput,
  joinParts,
  moreAt,
  oneLine,
  plural,
  quote,
  type Reply,
  TEXT_BUDGET,
} from "../../core/index.ts";
import { toProjectDetails, toTask } from "../client/answers.ts";
import { getProject, resolveLink } from "../client/reads.ts";
import { projectDetails } from "../format/projects.ts";
import { taskDetails } from "../format/tasks.ts";
import { parseLink } from "../model/links.ts";
import type { ProjectDetails } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import { requireProject } from "../resolve/projects.ts";
import { findTask, type TaskArguments } from "../resolve/tasks.ts";
import type { QuireContext } from "../settings.ts";
import { noteDescriptions } from "../store/descriptions.ts";
import { knownCustomFields } from "../store/lookups.ts";
import { rememberTasks } from "../store/recent-tasks.ts";

/** For the label before a description and the note after it. */
const FRAME_LENGTH = 300;
const MIN_PART_LENGTH = 200;

/** How much of the description was shown, and a digest of all of it. */
const DescriptionCursor = Type.Tuple([Type.Integer({ minimum: 0 }), Type.String()]);

interface Subject {
  summary: string;
  description?: string;
  details: Details;
  /** Called when the last part of the description is shown. */
  onReadToEnd?: () => void;
}

/** Quoting makes a text longer, by how much depends on the text. */
function partThatFits(text: string, room: number): string {
  let part = head(text, room);
  for (let length = quote(part).length; length > room; length = quote(part).length) {
    part = head(part, Math.min(Math.floor((part.length * room) / length), part.length - 1));
  }
  return part;
}

function show(context: QuireContext, { summary, description = "", details, onReadToEnd }: Subject): Reply {
  const digest = fingerprint(description).slice(0, 6);
  const [offset, expected] = decodeCursor(context, DescriptionCursor) ?? [0, digest];
  if (expected !== digest)
    throw invalidInput("The description has changed since. Leave the cursor out to start again.");

  const opening = offset === 0 ? summary : oneLine(summary.split("\n")[0] ?? "", 200);
  const room = Math.max(TEXT_BUDGET - opening.length - FRAME_LENGTH, MIN_PART_LENGTH);
  const part = partThatFits(description.slice(offset), room);
  const left = description.length - offset - part.length;
  const leftOut = `The description goes on for ${plural(left, "character")}`;
  const more = left > 0 ? moreAt(leftOut, encodeCursor(context, [offset + part.length, digest])) : undefined;
  if (!more) onReadToEnd?.();
  const body = part && `Description${offset === 0 ? "" : ", continued"}: ${quote(part)}`;
  return completed(joinParts([opening, body, more?.note], "\n"), { ...details, ...more?.details });
}

function ofTask(context: QuireContext, task: Task): Subject {
  rememberTasks(context, [task]);
  const summary = taskDetails(task, context, knownCustomFields(context, task.slug));
  return {
    summary,
    description: task.description,
    details: { task: task.ref },
    onReadToEnd: () => noteDescriptions(context, [task]),
  };
}

function ofProject(context: QuireContext, project: ProjectDetails): Subject {
  const { description, slug } = project;
  return { summary: projectDetails(project, context), description, details: { project: slug } };
}

export async function showTask(args: TaskArguments, context: QuireContext): Promise<Reply> {
  return show(context, ofTask(context, await findTask(context, args)));
}

export async function showProject(args: { project?: string }, context: QuireContext): Promise<Reply> {
  const { oid } = await requireProject(context, args.project);
  return show(context, ofProject(context, await getProject(context, oid)));
}

export async function showLink({ url }: { url: string }, context: QuireContext): Promise<Reply> {
  const link = parseLink(url);
  if (!link) throw invalidInput("That is not a Quire link. One starts with https://quire.io/.");
  const { kind, resource } = await resolveLink(context, link.href);
  const ofKind = ({ summary, details, ...rest }: Subject): Reply =>
    show(context, { ...rest, summary: `Quire ${oneLine(kind)}: ${summary}`, details: { kind, ...details } });
  if (kind === "task") return ofKind(ofTask(context, toTask(resource, link.project)));
  if (kind === "project") return ofKind(ofProject(context, toProjectDetails(resource)));
  const description = typeof resource.description === "string" ? resource.description : undefined;
  return ofKind({ summary: quote(resource.name, 200), description, details: {} });
}
