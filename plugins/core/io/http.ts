import ky, { type Options } from "ky";
import { parseJson } from "../json/values.ts";
import { invalidInput } from "../replies/errors.ts";
import type { Context } from "../service/context.ts";
import { quote } from "../text/text.ts";
import { unreadableAnswer } from "./answers.ts";
import { Connection } from "./connection.ts";
import { type Advice, statusFailure, tooLarge } from "./http-failures.ts";
import { readEvents, type ServerEvent } from "./sse.ts";

const MAX_BODY_BYTES = 16 * 2 ** 20;

const client = ky.create({
  // A redirect could carry the key to another host, or send a write again.
  redirect: "manual",
  // Only the caller knows whether a request is safe to repeat.
  retry: 0,
  // `Connection` keeps the time, since ky's timeout does not cover a body that is read as a stream.
  timeout: false,
  throwHttpErrors: false,
  maxResponseSize: MAX_BODY_BYTES,
});

export interface HttpOptions {
  baseUrl: string;
  timeoutMs: number;
  headers?: Record<string, string>;
  advice?: Advice;
}

export interface HttpRequest {
  /** Default: POST with a body, else GET. */
  method?: "GET" | "POST" | "PUT" | "PATCH" | "DELETE";
  /** Appended to the base address. Build it with `urlPath` when any part comes from outside. Empty for the base itself. */
  path: string;
  /** A list repeats its name. */
  query?: Record<string, string | number | boolean | readonly string[] | null | undefined>;
  json?: unknown;
  form?: FormData;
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
    const connection = this.#connect();
    try {
      const response = await this.#send(
        request.path,
        this.#optionsFor(request, { accept: "application/json" }),
        connection,
      );
      return this.#parse(await this.#read(response, connection));
    } catch (error) {
      throw connection.explain(error);
    } finally {
      connection.close();
    }
  }

  /** Hands a file's bytes to `receive` as they come. `timeoutMs` covers each wait for more, not the whole. */
  async download<Result>(
    request: HttpRequest,
    maxBytes: number,
    receive: (chunks: AsyncIterable<Uint8Array>, mediaType: string | undefined) => Promise<Result>,
  ): Promise<Result> {
    const connection = this.#connect(maxBytes);
    const options = { ...this.#optionsFor(request, {}), maxResponseSize: maxBytes };
    const explain = (error: unknown): never => {
      throw connection.explain(error);
    };
    try {
      const response = await this.#send(request.path, options, connection).catch(explain);
      return await receive(connection.patientBodyOf(response), response.headers.get("content-type")?.split(";")[0]);
    } finally {
      connection.close();
    }
  }

  /**
   * The events of one stream, until it ends, the caller stops reading or the context's signal fires. `timeoutMs`
   * covers only connecting. A JSON answer in place of a stream comes as one event named `json`.
   */
  async *events(request: HttpRequest): AsyncGenerator<ServerEvent> {
    const connection = this.#connect();
    try {
      const options = this.#optionsFor(request, { accept: "text/event-stream", "cache-control": "no-cache" });
      const response = await this.#send(request.path, { ...options, maxResponseSize: Infinity }, connection);
      const type = response.headers.get("content-type") ?? "";
      if (type.includes("html")) throw unreadableAnswer(this.#context.service.title, "a web page");
      if (type.includes("json")) {
        yield { event: "json", data: await this.#read(response, connection) };
        return;
      }
      connection.stopTimer();
      for await (const event of readEvents(connection.bodyOf(response))) {
        yield { ...event, data: this.#context.redact(event.data) };
      }
    } catch (error) {
      throw connection.explain(error);
    } finally {
      connection.close();
    }
  }

  #optionsFor({ method, path, query = {}, json, form }: HttpRequest, accept: Record<string, string>): Options {
    const pairs = Object.entries(query).flatMap(([name, value]) => [value ?? []].flat().map((each) => [name, each]));
    return {
      method: method ?? (json === undefined && !form ? "GET" : "POST"),
      ...(path !== "" && { prefix: this.#options.baseUrl }),
      ...(pairs.length > 0 && { searchParams: pairs }),
      headers: { ...accept, ...this.#options.headers },
      json,
      body: form,
    };
  }

  #connect(maxBytes = MAX_BODY_BYTES): Connection {
    const { timeoutMs, advice = {} } = this.#options;
    return new Connection(this.#context, { timeoutMs, maxBytes, advice });
  }

  async #send(path: string, options: Options, connection: Connection): Promise<Response> {
    const response = await client(path || this.#options.baseUrl, { ...options, signal: connection.signal });
    if (response.ok) return response;
    const text = await this.#read(response, connection).catch(() => "");
    throw statusFailure(this.#context, response, text, this.#options.advice ?? {});
  }

  /** Keys are removed on the way in, so that no later cut can leave half of one behind. */
  async #read(response: Response, connection: Connection): Promise<string> {
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of connection.bodyOf(response)) {
      // A stream is exempt from ky's limit, and may turn out to be a plain answer.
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
