import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, type ServerResponse } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";

/** Ports that tests may connect to. */
export const openPorts = new Set<number>();

export interface Received {
  method: string;
  /** As it came over the wire, still percent-encoded. */
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  raw: Buffer;
  json: any;
}

export interface Answer {
  status?: number;
  headers?: Record<string, string>;
  json?: unknown;
  text?: string;
  /** Takes over the response once the headers are out. */
  stream?: (response: ServerResponse) => void | Promise<void>;
}

export interface Fault {
  /** Which requests it hits. Default: all. */
  on?: "read" | "write" | ((request: Received) => boolean);
  /** Matching requests to let through first. */
  skip?: number;
  /** Default: until `heal`. */
  times?: number;
  /** The service handles the request first, so a write takes effect. */
  afterEffect?: boolean;
  /** Awaited before the answer, to kill a process or hold a request open. */
  before?: (request: Received) => unknown;
  /** `drop` cuts the connection; `stall` never answers. Default: the service's own answer. */
  answer?: Answer | "drop" | "stall";
}

export interface Behaviour {
  handle(request: Received): Answer | Promise<Answer>;
  /** Whether the request changes something at the service. */
  isWrite(request: Received): boolean;
}

export type StandInServer = Awaited<ReturnType<typeof serve>>;

function send(response: ServerResponse, { status = 200, headers, json, text, stream }: Answer) {
  const type = stream ? "text/event-stream" : "application/json";
  response.writeHead(status, { "content-type": type, ...headers });
  if (!stream) return void response.end(text ?? JSON.stringify(json));
  response.flushHeaders();
  return stream(response);
}

function parseBody(raw: Buffer) {
  try {
    return JSON.parse(raw.toString());
  } catch {
    return undefined;
  }
}

/** A real HTTP server on a loopback port, with a log of requests and the same fault switches for every service. */
export async function serve(behaviour: Behaviour) {
  let faults: Fault[] = [];

  function faultFor(request: Received) {
    for (const fault of faults) {
      const { on } = fault;
      const hits = typeof on === "function" ? on(request) : !on || behaviour.isWrite(request) === (on === "write");
      if (!hits || fault.times === 0) continue;
      if (fault.skip) {
        fault.skip -= 1;
        continue;
      }
      if (fault.times) fault.times -= 1;
      standIn.faultsHit += 1;
      return fault;
    }
    return undefined;
  }

  async function respond(request: Received, response: ServerResponse) {
    if (standIn.latencyMs) await sleep(standIn.latencyMs);
    const fault = faultFor(request);
    const early = fault?.afterEffect ? await behaviour.handle(request) : undefined;
    await fault?.before?.(request);
    const answer = fault?.answer ?? early ?? (await behaviour.handle(request));
    if (answer === "drop") response.destroy();
    else if (answer !== "stall") await send(response, answer);
  }

  const server = createServer(async (incoming, response) => {
    try {
      const raw = Buffer.concat(await incoming.toArray());
      const [path, search] = incoming.url!.split(/\?(.*)/s);
      const request = {
        method: incoming.method!,
        path,
        query: new URLSearchParams(search),
        headers: incoming.headers,
        raw,
        json: incoming.headers["content-type"]?.startsWith("multipart/") ? undefined : parseBody(raw),
      };
      standIn.requests.push(request);
      await respond(request, response);
    } catch (error) {
      // A client that hung up is no fault of the stand-in's.
      if (!response.destroyed && incoming.complete) throw error;
    }
  });

  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as { port: number };
  openPorts.add(port);

  const standIn = {
    url: `http://127.0.0.1:${port}`,
    requests: [] as Received[],
    latencyMs: 0,
    /** How many requests an injected fault has met. */
    faultsHit: 0,
    /** The requests that asked for a change, whether or not they got it. */
    writes: (): Received[] => standIn.requests.filter((request) => behaviour.isWrite(request)),
    inject: (fault: Fault) => void faults.push({ ...fault }),
    heal: () => void (faults = []),
    /** Stops listening, so that connections are refused. */
    stop: async () => {
      if (!server.listening) return;
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      await closed;
      // Lets clients in this process notice that their idle connections are gone.
      await sleep(10);
    },
    resume: () => once(server.listen(port, "127.0.0.1"), "listening"),
  };
  return standIn;
}
