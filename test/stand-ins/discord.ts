import { shownByDiscord } from "./chat/markup.ts";
import { approvalIdIn, BUTTONS, fileOf, keyOf, type Network, type Person, type Place } from "./chat/network.ts";
import { type ApiCall, serveWithSocket } from "./chat/socket-server.ts";

const BOT = { id: "900000000000000001", username: "errands", discriminator: "0", bot: true };
const GUILD = { id: "800000000000000001", name: "Family", roles: [] };
const IDS = { owner: "100000000000000001", guest: "100000000000000002" };
const CHATS = { owner: "200000000000000001", guest: "200000000000000002", group: "200000000000000003" };
const OP = { dispatch: 0, heartbeat: 1, identify: 2, hello: 10, heartbeatAck: 11 };
const INTERACTION = { command: 2, button: 3 };

const userOf = (person: Person) => ({ id: IDS[person], username: person, discriminator: "0" });
const chatOf = (place: Place) =>
  place === "group"
    ? { id: CHATS.group, type: 0, name: "family", guild_id: GUILD.id }
    : { id: CHATS[place], type: 1, recipients: [userOf(place)] };
/** A message, and the components in it at any depth. */
const partsOf = (part: any): any[] => [part, ...(part.components ?? []).flatMap(partsOf)];

/** As much of the REST API and the Gateway as OpenClaw's Discord channel uses. */
export async function startDiscord(): Promise<Network> {
  const posts: Network["posts"] = [];
  const commands: any[] = [];
  let [serial, sequence, connections] = [0, 0, 0];
  const snowflake = () => String((BigInt(Date.now() - Date.UTC(2015, 0)) << 22n) + BigInt(++serial));
  const messageIn = (place: Place, id: string) => ({
    id,
    type: 0,
    channel_id: CHATS[place],
    timestamp: new Date().toISOString(),
    attachments: [],
    embeds: [],
    mentions: [],
    mention_roles: [],
  });

  async function post(to: Place, fields: any, editedId?: string) {
    const sent = fields.payload_json ? JSON.parse(fields.payload_json) : fields;
    const uploads = Object.values(fields).filter((value) => value instanceof Blob);
    const files = await Promise.all(uploads.map(async (blob) => fileOf(Buffer.from(await blob.bytes()))));
    const parts = partsOf(sent);
    const text = parts.flatMap(({ content }) => (content ? shownByDiscord(content) : [])).join("\n");
    const approvalId = parts.some(({ custom_id }) => custom_id) ? approvalIdIn(text) : undefined;
    const id = editedId ?? snowflake();
    posts.push({ id, to, text, sent, isEdit: editedId !== undefined, approvalId, files });
    return { ...messageIn(to, id), author: BOT, content: sent.content ?? "" };
  }

  function register(method: string, fields: any) {
    if (method === "GET") return commands;
    const added = [fields].flat().map((command) => ({ ...command, id: snowflake(), application_id: BOT.id }));
    commands.push(...added);
    return Array.isArray(fields) ? added : added[0];
  }

  function handle({ method, path, fields }: ApiCall): unknown {
    const route = path.replace("/api/v10/", "");
    const [kind, id, part, more] = route.split("/");
    if (route === "gateway/bot") {
      const session_start_limit = { total: 1000, remaining: 1000, reset_after: 0, max_concurrency: 1 };
      return { url: server.socketUrl, shards: 1, session_start_limit };
    }
    if (route === "users/@me") return BOT;
    if (route === "users/@me/guilds") return [GUILD];
    if (route === "users/@me/channels") return chatOf(keyOf(IDS, fields.recipient_id)!);
    if (route.endsWith("applications/@me")) return { id: BOT.id, flags: 1 << 19 };
    if (kind === "applications") return register(method, fields);
    if (kind === "guilds") return part === "channels" ? [chatOf("group")] : GUILD;
    // An interaction's token starts with the place where it is answered.
    const answered = part?.split("-")[0] as Place;
    if (kind === "interactions")
      return fields.data?.content || fields.data?.components ? post(answered, fields.data) : {};
    if (kind === "webhooks") return method === "POST" || method === "PATCH" ? post(answered, fields) : {};
    const place = keyOf(CHATS, id);
    if (kind !== "channels" || !place) return undefined;
    if (!part) return chatOf(place);
    if (part === "messages" && (method === "POST" || method === "PATCH")) return post(place, fields, more);
    return part === "messages" && !more ? [] : {};
  }

  const dispatch = (t: string, d: object) => server.push({ op: OP.dispatch, t, s: ++sequence, d });
  const server = await serveWithSocket(handle, (socket) => {
    socket.send(JSON.stringify({ op: OP.hello, d: { heartbeat_interval: 45_000 } }));
    socket.on("message", (data: Buffer) => {
      const { op } = JSON.parse(data.toString());
      if (op === OP.heartbeat) socket.send(JSON.stringify({ op: OP.heartbeatAck }));
      if (op !== OP.identify) return;
      const session = { session_id: snowflake(), resume_gateway_url: server.socketUrl };
      dispatch("READY", { v: 10, user: BOT, guilds: [], application: { id: BOT.id }, ...session });
      connections += 1;
    });
  });

  const inGuild = (from: Person) => ({ guild_id: GUILD.id, member: { user: userOf(from), roles: [] } });
  const interact = (from: Person, place: Place, interaction: object) =>
    dispatch("INTERACTION_CREATE", {
      id: snowflake(),
      application_id: BOT.id,
      token: `${place}-${serial}`,
      channel_id: CHATS[place],
      channel: chatOf(place),
      ...(place === "group" ? inGuild(from) : { user: userOf(from) }),
      ...interaction,
    });

  return {
    ids: IDS,
    settings: {
      token: `${btoa(BOT.id)}.stand.in`,
      groupPolicy: "open",
      guilds: { [GUILD.id]: { requireMention: true } },
      streaming: { mode: "off" },
      voice: { enabled: false },
    },
    env: { DISCORD_API_URL: `${server.url}/api/v10` },
    posts,
    connections: () => connections,
    say(from, words, { inGroup = false } = {}) {
      const place = inGroup ? "group" : from;
      // The app turns a command that the bot has registered into an interaction.
      const [, name, value] = /^\/(\S+) ?(.*)/.exec(words) ?? [];
      const command = commands.find((each) => each.name === name);
      if (command) {
        const options = value ? [{ name: command.options[0].name, type: 3, value }] : [];
        return interact(from, place, { type: INTERACTION.command, data: { id: command.id, type: 1, name, options } });
      }
      const content = inGroup
        ? { ...inGuild(from), content: `<@${BOT.id}> ${words}`, mentions: [BOT] }
        : { content: words };
      dispatch("MESSAGE_CREATE", { ...messageIn(place, snowflake()), author: userOf(from), ...content });
    },
    answer(from, { id, to, sent }, decision) {
      const { custom_id } = partsOf(sent).find(({ label }) => BUTTONS[decision].test(label ?? ""));
      const message = { ...messageIn(to, id), ...sent, author: BOT };
      interact(from, to, { type: INTERACTION.button, message, data: { custom_id, component_type: 2 } });
    },
    stop: server.stop,
  };
}
