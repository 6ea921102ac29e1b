import { readFileSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { withoutInvisibles } from "./chat/markup.ts";
import { approvalIdIn, approveCommand, fileOf, keyOf, type Network, type Post } from "./chat/network.ts";
import { serve } from "./server.ts";

const BOT = "+447700900100";
const IDS = { owner: "+447700900101", guest: "+447700900102" };
const GROUP = "RmFtaWx5";

/** As much of signal-cli's HTTP daemon as OpenClaw's Signal channel uses. */
export async function startSignal(): Promise<Network> {
  const posts: Post[] = [];
  const streams: ServerResponse[] = [];
  let latest = 0;
  // A message's time is its id.
  const stamp = () => (latest = Math.max(latest + 1, Date.now()));

  function send(sent: any) {
    const timestamp = stamp();
    // Styles come as ranges beside the text, so the text is what is seen.
    const text = withoutInvisibles(sent.message);
    posts.push({
      id: String(timestamp),
      to: sent.groupId ? "group" : keyOf(IDS, sent.recipient[0])!,
      text,
      sent,
      approvalId: text.includes("/approve ") ? approvalIdIn(text) : undefined,
      files: (sent.attachments ?? []).map((path) => fileOf(readFileSync(path))),
    });
    return { timestamp, results: [{ type: "SUCCESS" }] };
  }

  const server = await serve({
    isWrite: ({ json }) => json?.method === "send",
    handle({ path, json }) {
      if (path === "/api/v1/events") return { stream: (response) => void streams.push(response) };
      if (path !== "/api/v1/rpc") return { json: {} };
      return { json: { jsonrpc: "2.0", id: json.id, result: json.method === "send" ? send(json.params) : {} } };
    },
  });

  const say: Network["say"] = (from, words, { inGroup = false } = {}) => {
    const timestamp = stamp();
    const addressed = {
      message: `\uFFFC ${words}`,
      mentions: [{ number: BOT, start: 0, length: 1 }],
      groupInfo: { groupId: GROUP, groupName: "Family" },
    };
    const dataMessage = { timestamp, ...(inGroup ? addressed : { message: words }) };
    const envelope = { sourceNumber: IDS[from], sourceName: from, timestamp, dataMessage };
    streams.at(-1)!.write(`event: receive\ndata: ${JSON.stringify({ account: BOT, envelope })}\n\n`);
  };

  return {
    ids: IDS,
    settings: {
      account: BOT,
      transport: { kind: "external-native", url: server.url },
      groupPolicy: "open",
      groups: { [GROUP]: { requireMention: true } },
    },
    env: {},
    posts,
    connections: () => streams.length,
    say,
    answer: (from, prompt, decision) => say(from, approveCommand(prompt, decision)),
    stop: server.stop,
  };
}
