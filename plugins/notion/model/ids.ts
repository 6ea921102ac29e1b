import { fold, invalidInput, quote } from "../../core/index.ts";

const HEX = "([0-9a-f]{8})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{4})-?([0-9a-f]{12})";
const WHOLE = new RegExp(`^${HEX}$`);
const ENDING = new RegExp(`(?:^|[^0-9a-f])${HEX}/?$`);

/** Which id to take from a link that holds several. */
export type IdKind = "page" | "block" | "database" | "discussion";

function dashed(pattern: RegExp, text: string | null): string | undefined {
  return pattern
    .exec(text ?? "")
    ?.slice(1)
    .join("-");
}

/** The dashed id in an id or a pasted link. A link's `?v=` names a view, which `parseViewId` takes. */
export function parseId(typed: string, kind: IdKind = "page"): string | undefined {
  const text = fold(typed).replace(/^<(.*)>$/, "$1");
  if (!text.includes("/")) return dashed(ENDING, text);
  const url = URL.parse(text.includes("://") ? text : `https://${text}`);
  if (!url) return undefined;
  if (kind === "discussion") return dashed(WHOLE, url.searchParams.get("d"));
  const block = kind === "block" ? dashed(ENDING, url.hash) : undefined;
  const peeked = kind === "database" ? undefined : dashed(WHOLE, url.searchParams.get("p"));
  return block ?? peeked ?? dashed(ENDING, url.pathname);
}

export function parseViewId(typed: string): string | undefined {
  return dashed(WHOLE, /[?&]v=([^&#>\s]+)/.exec(fold(typed))?.[1] ?? null);
}

export function readId(typed: string, argument: string, kind: IdKind = "page"): string {
  const id = parseId(typed, kind);
  if (id) return id;
  throw invalidInput(`${argument} ${quote(typed, 60)} is not a Notion id or link. notion_search finds ids.`);
}

/** Notion sends this address on to the page, wherever it lies. */
export function linkTo(id: string): string {
  return `https://www.notion.so/${id.replaceAll("-", "")}`;
}

/** The name in `$ref:name`. */
export function referenceIn(typed: string): string | undefined {
  return /^\$ref:(.*)/is.exec(typed.trim())?.[1]?.trim();
}

export function linkToView(databaseBlockId: string, viewId: string): string {
  return `${linkTo(databaseBlockId)}?v=${viewId.replaceAll("-", "")}`;
}
