import { Type } from "@sinclair/typebox";
import {
  decodeCursor,
  type Details,
  encodeCursor,
  listReply,
  moreAt,
  type PageArguments,
  type Reply,
} from "../../core/index.ts";
import type { Paging, Slice } from "../client/backend.ts";
import type { NotionContext } from "../settings.ts";

export const DEFAULT_LIMIT = 25;

const CAPPED = "Notion lists no more than 10,000 rows, and this list has more. Narrow it with where to see the rest.";

/** Notion's cursor for a slice, and how many of its items earlier replies have shown. */
const SliceCursor = Type.Object({ start: Type.Optional(Type.String()), skip: Type.Integer({ minimum: 0 }) });

interface ListView<Item> {
  heading(count: number): string;
  line(item: Item): string;
  item(item: Item): Details;
}

/** One page of a list that Notion pages through. */
export async function pagedReply<Item>(
  context: NotionContext,
  { limit = DEFAULT_LIMIT, format }: PageArguments,
  load: (paging: Paging) => Promise<Slice<Item>>,
  view: ListView<Item>,
): Promise<Reply> {
  const { start, skip } = decodeCursor(context, SliceCursor) ?? { start: undefined, skip: 0 };
  const { items, next, isCapped } = await load({ limit: skip + limit, start });
  const rows = items.slice(skip);
  return listReply({
    ...view,
    format,
    rows,
    heading: view.heading(rows.length),
    after(shown) {
      if (shown === rows.length && !next) return isCapped ? { note: CAPPED, details: { partial: true } } : {};
      const position = shown < rows.length ? { start, skip: skip + shown } : { start: next, skip: 0 };
      return moreAt("There are more", encodeCursor(context, position));
    },
  });
}
