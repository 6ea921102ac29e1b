import { type Answer, type Received, serve } from "../server.ts";
import { addSamples, createData, ME } from "./data.ts";
import { chatFits, messageFits, pageOf, Refusal, timeParameter } from "./queries.ts";

export * from "./data.ts";

export const TOKEN = "beeper-stand-in-token-41c7e2";

const escapeHtml = (text: string) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll('"', "&quot;");

/** Markdown becomes HTML, but a JSON string is taken for HTML as it is. */
function render(text: string): string {
  if (/^"[^"]*"$/.test(text)) return JSON.parse(text);
  const html = escapeHtml(text.replaceAll('\\"', '"')).replaceAll(/\*\*(.+?)\*\*/g, "<strong>$1</strong>");
  return `<p>${html.replaceAll("\n", "<br>")}</p>`;
}

export async function startBeeper() {
  const data = createData();
  addSamples(data);
  const world = Object.assign(data, {
    accounts: ["Signal", "Google Messages", "WhatsApp", "Telegram"].map((network) => {
      const accountID = network.toLowerCase().replaceAll(" ", "");
      return { accountID, network, user: ME, bridge: { id: accountID, type: accountID, provider: "cloud" } };
    }),
    /** Every request that took effect. */
    changes: [] as { kind: "send" | "archive" | "remind" | "unremind" | "focus"; chatID?: string; body: any }[],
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
  });
  const pending = new Map<string, any>();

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
    const fits = data.chats.filter((chat) => !isMissed && chatFits(chat, query));
    const sorted = fits.toSorted(byTime((chat) => chat.lastActivity)).map((chat) => abridged(chat));
    return pageOf(sorted, query, sizeOf(query, 50, 200), world);
  }

  function searchMessages(query: URLSearchParams) {
    const fits = data.chats.flatMap((chat) => data.messagesIn(chat.id).filter((m) => messageFits(m, chat, query)));
    const sorted = fits.toSorted((a, b) => byTime((m) => m.timestamp)(a, b) || a.sortKey - b.sortKey);
    const page = pageOf(sorted, query, Math.min(sizeOf(query, 20, 20), world.pageSize), world);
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

  function send(chat: any, body: any): Answer {
    if (chat.isReadOnly) throw new Refusal(403, "This chat is read-only");
    const sendStatus = world.sendStatus && { ...world.sendStatus, timestamp: new Date(data.now()).toISOString() };
    const fields = { from: ME, text: render(body.text ?? ""), linkedMessageID: body.replyToMessageID, sendStatus };
    const pendingMessageID = `~pending-${pending.size + 1}`;
    pending.set(pendingMessageID, data.addMessage(chat.id, fields));
    world.changes.push({ kind: "send", chatID: chat.id, body });
    return { json: { chatID: chat.id, pendingMessageID } };
  }

  function retrieve(chat: any, id: string): Answer {
    const isEarly = pending.has(id) && world.pendingLooks-- > 0;
    const message = pending.get(id) ?? data.messagesIn(chat.id).findLast((each) => each.id === id);
    if (!message || isEarly) throw new Refusal(404, "Message not found");
    return { json: message };
  }

  function change(kind: (typeof world.changes)[number]["kind"], chat: any, body: any, fields: object): Answer {
    Object.assign(chat, fields);
    world.changes.push({ kind, chatID: chat.id, body });
    return { status: world.emptyStatus, text: "" };
  }

  function focus(body: any): Answer {
    if (!world.canFocus) return { json: { success: false } };
    const chat = body.chatID ? chatWithId(body.chatID) : {};
    change("focus", chat, body, body.draftText ? { draft: { text: body.draftText } } : {});
    return { json: { success: true } };
  }

  function chatWithId(id: string) {
    const chat = data.chat(id);
    if (!chat) throw new Refusal(404, "Chat not found");
    return chat;
  }

  function route({ method, path, query, json }: Received): Answer {
    const [resource, id, part, messageID] = path.replace("/v1/", "").split("/").map(decodeURIComponent);
    const fixed = {
      "GET /v1/accounts": () => ({ json: world.accounts }),
      "GET /v1/search": () => ({ json: searchEverything(query.get("query") ?? "") }),
      "GET /v1/chats/search": () => ({ json: searchChats(query) }),
      "GET /v1/messages/search": () => ({ json: searchMessages(query) }),
      "POST /v1/focus": () => focus(json),
    }[`${method} ${path}`];
    if (fixed) return fixed();
    if (resource !== "chats") throw new Refusal(404, "Not found");

    const chat = chatWithId(id);
    switch (`${method} ${part ?? ""}`) {
      case "GET ":
        return { json: abridged(chat, Number(query.get("maxParticipantCount") ?? 100)) };
      case "GET messages":
        return messageID
          ? retrieve(chat, messageID)
          : { json: pageOf(data.messagesIn(chat.id), query, world.pageSize, world) };
      case "POST messages":
        return send(chat, json);
      case "POST archive":
        return change("archive", chat, json, { isArchived: json.archived ?? true });
      case "POST reminders":
        timeParameter(json.reminder?.remindAt ?? "");
        return change("remind", chat, json, { reminder: json.reminder });
      case "DELETE reminders":
        return change("unremind", chat, json, { reminder: null });
      default:
        throw new Refusal(404, "Not found");
    }
  }

  const isWrite = ({ method }: Received) => method !== "GET";

  function handle(request: Received): Answer {
    try {
      const { authorization, "content-type": type } = request.headers;
      if (authorization !== `Bearer ${TOKEN}`) throw new Refusal(401, `Invalid token: ${authorization}`);
      if (isWrite(request) && world.refuseWritesWith) throw new Refusal(world.refuseWritesWith, "Missing scope");
      if (request.method === "POST" && type !== "application/json") throw new Refusal(400, "Expected JSON");
      return route(request);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      return { status: error.status, json: { message: error.message, code: "REFUSED" } };
    }
  }

  const server = await serve({ handle, isWrite });
  return Object.assign(world, { server, settings: { apiKey: TOKEN, baseUrl: server.url }, stop: server.stop });
}

export type BeeperWorld = Awaited<ReturnType<typeof startBeeper>>;
