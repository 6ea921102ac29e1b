export class Refusal extends Error {
  status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

export function timeParameter(text: string) {
  if (!/^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:\d\d)$/.test(text)) throw new Refusal(400, "Invalid ISO datetime");
  return Date.parse(text);
}

function oneOf(query: URLSearchParams, name: string, values: string[]) {
  const value = query.get(name);
  if (value !== null && !values.includes(value)) throw new Refusal(400, `Invalid ${name}`);
  return value;
}

/** Both bounds are exclusive. */
function isBetween(time: string, after: string | null, before: string | null) {
  return (
    (after === null || Date.parse(time) > timeParameter(after)) &&
    (before === null || Date.parse(time) < timeParameter(before))
  );
}

function hasWords(text: string, query: string | null) {
  if (query === "") throw new Refusal(400, "query must not be empty");
  return (query?.toLowerCase().split(/\s+/) ?? []).every((word) => text.toLowerCase().includes(word));
}

/** Lists come as repeated keys, so a value joined with commas matches nothing. */
function isListed(query: URLSearchParams, name: string, value: string) {
  return !query.has(name) || query.getAll(name).includes(value);
}

export function chatFits(chat: any, query: URLSearchParams, listsReadChats = false) {
  const byMembers = oneOf(query, "scope", ["titles", "participants"]) === "participants";
  const names = byMembers ? chat.participants.items.map(({ fullName }) => fullName) : [chat.title, chat.network];
  const inbox = (chat.isArchived && "archive") || (chat.isLowPriority ? "low-priority" : "primary");
  return (
    hasWords(names.join(" "), query.get("query")) &&
    [null, inbox].includes(oneOf(query, "inbox", ["primary", "low-priority", "archive"])) &&
    [null, "any", chat.type].includes(oneOf(query, "type", ["single", "group", "any"])) &&
    (query.get("unreadOnly") !== "true" || listsReadChats || chat.unreadCount > 0 || chat.isMarkedUnread) &&
    (query.get("includeMuted") !== "false" || !chat.isMuted) &&
    isListed(query, "accountIDs", chat.accountID) &&
    isBetween(chat.lastActivity, query.get("lastActivityAfter"), query.get("lastActivityBefore"))
  );
}

export function messageFits(message: any, chat: any, query: URLSearchParams) {
  const media = [
    ...(message.attachments ?? []).map(({ type }) => ({ img: "image", video: "video" })[type] ?? "file"),
    ...(message.links ?? []).map(() => "link"),
  ];
  const wanted = query.getAll("mediaTypes");
  return (
    !message.isDeleted &&
    hasWords(message.text ?? "", query.get("query")) &&
    isListed(query, "chatIDs", chat.id) &&
    isListed(query, "accountIDs", chat.accountID) &&
    [null, chat.type].includes(oneOf(query, "chatType", ["single", "group"])) &&
    [null, message.senderID, message.isSender ? "me" : "others"].includes(query.get("sender")) &&
    (query.get("excludeLowPriority") === "false" || !chat.isLowPriority) &&
    (query.get("includeMuted") !== "false" || !chat.isMuted) &&
    (wanted.length === 0 || media.some((type) => wanted.includes(type) || wanted.includes("any"))) &&
    isBetween(message.timestamp, query.get("dateAfter"), query.get("dateBefore"))
  );
}

const keyOf = (item: any) =>
  `${item.timestamp ?? item.lastActivity}|${(item.sortKey ?? item.localChatID).padStart(12, "0")}`;

/** One page of `items`, which come oldest first. A cursor names a place, so it outlives the item that was there. */
export function pageOf(
  items: any[],
  query: URLSearchParams,
  size: number,
  quirks: { oldestFirst: boolean; cursors: string; chatStart?: "plain" | "empty" | "again" },
) {
  const [cursor = null, round = "0"] = query.get("cursor")?.split(".") ?? [];
  const { chatStart = "plain" } = quirks;
  if (cursor !== null && !cursor.startsWith("c-")) throw new Refusal(400, "Invalid cursor");
  const place = cursor && quirks.cursors !== "stuck" && Buffer.from(cursor.slice(2), "base64url").toString();
  const end = place ? items.findLastIndex((item) => keyOf(item) < place) + 1 : items.length;
  const page = end === 0 && chatStart === "again" ? items.slice(0, size) : items.slice(Math.max(end - size, 0), end);
  const suffix = chatStart === "again" ? `.${Number(round) + 1}` : "";
  const cursorAt = (item: any) =>
    item && quirks.cursors !== "missing" ? `c-${Buffer.from(keyOf(item)).toString("base64url")}${suffix}` : null;
  return {
    items: quirks.oldestFirst ? page : page.toReversed(),
    hasMore: end > size || chatStart !== "plain",
    oldestCursor: cursorAt(page[0]),
    newestCursor: cursorAt(page.at(-1)),
  };
}
