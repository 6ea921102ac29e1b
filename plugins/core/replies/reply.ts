export type Status = "completed" | "needs_input" | "running" | "blocked" | "failed" | "unknown";

export type Details = Record<string, unknown>;

export interface Picture {
  bytes: Uint8Array;
  mediaType: string;
}

/** A call to a write tool, as one of several or to be made later. */
export interface Step {
  tool: string;
  args: unknown;
}

/** What a handler answers. Core redacts and bounds it before anyone reads it. */
export interface Reply {
  status: Status;
  /** The whole answer, in compact text. */
  text: string;
  /** Handles and contract fields. The model reads these too, so they should not repeat the text. */
  details: Details;
  /** Further fields for the content of a service whose replies are JSON. */
  payload?: Details;
  /** For the model to see. */
  picture?: Picture;
  /**
   * For a write whose status does not say what the journal is to record. `running`: the service will record its ending.
   * `partial`: it has paused. `failed`: the service took a request, and then showed that it came to nothing.
   */
  recordAs?: "running" | "partial" | "failed";
  /** The call that would take this write back, usually to one of its service's `inverses`. A `local` tool may give one too. */
  inverse?: Step;
  /** For a write whose plan `creates` something: the value of each id that was pending. */
  created?: Record<string, string>;
}

export interface Question extends Details {
  /** What to ask the person. Name the options here: not every host shows `details` to the model. */
  prompt: string;
  /** Every argument that is still needed. */
  missing: string[];
  reason?: string;
  options?: unknown;
  attempted?: Details;
}

export function completed(text: string, details: Details = {}): Reply {
  return { status: "completed", text, details };
}

export function running(text: string, details: Details = {}): Reply {
  return { status: "running", text, details };
}

export function needsInput(question: Question): Reply {
  return { status: "needs_input", text: question.prompt, details: question };
}

/** What a write would overwrite or rests on is no longer as the person saw it. `what` says how, as a sentence. */
export function changedSincePrompt(what: string): Reply {
  const prompt = `Nothing was done, because this has changed since the prompt. ${what}\nAsk the person whether to go on.`;
  return needsInput({ prompt, missing: [], reason: "changed_since_prompt" });
}

export function blocked(code: string, message: string, details: Details = {}): Reply {
  return { status: "blocked", text: message, details: { ok: false, reason: code, ...details } };
}

export function failed(code: string, message: string, details: Details = {}): Reply {
  return { status: "failed", text: message, details: { ok: false, error: { code, message }, ...details } };
}

/** The write may have happened. `message` says how to check, and never invites a retry. */
export function unknownOutcome(message: string, details: Details = {}): Reply {
  return { status: "unknown", text: message, details: { ok: false, ...details } };
}

export function hasSucceeded({ status }: Reply): boolean {
  return status === "completed" || status === "running";
}
