import { tidy } from "../../core/index.ts";

const QUIRE_LINK = /^<?(?:https?:\/\/)?((?:[\w-]+\.)*quire\.io\/[^\s>]*)>?$/i;
const PLACE = /^\/(?:w|c\/([^/]+))(?:\/([^/]+)(?:\/(\d{1,9}))?)?(?:\/|$)/;

/** What an address at quire.io names. */
export interface Link {
  href: string;
  organization?: string;
  project?: string;
  task?: number;
}

/** The CLI reads a project's link as a slug, and a link to any other site as one to Quire, so links are read here. */
export function parseLink(typed: string): Link | undefined {
  const address = QUIRE_LINK.exec(tidy(typed))?.[1];
  const url = address && URL.parse(`https://${address}`);
  if (!url) return undefined;
  const [, organization, project, task] = PLACE.exec(url.pathname) ?? [];
  const isTask = task !== undefined && !url.searchParams.has("chat") && !url.searchParams.has("doc");
  return { href: url.href, organization, project, task: isTask ? Number(task) : undefined };
}

export function isOid(text: string): boolean {
  return /^[\w.~-]{24}$/.test(text);
}

/** Whether the text can go into one of the CLI's request paths as it is. */
export function isSlug(text: string): boolean {
  return /^[\w~-][\w.~-]*$/.test(text);
}
