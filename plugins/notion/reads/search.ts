import type { PageArguments, Reply } from "../../core/index.ts";
import { connect } from "../client/connect.ts";
import { hitLine } from "../format.ts";
import type { NotionContext } from "../settings.ts";
import { pagedReply } from "./paging.ts";

export function search(
  { query = "", ...paging }: PageArguments & { query?: string },
  context: NotionContext,
): Promise<Reply> {
  const { name, read } = connect(context);
  const nothing = name === "api" ? "Search reads only titles, and only of what is shared with the integration." : "";
  return pagedReply(context, paging, (slice) => read.search(query, slice), {
    heading: (count) => (count > 0 ? "Found in Notion:" : `Nothing was found. ${nothing}`.trim()),
    line: hitLine,
    item: ({ id, type, title, isTrashed }) => ({ id, type, title, in_trash: isTrashed || undefined }),
  });
}
