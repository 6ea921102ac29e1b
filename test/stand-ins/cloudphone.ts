import type { ServerResponse } from "node:http";
import { crc32, deflateSync } from "node:zlib";
import { type Answer, type Received, serve } from "./server.ts";

export const KEY = "cp-stand-in-key-7f3a91";
export const PIXEL = { device_id: "0f3c9a7e5b2d4c6e8a1b3d5f7c9e2a40", user_device_id: "1987654321098765432" };
export const SPARE = { device_id: "9b8a7c6d5e4f30211203f4e5d6c7b8a9", user_device_id: "1987654321098765433" };

export const SIGNATURE = "X-Amz-Signature=a%2Fb&X-Amz-Expires=60";

function pngChunk(type: string, data: Buffer) {
  const chunk = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  chunk.writeUInt32BE(data.length);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), chunk.length - 4);
  return chunk;
}

/** A phone in dark mode: a black PNG of 72 by 128. */
export const SCREEN = Buffer.concat([
  Buffer.from("89504e470d0a1a0a", "hex"),
  pngChunk("IHDR", Buffer.from("00000048000000800800000000", "hex")),
  pngChunk("IDAT", deflateSync(Buffer.alloc((72 + 1) * 128))),
  pngChunk("IEND", Buffer.alloc(0)),
]);

/** An event in the framing that the service uses. */
export const frame = (event: string, data?: unknown) => `data:${JSON.stringify({ event, data })}\n\n`;
export const thinking = (content: string) => frame("agent_thinking", { content });
export const result = (status: string | undefined, message: string) =>
  frame("task_result", { status, message, agent_type: "phone-agent", task_id: "5d1f6c1e-7a52-4c0b-9a3e-0c6f2b7d8e91" });

/** What a task's stream does next: send text, end in good order, cut the socket, or go quiet and stay open. */
export type Beat = string | { socket: "close" | "cut" | "hang" } | ((response: ServerResponse) => Promise<void>);

const envelope = (data: unknown): Answer => ({
  // The ids are bare 19-digit integers on the wire.
  text: JSON.stringify({ code: 1, data }).replaceAll(/"user_device_id":"(\d+)"/g, '"user_device_id":$1'),
});
const refusal = (message: string): Answer => ({ json: { code: 0, success: false, message } });

export async function startCloudPhone() {
  const state = {
    devices: [
      { ...PIXEL, name: "Pixel", status: "online", resolutionWidth: 720, resolutionHeight: 1280 },
      { ...SPARE, name: "Spare", status: "offline", resolutionWidth: 720, resolutionHeight: 1280 },
    ],
    tasks: [] as { id: number; request: any; beats: Beat[]; sent: string[] }[],
    links: [] as string[],
    screen: SCREEN,
    /** What each new task will do. */
    script: [
      thinking("Opening Settings"),
      thinking("Tapping Display, then Dark mode"),
      result("success", "Dark mode is on."),
      frame("done"),
    ] as Beat[],
    /** Unverified upstream: whether a new connection starts again from the first event. */
    replay: false,
    openStreams: 0,
  };

  async function play(task: (typeof state.tasks)[number], response: ServerResponse) {
    state.openStreams += 1;
    response.on("close", () => (state.openStreams -= 1));
    if (state.replay) response.write(task.sent.join(""));
    for (let beat = task.beats.shift(); beat !== undefined; beat = task.beats.shift()) {
      if (typeof beat === "function") await beat(response);
      else if (typeof beat === "string") {
        task.sent.push(beat);
        await new Promise((flushed) => response.write(beat, flushed));
      } else if (beat.socket === "hang") return;
      else if (beat.socket === "cut") return void setTimeout(() => response.destroy(), 20);
      else break;
    }
    response.end();
  }

  function list({ keyword = "", status, page = 1, size = 20 }: any) {
    const fits = state.devices.filter(
      (device) => `${device.name} ${device.device_id}`.includes(keyword) && (!status || device.status === status),
    );
    return envelope({ content: fits.slice((page - 1) * size, page * size), totalPages: Math.ceil(fits.length / size) });
  }

  function execute(request: any, device: (typeof state.devices)[number] | undefined): Answer {
    const { instruction, lang, max_steps, session_id } = request;
    const isValid = instruction && ["cn", "en"].includes(lang) && max_steps >= 1 && max_steps <= 200;
    if (!isValid) return { status: 400, json: { message: "invalid task" } };
    if (device?.status !== "online") return { json: { status: "fail", message: "device is offline" } };
    const id = 731 + state.tasks.length;
    state.tasks.push({ id, request, beats: [...state.script], sent: [] });
    return { json: { status: "success", taskId: id, sessionId: session_id, message: "accepted" } };
  }

  /** Like a file store, it takes only the exact signature, and no other credentials beside it. */
  function picture({ query, headers }: Received): Answer {
    if (String(query) !== SIGNATURE || headers.authorization) return { status: 403, text: "<Error/>" };
    return {
      headers: { "content-type": "binary/octet-stream" },
      stream: (response) => void response.end(state.screen),
    };
  }

  function handle(request: Received): Answer {
    const { method, path, headers, json } = request;
    if (path === "/shots/1.png") return picture(request);
    if (headers.authorization !== KEY) return { status: 401, json: { message: `bad key ${headers.authorization}` } };
    const route = `${method} ${path.replace("/ai/openapi/v1/", "")}`;
    const task = state.tasks.find(({ id }) => route === `GET devices/result/${id}`);
    if (task) return { stream: (response) => play(task, response) };
    if (route.startsWith("GET devices/result/")) return refusal("no such task");

    const device = state.devices.find(({ device_id }) => device_id === json?.device_id);
    const forDevice = (data: () => unknown) => (device ? envelope(data()) : refusal("no such device"));
    switch (route) {
      case "GET user/profile":
        return envelope({ nickname: "Sample account", plan: "basic", apikey: KEY });
      case "POST devices/list":
        return list(json);
      case "POST devices/info":
        return forDevice(() => device);
      case "POST devices/snapshot":
        return forDevice(() => ({ screenshot_url: `http://${headers.host}/shots/1.png?${SIGNATURE}` }));
      case "POST devices/create/share/link":
        return forDevice(() => `https://live.example/s/${state.links.push(json.device_id)}?sig=signed-link-9c41`);
      case "POST devices/execute":
        return execute(json, device);
      default:
        return { status: 404, text: "Not Found" };
    }
  }

  const server = await serve({ handle, isWrite: ({ path }) => /\/(execute|share\/link)$/.test(path) });
  return Object.assign(state, { server, settings: { apiKey: KEY, baseUrl: `${server.url}/ai` }, stop: server.stop });
}
