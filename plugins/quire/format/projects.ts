import { type Calendar, joinParts, listSome, oneLine, plural, quote } from "../../core/index.ts";
import type { CustomField, Person, Project, ProjectDetails } from "../model/project.ts";
import { bulleted } from "./tasks.ts";
import { labelled, showDate } from "./values.ts";

export function projectLine({ slug, name, organization, openTasks }: Project): string {
  const size = openTasks !== undefined && plural(openTasks, "open task");
  return joinParts([`${slug} ${quote(name, 150)}`, organization && oneLine(organization.name), size]);
}

function fieldLine({ name, type, isMultiple, options }: CustomField): string {
  const choices = options.map((option) => quote(option, 30));
  return joinParts([`${quote(name, 60)} (${oneLine(type)})`, isMultiple && "several values", listSome(choices, 8)]);
}

/** All but its description. */
export function projectDetails(project: ProjectDetails, calendar: Calendar): string {
  const { url, allTasks, isArchived, start, due, plan, fields } = project;
  const lines = [
    joinParts([projectLine(project), allTasks !== undefined && `${allTasks} in all`, isArchived && "archived"]),
    url && oneLine(url, 300),
    labelled("Start", start && showDate(start, calendar)),
    labelled("Due", due && showDate(due, calendar)),
    labelled("Plan", plan && oneLine(plan)),
    bulleted("Custom fields", fields.map(fieldLine), 5000),
  ];
  return joinParts(lines, "\n");
}

export function personLine({ name, id, email }: Person): string {
  return joinParts([quote(name, 80), `@${oneLine(id)}`, email && oneLine(email)]);
}
