import { DAY, unless } from "../../core/index.ts";
import type { Flag } from "../client/cli.ts";
import { listMine, searchTasks } from "../client/commands.ts";
import { INBOX, type Task } from "../model.ts";
import type { QuireContext } from "../settings.ts";
import { type Search, wasCut } from "./scopes.ts";

const PROOF = "search-without-text";

/**
 * `mine` has no status filter, so finished tasks can crowd open ones out of its limit. A search has one, but that it
 * works without text is unconfirmed: it is tried once `mine` was cut, and trusted once it has found something.
 */
export function myTasks(context: QuireContext, status: string | undefined): Search {
  return async (flags, { oid, slug }) => {
    if (oid === INBOX.oid) {
      const limit = flags.filter(([name]) => name === "limit");
      return listMine(context, [["inbox", true], ...limit], slug);
    }
    if (status === undefined) return listMine(context, flags, slug);
    const filters: Flag[] = [...flags, ["mine", true], ["status", status]];
    const search = (): Promise<Task[]> => searchTasks(context, "", filters, slug);
    if (context.cache.get(PROOF)) return search();

    const unfiltered = await listMine(context, flags, slug);
    const filtered = wasCut(unfiltered) ? await search().catch(unless("rejected")) : undefined;
    if (!filtered?.length) return unfiltered;
    context.cache.set(PROOF, true, DAY);
    return filtered;
  };
}
