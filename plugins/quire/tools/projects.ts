import { Type } from "@sinclair/typebox";
import {
  completed,
  type Details,
  invalidInput,
  joinParts,
  oneLine,
  plural,
  quote,
  type Reply,
  type Tool,
  toolsFor,
} from "../../core/index.ts";
import { toProjectDetails, toTask } from "../client/answers.ts";
import { getProject, resolveLink } from "../client/commands.ts";
import { describeText, personLine, projectLine, projectReply, taskReply } from "../format.ts";
import type { Project } from "../model.ts";
import { showPage } from "../reads/paging.ts";
import { type Link, parseLink } from "../resolve/links.ts";
import { findOrganization, requireProject } from "../resolve/names.ts";
import type { QuireContext, Settings } from "../settings.ts";
import { account, type Lookup, members, projects, statuses, tags } from "../store.ts";
import { project, rest, words } from "./parameters.ts";

const { readTool } = toolsFor<Settings>();

interface ProjectList<Row> {
  name: string;
  description: string;
  heading: string;
  source: (context: QuireContext, project: Project) => Lookup<Row[]>;
  line: (row: Row) => string;
  item: (row: Row) => Details;
}

/** Asked for outright, a list is read afresh, which also renews what names are resolved against. */
function projectList<Row>({ name, description, heading, source, line, item }: ProjectList<Row>): Tool<Settings> {
  return readTool({
    name,
    description,
    parameters: Type.Object({ project, ...rest }),
    untrusted: true,
    async run(args, context) {
      const chosen = await requireProject(context, args.project);
      const rows = await source(context, chosen).fresh();
      return showPage(
        context,
        { heading: `${heading} of ${oneLine(chosen.name)}: ${rows.length}.`, rows, line, item },
        args,
      );
    },
  });
}

async function showLink(context: QuireContext, link: Link): Promise<Reply> {
  const { kind, resource } = await resolveLink(context, link.href);
  const ofKind = ({ text, details }: Reply): Reply =>
    completed(`Quire ${oneLine(kind)}: ${text}`, { kind, ...details });
  if (kind === "task") return ofKind(taskReply(toTask(resource, link.project), context));
  if (kind === "project") return ofKind(projectReply(toProjectDetails(resource), context));
  const description = typeof resource.description === "string" ? resource.description : undefined;
  return ofKind(completed(joinParts([quote(resource.name, 200), describeText(description)], "\n")));
}

export const projectTools = [
  readTool({
    name: "quire_whoami",
    description: "Show who is logged in to Quire, and their organizations.",
    parameters: Type.Object({}),
    untrusted: true,
    async run(_args, context) {
      const { user, organizations } = await account(context).fresh();
      const names = organizations.map(({ slug, name }) => `${slug} ${quote(name, 80)}`);
      return completed(`Logged in as ${personLine(user)}\nOrganizations: ${names.join(", ") || "none"}`);
    },
  }),

  readTool({
    name: "quire_list_projects",
    description: "List the person's Quire projects, with their slugs.",
    parameters: Type.Object({ org: words("Only this organization's"), ...rest }),
    untrusted: true,
    async run(args, context) {
      const owner = args.org === undefined ? undefined : await findOrganization(context, args.org);
      const all = await projects(context).fresh();
      const rows = all.filter(({ organization }) => !owner || organization?.oid === owner.oid);
      const heading = `${plural(rows.length, "project")}${owner ? ` in ${oneLine(owner.name)}` : ""}, not counting archived ones.`;
      const item = ({ slug, name, organization, openTasks }: Project): Details => {
        return { project: slug, name, org: organization?.slug, open_tasks: openTasks };
      };
      return showPage(context, { heading, rows, line: projectLine, item }, args);
    },
  }),

  readTool({
    name: "quire_get_project",
    description: "Show one Quire project: description, dates, plan and custom fields.",
    parameters: Type.Object({ project }),
    untrusted: true,
    async run(args, context) {
      const { oid } = await requireProject(context, args.project);
      return projectReply(await getProject(context, oid), context);
    },
  }),

  projectList({
    name: "quire_list_statuses",
    description: "List the statuses that a Quire project's tasks can have.",
    heading: "Statuses",
    source: statuses,
    line: ({ value, name }) => `${value} ${quote(name, 80)}`,
    item: ({ value, name }) => ({ value, name }),
  }),

  projectList({
    name: "quire_list_tags",
    description: "List a Quire project's tags.",
    heading: "Tags",
    source: tags,
    line: (name) => quote(name, 200),
    item: (name) => ({ name }),
  }),

  projectList({
    name: "quire_list_members",
    description: "List the people on a Quire project.",
    heading: "Members",
    source: members,
    line: personLine,
    item: ({ name, id, email }) => ({ name, id, email }),
  }),

  readTool({
    name: "quire_resolve_url",
    description: "Show what a pasted Quire link points to: a task, project, document, chat, organization or user.",
    parameters: Type.Object({ url: Type.String({ maxLength: 2000 }) }),
    untrusted: true,
    run({ url }, context) {
      const link = parseLink(url);
      if (!link) throw invalidInput("That is not a Quire link. One starts with https://quire.io/.");
      return showLink(context, link);
    },
  }),
];
