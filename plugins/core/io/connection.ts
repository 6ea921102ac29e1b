import { subscribe, unsubscribe } from "node:diagnostics_channel";
import { addAbortListener } from "node:events";
import { valueAt } from "../json/values.ts";
import { ErrandError, interruption, throwIfAborted } from "../replies/errors.ts";
import type { Context } from "../service/context.ts";
import { type Advice, connectionLost, timeoutFailure, tooLarge, unreachable } from "./http-failures.ts";

/** Node's HTTP client reports here whatever stops a connection from opening: DNS, routing, a proxy, TLS. */
const CONNECT_ERRORS = "undici:client:connectError";

function causesOf(error: unknown): Error[] {
  if (!(error instanceof Error)) return [];
  return [error, ...causesOf(error.cause)];
}

/** The life of one request: its deadline, its abort, and what a failure of it means. */
export class Connection {
  readonly #context: Context;
  readonly #limits: { timeoutMs: number; maxBytes: number; advice: Advice };
  readonly #controller = new AbortController();
  readonly #timer: NodeJS.Timeout;
  readonly #connectErrors = new WeakSet<object>();
  readonly #abort = (): void => this.#controller.abort();
  readonly #noteConnectError = (message: unknown): void => {
    const error = valueAt(message, "error");
    if (error instanceof Error) this.#connectErrors.add(error);
  };
  #isRead = false;

  constructor(context: Context, limits: { timeoutMs: number; maxBytes: number; advice: Advice }) {
    throwIfAborted(context.signal);
    this.#context = context;
    this.#limits = limits;
    this.#timer = setTimeout(this.#abort, limits.timeoutMs);
    context.signal.addEventListener("abort", this.#abort);
    subscribe(CONNECT_ERRORS, this.#noteConnectError);
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The signal that `fetch` was given stops reaching a body once its request is collected, so it is heeded here. */
  async *bodyOf({ body }: Response): AsyncGenerator<Uint8Array> {
    const reader = (body as ReadableStream<Uint8Array> | null)?.getReader();
    if (!reader) return;
    addAbortListener(this.signal, () => void reader.cancel().catch(() => undefined));
    for (;;) {
      const { done, value } = await reader.read();
      // A body that was cancelled ends like a whole one.
      this.signal.throwIfAborted();
      if (done) break;
      yield value;
    }
    this.#isRead = true;
  }

  /** A body that may take any time, as long as it keeps coming. */
  async *patientBodyOf(response: Response): AsyncGenerator<Uint8Array> {
    try {
      for await (const chunk of this.bodyOf(response)) {
        this.#timer.refresh();
        yield chunk;
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  stopTimer(): void {
    clearTimeout(this.#timer);
  }

  explain(error: unknown): ErrandError {
    const context = this.#context;
    const { timeoutMs, maxBytes, advice } = this.#limits;
    if (error instanceof ErrandError) return error;
    if (context.signal.aborted) return interruption(context.signal, true);
    if (this.signal.aborted) return timeoutFailure(context, timeoutMs);
    const causes = causesOf(error);
    if (causes.some(({ name }) => name === "ResponseSizeError")) return tooLarge(context.service.title, maxBytes);
    const neverLeft = causes.some((cause) => this.#connectErrors.has(cause) || valueAt(cause, "syscall") === "connect");
    return neverLeft ? unreachable(context, causes.at(-1), advice) : connectionLost(context, error);
  }

  close(): void {
    this.stopTimer();
    this.#context.signal.removeEventListener("abort", this.#abort);
    unsubscribe(CONNECT_ERRORS, this.#noteConnectError);
    if (!this.#isRead) this.#abort();
  }
}
