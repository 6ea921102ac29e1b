import {
  type Attempt,
  completed,
  fold,
  oneLine,
  type Plan,
  quote,
  type Reply,
  type WriteContext,
} from "../../core/index.ts";
import { createTag } from "../client/extras.ts";
import { projectName } from "../format/prompts.ts";
import type { TagAction } from "../model/actions.ts";
import { requireProject } from "../resolve/projects.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { tags } from "../store/lookups.ts";

/** Quire matches a tag's name in any case. */
async function existingTag(context: QuireContext, { project, tag }: TagAction): Promise<string | undefined> {
  return (await tags(context, project).fresh()).find((name) => fold(name) === fold(tag));
}

export async function planTag(
  args: { project?: string; name: string },
  context: QuireContext,
): Promise<Plan<TagAction> | Reply> {
  const { oid, slug, name } = await requireProject(context, args.project);
  const action = { project: { oid, slug, name }, tag: args.name.trim() };
  const existing = await existingTag(context, action);
  if (existing) return completed(`Nothing to create: ${oneLine(name)} has the tag ${quote(existing)}.`);
  const lines = [`Project: ${projectName(action.project)}`, { label: "Tag", text: action.tag }];
  return { prompt: { title: "Create a Quire tag", lines }, target: oid, request: action.tag, action };
}

function report({ project }: TagAction, tag: string): Reply {
  return completed(`Created the tag ${quote(tag)} in ${oneLine(project.name)}.`);
}

export async function performTag(action: TagAction, context: WriteContext<Settings>): Promise<Reply> {
  return report(action, await createTag(context, action.project, action.tag));
}

export async function settleTag({ action }: Attempt<TagAction>, context: QuireContext): Promise<Reply | undefined> {
  const tag = await existingTag(context, action);
  return tag === undefined ? undefined : report(action, tag);
}
