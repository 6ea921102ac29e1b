import { ErrandError, isRecord, oneLine, parseJson, quote, SECOND, withDeadline } from "../../core/index.ts";
import type { CallReport } from "../model.ts";
import type { CallMyCallContext } from "../settings.ts";
import { openTranscriptStream, textIn } from "./requests.ts";

const STREAM_DEADLINE_MS = 5 * SECOND;
const MAX_TRANSCRIPT_LENGTH = 200_000;
/** A longer turn goes on in the next line, so that paging can reach every word. */
const TURN_PIECES = /.{1,1000}/gsu;
const MAX_DEPTH = 8;
const END_MARKER = /^(done|end|ended|complete|completed|close|call[_-](ended|completed))$/i;
const NOT_SPEECH = /^(ping|heartbeat|keep-?alive|connected|open|status)$/i;
const SPEAKER_FIELDS = ["speaker", "role", "from", "source"];
const SPEECH_FIELDS = ["text", "content", "transcript", "message"];
const SPEAKER = /^(user|assistant|agent|bot|ai|caller|callee|customer|human)$/i;
const BOOKKEEPING = /^(s?id|to|type|event|status|lang|language|start|end|duration|.*(time|date|url).*|.*_(s?id|at))$/i;
const TOO_LONG = "The transcript is longer than Errands reads; the CallMyCall account may have the rest.";
const UNREADABLE =
  "The call was connected, so there may be one that is not ready, or in a form that Errands cannot read. " +
  "The person can look in their CallMyCall account.";

export interface Transcript {
  /** One finished line a turn. */
  lines: string[];
  /** Why there may be more than this. */
  caveat?: string;
}

function isBookkeeping(field: string): boolean {
  return SPEAKER_FIELDS.includes(field) || BOOKKEEPING.test(field.replaceAll(/(?<=[a-z])(?=[A-Z])/g, "_"));
}

/** The format is undocumented, so text under a name that we do not know is shown too, labelled with that name. */
export function* linesIn(value: unknown, speaker?: string, depth = 0): Generator<string, void> {
  if (typeof value === "string") {
    const label = speaker === undefined ? "" : `${oneLine(speaker.replaceAll(/[^\p{L}\p{N}]+/gu, " "), 30)}: `;
    for (const [piece] of value.trim().matchAll(TURN_PIECES)) yield label + quote(piece);
  }
  if (depth > MAX_DEPTH) return;
  if (Array.isArray(value)) for (const entry of value) yield* linesIn(entry, speaker, depth + 1);
  // An interim reading is sent again once it is final.
  if (!isRecord(value) || [value.final, value.is_final, value.isFinal].includes(false)) return;
  const who = textIn(value, ...SPEAKER_FIELDS) ?? speaker;
  const said = textIn(value, ...SPEECH_FIELDS);
  if (said !== undefined) return yield* linesIn(said, who);
  for (const [field, inner] of Object.entries(value)) {
    if (typeof inner === "string" && isBookkeeping(field)) continue;
    const isLabel = SPEAKER.test(field) || (typeof inner === "string" && who === undefined);
    yield* linesIn(inner, isLabel ? field : who, depth + 1);
  }
}

function readField(field: unknown): Transcript {
  const value = typeof field === "string" && /^\s*[[{]/.test(field) ? (parseJson(field) ?? field) : field;
  return { lines: [...linesIn(value)] };
}

export function holdsTranscript({ transcripts }: CallReport): boolean {
  return transcripts.some((field) => readField(field).lines.length > 0);
}

async function readStream(outer: CallMyCallContext, id: string): Promise<Transcript> {
  const context = withDeadline(outer, STREAM_DEADLINE_MS);
  const pieces: string[][] = [];
  const soFar = (caveat?: string): Transcript => ({ lines: pieces.flat(), caveat });
  let size = 0;
  try {
    for await (const { event, data } of openTranscriptStream(context, id)) {
      size += data.length + 1;
      if (size > MAX_TRANSCRIPT_LENGTH || event === "oversized") return soFar(TOO_LONG);
      const body = parseJson(data) ?? data;
      const kinds = [event, textIn(body, "type", "event") ?? ""];
      if (kinds.includes("error")) return soFar("The transcript stream reported an error, so there may be more.");
      if (data === "[DONE]" || kinds.some((kind) => END_MARKER.test(kind))) break;
      if (!kinds.some((kind) => NOT_SPEECH.test(kind))) pieces.push([...linesIn(body)]);
    }
    return soFar();
  } catch (error) {
    if (!(error instanceof ErrandError)) throw error;
    if (error.code === "deadline") return soFar("The transcript stream stayed open, so there may be more.");
    return soFar(`The transcript could not be read to its end. ${error.message}`);
  }
}

/** From the call itself where it has one, else from the stream, which may never close. */
export async function readTranscript(context: CallMyCallContext, call: CallReport): Promise<Transcript> {
  for (const field of call.transcripts) {
    const transcript = readField(field);
    if (transcript.lines.length > 0) return transcript;
  }
  const { lines, caveat } = await readStream(context, call.id);
  return { lines, caveat: caveat ?? (lines.length === 0 && call.duration ? UNREADABLE : undefined) };
}
