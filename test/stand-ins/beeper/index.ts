import { type Answer, type Received, serve } from "../server.ts";
import { createChanges, type Effect } from "./changes.ts";
import { addSamples, createData, ME, type User } from "./data.ts";
import { chatFits, messageFits, pageOf, Refusal } from "./queries.ts";

export * from "./data.ts";

export const TOKEN = "beeper-stand-in-token-41c7e2";

export async function startBeeper() {
  const data = createData();
  addSamples(data);
  const world = Object.assign(data, {
    accounts: ["Signal", "Google Messages", "WhatsApp", "Telegram"].map((network) => {
      const accountID = network.toLowerCase().replaceAll(" ", "");
      return { accountID, network, user: ME, bridge: { id: accountID, type: accountID, provider: "cloud" } } as any;
    }),
    /** Every request that took effect. */
    changes: [] as Effect[],
    /** Each account's address book, by its id. */
    contacts: {} as Record<string, User[]>,
    /** Undefined for an app that is too old to say. */
    version: "4.3.89" as string | undefined,
    /** The status that a write gets with a read-only token. Both have been reported. */
    refuseWritesWith: undefined as 401 | 403 | undefined,
    /** What the network reports of a sent message. Not every one reports. */
    sendStatus: { status: "SUCCESS" } as Record<string, unknown> | undefined,
    /** Looks at a pending id that find nothing yet. */
    pendingLooks: 0,
    /** Unverified upstream: the size of a page of messages, and the order inside it. */
    pageSize: 20,
    oldestFirst: false,
    /** What older apps do: `hasMore` with no cursor. `stuck` hands out the same one for ever. */
    cursors: "good" as "good" | "missing" | "stuck",
    /** Reported: a full name finds no chat. */
    missesFullNames: false,
    /** Reported: an empty 200 in place of a 204. */
    emptyStatus: 204,
    canFocus: true,
    /** Reported: at a chat's start `hasMore` stays true, and then comes an empty page or the oldest one again. */
    chatStart: "plain" as "plain" | "empty" | "again",
    /** Reported: `unreadOnly` lets chats through whose count is 0. */
    listsReadChats: false,
    /** Whether the parts of a merged chat are in lists. */
    listsParts: true,
    /** Some networks leave no row for a deleted message. */
    deletesWithoutTrace: false,
    /** Assumed: a change is answered as if it were made, and is not. */
    ignoresChanges: false,
    /** A bridge refuses an edit afterwards, through the message's status. */
    refusesEdits: false,
    /** Assumed: a message takes its chat out of the archive. */
    sendUnarchives: false,
    /** What an upload is refused with, under HTTP 200. */
    uploadError: undefined as string | undefined,
  });
  const changes = createChanges(world);
  const listPaging = () => ({ ...world, chatStart: "plain" as const });

  const abridged = (chat: any, count = 20) => {
    const { items, total } = chat.participants;
    return { ...chat, participants: { items: items.slice(0, count), hasMore: total > count, total } };
  };
  const byTime = (time: (item: any) => string) => (a: any, b: any) => Date.parse(time(a)) - Date.parse(time(b));

  function sizeOf(query: URLSearchParams, usual: number, most: number) {
    const size = Number(query.get("limit") ?? usual);
    if (!(size >= 1 && size <= most)) throw new Refusal(400, `limit must be between 1 and ${most}`);
    return size;
  }

  function searchChats(query: URLSearchParams) {
    const isMissed = world.missesFullNames && query.get("query")?.includes(" ");
    const listed = data.chats.filter((chat) => world.listsParts || !chat.mergedIntoChatID);
    const fits = listed.filter((chat) => !isMissed && chatFits(chat, query, world.listsReadChats));
    const sorted = fits.toSorted(byTime((chat) => chat.lastActivity)).map((chat) => abridged(chat));
    return pageOf(sorted, query, sizeOf(query, 50, 200), listPaging());
  }

  function searchMessages(query: URLSearchParams) {
    const fits = data.chats.flatMap((chat) => data.messagesIn(chat.id).filter((m) => messageFits(m, chat, query)));
    const sorted = fits.toSorted((a, b) => byTime((m) => m.timestamp)(a, b) || a.sortKey - b.sortKey);
    const page = pageOf(sorted, query, Math.min(sizeOf(query, 20, 20), world.pageSize), listPaging());
    return {
      ...page,
      chats: Object.fromEntries(page.items.map(({ chatID }) => [chatID, abridged(data.chat(chatID))])),
    };
  }

  function searchEverything(query: string) {
    const chats = (filter: object) => searchChats(new URLSearchParams({ query, limit: "10", ...filter })).items;
    const messages = searchMessages(new URLSearchParams({ query }));
    return { results: { chats: chats({}), in_groups: chats({ scope: "participants", type: "group" }), messages } };
  }

  function searchContacts(accountID: string, query: string) {
    const fits = ({ fullName = "", phoneNumber }: User) =>
      phoneNumber?.includes(query) || fullName.toLowerCase().includes(query.toLowerCase());
    return { items: (world.contacts[accountID] ?? []).filter(fits) };
  }

  function info(): Answer {
    if (!world.version) throw new Refusal(404, "Not found");
    return { json: { app: { name: "Beeper", version: world.version } } };
  }

  function asset(url: string): Answer {
    const bytes = data.assets.get(url);
    if (!bytes) throw new Refusal(502, "Media has expired");
    return { headers: { "content-type": "application/octet-stream" }, stream: (response) => void response.end(bytes) };
  }

  function routeMessage({ method, query, json }: Received, chat: any, [id, part, key]: string[]): Answer {
    const message = changes.messageWithId(chat, id);
    switch (`${method} ${part ?? ""}`) {
      case "GET ":
        return { json: message };
      case "PUT ":
        return changes.edit(message, json);
      case "DELETE ":
        return changes.remove(message, query.get("forEveryone") !== "false");
      case "POST reactions":
        return changes.react(message, json);
      case "DELETE reactions":
        return changes.unreact(message, key);
      default:
        throw new Refusal(404, "Not found");
    }
  }

  function route(request: Received): Answer | Promise<Answer> {
    const { method, path, query, json } = request;
    const [resource, id, part, ...rest] = path.replace("/v1/", "").split("/").map(decodeURIComponent);
    const fixed = {
      "GET /v1/info": info,
      "GET /v1/accounts": () => ({ json: world.accounts }),
      "GET /v1/search": () => ({ json: searchEverything(query.get("query") ?? "") }),
      "GET /v1/chats/search": () => ({ json: searchChats(query) }),
      "GET /v1/messages/search": () => ({ json: searchMessages(query) }),
      "GET /v1/assets/serve": () => asset(query.get("url")!),
      "POST /v1/assets/upload": () => changes.upload(request),
      "POST /v1/chats/start": () => changes.start(json),
      "POST /v1/chats": () => changes.create(json),
      "POST /v1/focus": () => changes.focus(json),
    }[`${method} ${path}`];
    if (fixed) return fixed();
    if (resource === "accounts" && part === "contacts") return { json: searchContacts(id, query.get("query")!) };
    if (resource !== "chats") throw new Refusal(404, "Not found");

    const chat = changes.chatWithId(id);
    if (part === "messages" && rest.length > 0) return routeMessage(request, chat, rest);
    switch (`${method} ${part ?? ""}`) {
      case "GET ":
        return { json: abridged(chat, Number(query.get("maxParticipantCount") ?? 100)) };
      case "GET messages":
        return { json: pageOf(data.messagesIn(chat.id), query, world.pageSize, world) };
      case "POST messages":
        return changes.send(chat, json);
      case "PATCH ":
        return changes.update(chat, json);
      case "POST read":
        return changes.markRead(chat, json);
      case "POST unread":
        return changes.markUnread(chat, json);
      case "POST archive":
        return changes.archive(chat, json);
      case "POST reminders":
        return changes.remind(chat, json);
      case "DELETE reminders":
        return changes.unremind(chat);
      default:
        throw new Refusal(404, "Not found");
    }
  }

  const isWrite = ({ method }: Received) => method !== "GET";

  async function handle(request: Received): Promise<Answer> {
    try {
      const { authorization, "content-type": type } = request.headers;
      if (authorization !== `Bearer ${TOKEN}`) throw new Refusal(401, `Invalid token: ${authorization}`);
      if (isWrite(request) && world.refuseWritesWith) throw new Refusal(world.refuseWritesWith, "Missing scope");
      const needsJson = ["POST", "PUT", "PATCH"].includes(request.method) && !request.path.endsWith("/upload");
      if (needsJson && type !== "application/json") throw new Refusal(400, "Expected JSON");
      return await route(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { status: error.status, json: { message: error.message, code: "REFUSED" } };
    }
  }

  const server = await serve({ handle, isWrite });
  return Object.assign(world, { server, settings: { apiKey: TOKEN, baseUrl: server.url }, stop: server.stop });
}

export type BeeperWorld = Awaited<ReturnType<typeof startBeeper>>;
