// The CLI's HTTP layer: how it words failures, and what it sends again.
import { request } from "node:http";

const HINTS = {
  403: " (forbidden — missing Authorization header or insufficient OAuth scope)",
  404: " (not found — resource may have been deleted or the OID/ID is wrong). Try get_task_by_id.",
};

const ACCOUNT_CODES = { 470: "subscription expired", 471: "account temporarily blocked" };

export class Failure extends Error {
  readonly exitCode: number;

  constructor(exitCode: number, message: string) {
    super(message);
    this.exitCode = exitCode;
  }
}

/** Of the codes in a body, 0.1.7 knows only 469. */
function refusal(status: number, text: string, version: string) {
  const { code, message } = text.startsWith("{") ? JSON.parse(text) : ({} as any);
  if (status === 401) {
    return new Failure(1, "Your Quire credentials are no longer valid. Run `quire login` to re-authenticate.");
  }
  if (version !== "0.1.7" && ACCOUNT_CODES[code]) return new Failure(2, `Quire ${ACCOUNT_CODES[code]} (${code})`);
  if (code === 469) return new Failure(2, `Quire quota exceeded (469): ${message} See https://quire.io/pricing.`);
  return new Failure(2, `Quire API error ${status}${message ? `: ${message}` : (HINTS[status] ?? "")}`);
}

function exchange(method: string, url: string, body: unknown, signal: AbortSignal) {
  return new Promise<{ status: number; wait: number; text: string }>((resolve, reject) => {
    const fail = () => reject(new Failure(2, "fetch failed"));
    const text = JSON.stringify(body) ?? "";
    const outgoing = request(url, {
      method,
      signal,
      agent: false,
      headers: { "content-length": Buffer.byteLength(text) },
    });
    outgoing.on("error", fail).end(text);
    outgoing.on("response", (response) => {
      const [status, wait] = [response.statusCode!, Number(response.headers["retry-after"])];
      response.toArray().then((chunks) => resolve({ status, wait, text: Buffer.concat(chunks).toString() }), fail);
    });
  });
}

export function createApi(server: string, version: string, signal: AbortSignal, warn: (line: string) => void) {
  async function send(method: string, path: string, query: object, body?: unknown, isRetry = false): Promise<any> {
    const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== undefined));
    const url = `${server}/api${path}${given.size > 0 ? `?${given.toString()}` : ""}`;
    const { status, wait, text } = await exchange(method, url, body, signal);
    if (status < 300) return JSON.parse(text);
    if (status !== 429) throw refusal(status, text, version);
    const spelled = [wait >= 60 && `${Math.floor(wait / 60)}m`, wait % 60 > 0 && `${wait % 60}s`].filter(Boolean);
    if (isRetry) throw new Failure(2, `Quire API error 429 (rate limited — retry after ${spelled.join(" ")})`);
    if (!wait) throw new Failure(2, "Quire API rate limited; retry in 60s+ (precise wait time unavailable)");
    if (wait > 60) throw new Failure(2, `Quire API rate limited; retry in ${wait}s`);
    // The real one sleeps here. A test that needs the wait stalls the second request.
    warn(`Quire API rate limited; retrying in ${wait}s…`);
    return send(method, path, query, body, true);
  }
  return { send, get: (path: string, query: object = {}) => send("GET", path, query) };
}

export type Api = ReturnType<typeof createApi>;
