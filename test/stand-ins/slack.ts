import { randomUUID } from "node:crypto";
import { shownBySlack } from "./chat/markup.ts";
import { approvalIdIn, BUTTONS, fileOf, keyOf, type Network, type Place, type Post } from "./chat/network.ts";
import { type ApiCall, serveWithSocket } from "./chat/socket-server.ts";

const [APP, TEAM, BOT] = ["A0ERRANDS1", "T0FAMILY01", "U0ERRANDS1"];
const IDS = { owner: "U0OWNER001", guest: "U0GUEST001" };
const CHATS = { owner: "D0OWNER001", guest: "D0GUEST001", group: "C0FAMILY01" };

const placeOf = (id: string): Place => keyOf(CHATS, id) ?? keyOf(IDS, id)!;
const buttonsIn = (blocks: any[] = []) =>
  blocks.flatMap(({ type, elements, block_id }) =>
    type === "actions" ? elements.map((button) => ({ ...button, block_id })) : [],
  );

function shownOf(block: any): string {
  if (block.type === "mrkdwn") return shownBySlack(block.text);
  if (typeof block.text === "string") return block.text;
  return [block.text ?? block.elements ?? []].flat().map(shownOf).join("\n");
}

/** As much of the Web API and Socket Mode as OpenClaw's Slack channel uses. */
export async function startSlack(): Promise<Network> {
  const posts: Post[] = [];
  const uploads: Buffer[] = [];
  let [serial, connections] = [0, 0];
  const stamp = () => `${Math.floor(Date.now() / 1000)}.${String(++serial).padStart(6, "0")}`;

  function post(fields: any, files: Post["files"] = []) {
    const sent = { ...fields, blocks: fields.blocks && JSON.parse(fields.blocks) };
    const plain = sent.mrkdwn === "false" ? sent.text : shownBySlack(sent.text ?? "");
    // Beside blocks, `text` is only for notifications.
    const text = sent.blocks?.map(shownOf).join("\n") ?? plain;
    const [id, to] = [sent.ts ?? stamp(), placeOf(sent.channel)];
    const approvalId = buttonsIn(sent.blocks).length > 0 ? approvalIdIn(sent.text) : undefined;
    posts.push({ id, to, text, sent, isEdit: "ts" in sent, approvalId, files });
    return { channel: CHATS[to], ts: id, message: { ts: id } };
  }

  function answer(method: string, fields: any): object {
    switch (method) {
      case "auth.test":
        return { user_id: BOT, bot_id: "B0ERRANDS1", team_id: TEAM, team: "Family", app_id: APP };
      case "apps.connections.open":
        return { url: server.socketUrl };
      case "users.info":
        return { user: { id: fields.user, name: keyOf(IDS, fields.user), profile: {} } };
      case "conversations.open":
        return { channel: { id: CHATS[placeOf(fields.users)] } };
      case "conversations.info": {
        const isGroup = fields.channel === CHATS.group;
        const kind = isGroup
          ? { is_channel: true, name: "family" }
          : { is_im: true, user: IDS[placeOf(fields.channel)] };
        return { channel: { id: fields.channel, ...kind } };
      }
      case "chat.postMessage":
      case "chat.update":
        return post(fields);
      case "chat.postEphemeral":
        return post({ ...fields, channel: fields.user });
      case "files.getUploadURLExternal":
        return { file_id: `F${++serial}`, upload_url: `${server.url}/upload/${serial}` };
      case "files.completeUploadExternal": {
        const files = JSON.parse(fields.files);
        const bytes = files.map(({ id }) => uploads[id.slice(1)]);
        post({ channel: fields.channel_id, text: fields.initial_comment }, bytes.map(fileOf));
        return { files };
      }
      default:
        return { messages: [], members: [], channels: [] };
    }
  }

  function handle({ path, fields, raw }: ApiCall) {
    const [, kind, name] = path.split("/");
    if (kind === "upload") uploads[name] = raw;
    if (kind === "respond") post({ text: fields.text, channel: name });
    return { ok: true, ...(kind === "api" && answer(name, fields)) };
  }

  const server = await serveWithSocket(handle, (socket) => {
    socket.send(JSON.stringify({ type: "hello", connection_info: { app_id: APP } }));
    connections += 1;
  });
  const push = (type: string, payload: object) =>
    server.push({ type, envelope_id: randomUUID(), payload: { api_app_id: APP, ...payload } });

  return {
    ids: IDS,
    settings: {
      mode: "socket",
      botToken: "xoxb-stand-in",
      appToken: `xapp-1-${APP}-1-stand-in`,
      groupPolicy: "open",
      channels: { [CHATS.group]: { requireMention: true } },
      streaming: { mode: "off" },
    },
    env: { SLACK_API_URL: `${server.url}/api/` },
    posts,
    connections: () => connections,
    say(from, words, { inGroup = false } = {}) {
      const ts = stamp();
      // Slack keeps a message that starts with a slash for its own commands, so a person types a space first.
      const event = inGroup
        ? { type: "app_mention", channel: CHATS.group, text: `<@${BOT}> ${words}` }
        : { type: "message", channel: CHATS[from], channel_type: "im", text: words.replace(/^\//, " /") };
      const envelope = { type: "event_callback", team_id: TEAM, event_id: `Ev${serial}` };
      push("events_api", { ...envelope, event: { ...event, user: IDS[from], ts, event_ts: ts } });
    },
    answer(from, { id, to, sent }, decision) {
      const button = buttonsIn(sent.blocks).find(({ text }) => BUTTONS[decision].test(text.text));
      push("interactive", {
        type: "block_actions",
        team: { id: TEAM },
        user: { id: IDS[from], team_id: TEAM },
        channel: { id: CHATS[to] },
        container: { type: "message", channel_id: CHATS[to], message_ts: id },
        message: { ts: id, text: sent.text, blocks: sent.blocks },
        response_url: `${server.url}/respond/${IDS[from]}`,
        actions: [{ ...button, action_ts: stamp() }],
      });
    },
    stop: server.stop,
  };
}
