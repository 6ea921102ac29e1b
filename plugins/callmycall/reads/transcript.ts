import { ErrandError, isRecord, oneLine, parseJson, quote, SECOND, withDeadline } from "../../core/index.ts";
import { type CallReport, openTranscriptStream, textIn } from "../client.ts";
import type { CallContext } from "../settings.ts";

const STREAM_DEADLINE_MS = 5 * SECOND;
const STREAM_BUDGET = 200_000;
/** A longer turn goes on in the next line, so that paging can reach every word. */
const TURN_PIECES = /.{1,1000}/gsu;
const DEEPEST_NESTING = 4;
const END_MARKER = /^(done|end|ended|complete|completed|close|call[_-](ended|completed))$/i;
const NOT_SPEECH = /^(ping|heartbeat|keep-?alive|connected|open|status)$/i;

export interface Transcript {
  /** One finished line a turn. */
  lines: string[];
  /** Why there may be more than this. */
  caveat?: string;
}

/** The format is undocumented, so this takes text wherever a transcript is likely to keep it. */
export function linesIn(value: unknown, speaker?: string, depth = 0): string[] {
  if (typeof value === "string") {
    const label = speaker === undefined ? "" : `${oneLine(speaker.replaceAll(/[^\p{L}\p{N}]+/gu, " "), 30)}: `;
    return (value.trim().match(TURN_PIECES) ?? []).map((piece) => label + quote(piece));
  }
  if (depth > DEEPEST_NESTING) return [];
  if (Array.isArray(value)) return value.flatMap((entry) => linesIn(entry, speaker, depth + 1));
  // An interim reading is sent again once it is final.
  if (!isRecord(value) || [value.final, value.is_final, value.isFinal].includes(false)) return [];
  const who = textIn(value, "speaker", "role", "from", "source") ?? speaker;
  const said = textIn(value, "text", "content", "transcript", "message");
  const inner = said ?? Object.values(value).filter((field) => typeof field === "object");
  return linesIn(inner, who, depth + 1);
}

async function readStream(outer: CallContext, id: string): Promise<Transcript> {
  const context = withDeadline(outer, STREAM_DEADLINE_MS);
  const pieces: string[][] = [];
  const soFar = (caveat?: string): Transcript => ({ lines: pieces.flat(), caveat });
  const tooLong = "The transcript is longer than Errands reads; the CallMyCall account may have the rest.";
  let size = 0;
  try {
    for await (const { event, data } of openTranscriptStream(context, id)) {
      size += data.length + 1;
      if (size > STREAM_BUDGET || event === "oversized") return soFar(tooLong);
      const body = parseJson(data) ?? data;
      const kinds = [event, textIn(body, "type", "event") ?? ""];
      if (kinds.includes("error")) return soFar("The transcript stream reported an error, so there may be more.");
      if (data === "[DONE]" || kinds.some((kind) => END_MARKER.test(kind))) break;
      if (!kinds.some((kind) => NOT_SPEECH.test(kind))) pieces.push(linesIn(body));
    }
    return soFar();
  } catch (error) {
    if (!(error instanceof ErrandError)) throw error;
    if (error.code === "deadline") return soFar("The transcript stream stayed open, so there may be more.");
    return soFar(`The transcript could not be read to its end. ${error.message}`);
  }
}

/** From the call itself where it has one, else from the stream, which may never close. */
export async function readTranscript(context: CallContext, call: CallReport): Promise<Transcript> {
  const lines = linesIn(call.transcript);
  return lines.length > 0 ? { lines } : readStream(context, call.id);
}
