import ky from "ky";
import type { Context } from "../context.ts";
import { ErrandError, interruption, invalidInput, messageOf, throwIfAborted } from "../errors.ts";
import { parseJson } from "../json.ts";
import { unreadableAnswer } from "../schema.ts";
import { quote } from "../text/text.ts";
import { type Advice, connectionFailure, statusFailure, timeoutFailure, tooLarge } from "./http-failures.ts";
import { readEvents, type ServerEvent } from "./sse.ts";

const MAX_BODY_BYTES = 16 * 2 ** 20;

export interface HttpOptions {
  baseUrl: string;
  timeoutMs: number;
  headers?: Record<string, string>;
  advice?: Advice;
}

export interface HttpRequest {
  /** Default: POST with a body, else GET. */
  method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Appended to the base address. Build it with `urlPath` when any part comes from outside. */
  path: string;
  query?: Record<string, string | number | boolean | undefined>;
  json?: unknown;
}

/** A template tag that keeps each value inside its own path segment. */
export function urlPath(literals: TemplateStringsArray, ...values: (string | number)[]): string {
  const segments = values.map(String).map((value) => {
    if (/^\.{0,2}$/.test(value)) throw invalidInput(`${quote(value)} is not an id.`);
    return encodeURIComponent(value.toWellFormed());
  });
  return String.raw({ raw: literals }, ...segments);
}

/**
 * Single HTTP exchanges, each bounded in time and size and failing with an `ErrandError` that says whether the
 * service may have acted. Nothing is repeated here: wrap a call in `retryRead` or `context.write`.
 */
export class Http {
  readonly #context: Context;
  readonly #options: HttpOptions;

  constructor(context: Context, options: HttpOptions) {
    this.#context = context;
    this.#options = options;
  }

  /** The parsed body of a 2xx answer, or undefined when it is empty. */
  async json(request: HttpRequest): Promise<unknown> {
    const { text } = await this.#exchange(this.#url(request), this.#init(request, { accept: "application/json" }));
    return this.#parse(text);
  }

  /** Runs a vendor SDK call over this transport. The SDK's own retries must be off. */
  async viaSdk<Result>(call: (fetch: typeof globalThis.fetch) => Promise<Result>): Promise<Result> {
    // SDKs rewrap what `fetch` throws, and some drop the cause.
    let failure: unknown;
    let hasSent = false;
    const transport: typeof globalThis.fetch = async (input, init = {}) => {
      try {
        hasSent = true;
        const { response, text } = await this.#exchange(input, init);
        const isEmpty = this.#parse(text) === undefined;
        const headers = new Headers(response.headers);
        headers.set("content-type", isEmpty ? "text/plain" : "application/json");
        return new Response(isEmpty ? null : text, { status: response.status, headers });
      } catch (error) {
        failure = error;
        throw error;
      }
    };
    try {
      return await call(transport);
    } catch (error) {
      if (failure instanceof ErrandError) throw failure;
      if (error instanceof ErrandError) throw error;
      const { title } = this.#context.service;
      const reason = quote(messageOf(error), 200);
      throw hasSent ? unreadableAnswer(title, reason) : invalidInput(`${title} cannot take that request: ${reason}.`);
    }
  }

  /**
   * The events of one stream, until it ends, the caller stops reading or the context's signal fires. `timeoutMs`
   * covers only connecting. A JSON answer in place of a stream comes as one event named `json`.
   */
  async *events(request: HttpRequest): AsyncGenerator<ServerEvent> {
    const connection = this.#connect();
    try {
      const init = this.#init(request, { accept: "text/event-stream", "cache-control": "no-cache" });
      const response = await this.#send(this.#url(request), init, connection.signal);
      const type = response.headers.get("content-type") ?? "";
      if (type.includes("html")) throw unreadableAnswer(this.#context.service.title, "a web page");
      if (type.includes("json")) {
        yield { event: "json", data: await this.#read(response) };
        return;
      }
      connection.stopTimer();
      for await (const event of readEvents(response.body)) yield { ...event, data: this.#context.redact(event.data) };
    } catch (error) {
      throw connection.explain(error);
    } finally {
      connection.close();
    }
  }

  #url({ path, query = {} }: HttpRequest): URL {
    const url = new URL(this.#options.baseUrl.replace(/\/+$/, "") + path);
    for (const [name, value] of Object.entries(query)) {
      if (value !== undefined) url.searchParams.set(name, String(value));
    }
    return url;
  }

  #init({ method, json }: HttpRequest, accept: Record<string, string>): RequestInit {
    const headers = { ...accept, ...this.#options.headers };
    if (json === undefined) return { method: method ?? "GET", headers };
    const body = JSON.stringify(json);
    return { method: method ?? "POST", headers: { ...headers, "content-type": "application/json" }, body };
  }

  #connect(): { signal: AbortSignal; stopTimer(): void; explain(error: unknown): ErrandError; close(): void } {
    const context = this.#context;
    const { timeoutMs, advice = {} } = this.#options;
    throwIfAborted(context.signal);
    const controller = new AbortController();
    const abort = (): void => controller.abort();
    const timer = setTimeout(abort, timeoutMs);
    context.signal.addEventListener("abort", abort);
    return {
      signal: controller.signal,
      stopTimer: () => clearTimeout(timer),
      explain(error) {
        if (error instanceof ErrandError) return error;
        if (context.signal.aborted) return interruption(context.signal, true);
        if (controller.signal.aborted) return timeoutFailure(context, timeoutMs);
        return connectionFailure(context, error, advice);
      },
      close() {
        clearTimeout(timer);
        context.signal.removeEventListener("abort", abort);
        abort();
      },
    };
  }

  async #exchange(input: string | URL | Request, init: RequestInit): Promise<{ response: Response; text: string }> {
    const connection = this.#connect();
    try {
      const response = await this.#send(input, init, connection.signal);
      return { response, text: await this.#read(response) };
    } catch (error) {
      throw connection.explain(error);
    } finally {
      connection.close();
    }
  }

  async #send(input: string | URL | Request, init: RequestInit, signal: AbortSignal): Promise<Response> {
    const { method, headers, body } = init;
    // A redirect could carry the key to another host, or send a write again.
    const fixed = { redirect: "manual", retry: 0, timeout: false, throwHttpErrors: false } as const;
    const response = await ky(input, { method, headers, body, signal, ...fixed });
    if (response.ok) return response;
    const text = await this.#read(response).catch(() => "");
    throw statusFailure(this.#context, response, text, this.#options.advice ?? {});
  }

  /** Keys are removed on the way in, so that no later cut can leave half of one behind. */
  async #read(response: Response): Promise<string> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of (response.body ?? []) as AsyncIterable<Uint8Array>) {
      size += chunk.length;
      if (size > MAX_BODY_BYTES) throw tooLarge(this.#context.service.title, MAX_BODY_BYTES);
      chunks.push(chunk);
    }
    return this.#context.redact(new TextDecoder().decode(Buffer.concat(chunks)));
  }

  #parse(text: string): unknown {
    const body = parseJson(text);
    if (body !== undefined || text.trim() === "") return body;
    throw unreadableAnswer(this.#context.service.title, /^\s*</.test(text) ? "a web page" : "not JSON", text);
  }
}
