import { failed, type Reply } from "./reply.ts";

export interface FailureFacts {
  /** The service may have acted on the request: a timeout, a reset, a 5xx, an unreadable answer. */
  inDoubt?: boolean;
  /** The same request may succeed later. */
  transient?: boolean;
  retryAfterMs?: number;
  httpStatus?: number;
  /** The parsed body of an HTTP failure, or the text of a 2xx that is not JSON, for a client that tells refusals apart by it. */
  body?: unknown;
  cause?: unknown;
}

/** An expected failure. Its message is shown to the model, so it names the cause and the fix. */
export class ErrandError extends Error {
  override readonly name = "ErrandError";
  readonly code: string;
  readonly facts: FailureFacts;

  constructor(code: string, message: string, facts: FailureFacts = {}) {
    super(message, { cause: facts.cause });
    this.code = code;
    this.facts = facts;
  }
}

/** Ends a call from deep inside a look-up with a finished reply: `throw new EarlyReply(needsInput(…))`. */
export class EarlyReply extends Error {
  override readonly name = "EarlyReply";
  readonly reply: Reply;

  constructor(reply: Reply) {
    super(reply.text);
    this.reply = reply;
  }
}

export function invalidInput(message: string): ErrandError {
  return new ErrandError("invalid_input", message);
}

/** Why `signal` fired, as a failure. `inDoubt` says that a request had already left. */
export function interruption(signal: AbortSignal, inDoubt = false): ErrandError {
  const reason: unknown = signal.reason;
  return reason instanceof DOMException && reason.name === "TimeoutError"
    ? new ErrandError("deadline", "The service took too long to answer.", { inDoubt })
    : new ErrandError("cancelled", "The call was cancelled.", { inDoubt });
}

export function throwIfAborted(signal: AbortSignal): void {
  if (signal.aborted) throw interruption(signal);
}

/** Whether a failed request provably changed nothing. */
export function isRefusal(error: unknown): boolean {
  return error instanceof EarlyReply || (error instanceof ErrandError && !error.facts.inDoubt);
}

export function hasCode(error: unknown, ...codes: string[]): error is ErrandError {
  return error instanceof ErrandError && codes.includes(error.code);
}

/** For `catch`: a failure with one of these codes becomes "no answer". */
export function unless(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (hasCode(error, ...codes)) return undefined;
    throw error;
  };
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node error, or of the first of its causes that has one. */
export function systemCode(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return "code" in error && typeof error.code === "string" ? error.code : systemCode(error.cause);
}

export function replyForError(error: unknown): Reply {
  if (error instanceof EarlyReply) return error.reply;
  if (error instanceof ErrandError) return failed(error.code, error.message);
  return failed("internal_error", `Errands hit a defect of its own: ${messageOf(error)}. Please report it.`);
}
