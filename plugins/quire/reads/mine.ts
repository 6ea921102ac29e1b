import { DAY, unless } from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { listInbox, listMine, searchTasks } from "../client/reads.ts";
import { INBOX } from "../model/project.ts";
import type { Task } from "../model/task.ts";
import type { QuireContext } from "../settings.ts";
import { type Search, wasCut } from "./gather.ts";
import { scopeFlags } from "./scopes.ts";

const SEARCH_WORKS = "search-without-text";

/** CLI 0.1.7 may not find the Inbox as a project, and then has no way past its finished tasks. */
async function inboxTasks(context: QuireContext, status: string | undefined, limit: number): Promise<Task[]> {
  const unfiltered = await listInbox(context, limit);
  if (status === undefined || !wasCut(unfiltered)) return unfiltered;
  const flags: Flag[] = [
    ["project", INBOX.oid],
    ["limit", limit],
    ["status", status],
  ];
  const filtered = await searchTasks(context, "", flags, INBOX.slug).catch(unless("not_found", "rejected"));
  return filtered?.length ? filtered : unfiltered;
}

/**
 * `mine` has no status filter, so finished tasks can crowd open ones out of its limit. A search has one, but that it
 * works without text is unconfirmed: it is tried once `mine` was cut, and trusted once it has found something.
 */
export function myTasks(context: QuireContext, status: string | undefined): Search {
  return async (scope, limit) => {
    if (scope.oid === INBOX.oid) return inboxTasks(context, status, limit);
    const flags = scopeFlags(scope, limit);
    if (status === undefined) return listMine(context, flags, scope.slug);
    const filters: Flag[] = [...flags, ["mine", true], ["status", status]];
    const search = (): Promise<Task[]> => searchTasks(context, "", filters, scope.slug);
    if (context.cache.get(SEARCH_WORKS)) return search();

    const unfiltered = await listMine(context, flags, scope.slug);
    const filtered = wasCut(unfiltered) ? await search().catch(unless("rejected")) : undefined;
    if (!filtered?.length) return unfiltered;
    context.cache.set(SEARCH_WORKS, true, DAY);
    return filtered;
  };
}
