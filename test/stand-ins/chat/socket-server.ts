import { once } from "node:events";
import { createServer } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";

export interface ApiCall {
  method: string;
  path: string;
  /** From a JSON body or a form. */
  fields: any;
  raw: Buffer;
}

async function fieldsOf(raw: Buffer, type = "") {
  if (raw.length === 0) return {};
  if (type.includes("json")) return JSON.parse(raw.toString());
  if (!type.includes("form")) return {};
  return Object.fromEntries(await new Response(raw, { headers: { "content-type": type } }).formData());
}

/** A JSON API and its WebSocket on one loopback port, since the host accepts Discord's socket nowhere else. */
export async function serveWithSocket(handle: (call: ApiCall) => unknown, greet: (socket: WebSocket) => void) {
  const server = createServer(async (request, response) => {
    const raw = Buffer.concat(await request.toArray().catch(() => []));
    if (!request.complete) return;
    const fields = await fieldsOf(raw, request.headers["content-type"]);
    const path = decodeURIComponent(request.url!.split("?")[0]);
    const json = await handle({ method: request.method!, path, fields, raw });
    response.writeHead(json === undefined ? 404 : 200, { "content-type": "application/json" });
    response.end(JSON.stringify(json ?? { message: "Not found" }));
  });
  const sockets = new WebSocketServer({ server });
  // A gateway that is killed resets its connection.
  sockets.on("connection", (socket) => greet(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as { port: number };

  return {
    url: `http://127.0.0.1:${port}`,
    socketUrl: `ws://127.0.0.1:${port}`,
    push: (event: object) => [...sockets.clients].at(-1)!.send(JSON.stringify(event)),
    async stop() {
      for (const socket of sockets.clients) socket.terminate();
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
    },
  };
}
