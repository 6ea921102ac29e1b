import { completed, type Details, oneLine, type PageArguments, plural, quote, type Reply } from "../../core/index.ts";
import { personLine, projectLine } from "../format/projects.ts";
import type { Project } from "../model/project.ts";
import { findOrganization, requireProject } from "../resolve/projects.ts";
import type { QuireContext } from "../settings.ts";
import { account, type Lookup, members, projects, statuses, tags } from "../store/lookups.ts";
import { showPage, type WholeList } from "./paging.ts";

type ProjectListHandler = (args: PageArguments & { project?: string }, context: QuireContext) => Promise<Reply>;

export async function showAccount(_args: unknown, context: QuireContext): Promise<Reply> {
  const { user, organizations } = await account(context).fresh();
  const names = organizations.map(({ slug, name }) => `${slug} ${quote(name, 80)}`);
  return completed(`Logged in as ${personLine(user)}\nOrganizations: ${names.join(", ") || "none"}`);
}

function projectItem({ slug, name, organization, openTasks }: Project): Details {
  return { project: slug, name, org: organization?.slug, open_tasks: openTasks };
}

export async function showProjects(args: PageArguments & { org?: string }, context: QuireContext): Promise<Reply> {
  const owner = args.org === undefined ? undefined : await findOrganization(context, args.org);
  const all = await projects(context).fresh();
  const rows = all.filter(({ organization }) => !owner || organization?.oid === owner.oid);
  const heading = `${plural(rows.length, "project")}${owner ? ` in ${oneLine(owner.name)}` : ""}, not counting archived ones.`;
  return showPage(context, { heading, rows, line: projectLine, item: projectItem }, args);
}

/** Asked for outright, a list is read afresh, which also renews what names are resolved against. */
function projectList<Row>(
  title: string,
  source: (context: QuireContext, project: Project) => Lookup<Row[]>,
  view: Pick<WholeList<Row>, "line" | "item">,
): ProjectListHandler {
  return async (args, context) => {
    const project = await requireProject(context, args.project);
    const rows = await source(context, project).fresh();
    return showPage(context, { ...view, heading: `${title} of ${oneLine(project.name)}: ${rows.length}.`, rows }, args);
  };
}

export const showStatuses = projectList("Statuses", statuses, {
  line: ({ value, name }) => `${value} ${quote(name, 80)}`,
  item: ({ value, name }) => ({ value, name }),
});

export const showTags = projectList("Tags", tags, { line: (name) => quote(name, 200), item: (name) => ({ name }) });

export const showMembers = projectList("Members", members, {
  line: personLine,
  item: ({ name, id, email }) => ({ name, id, email }),
});
