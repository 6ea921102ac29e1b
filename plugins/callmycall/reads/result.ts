import {
  completed,
  countThatFit,
  type Details,
  ErrandError,
  failed,
  joinParts,
  plural,
  pollUntil,
  type Reply,
  running,
  SECOND,
  unknownOutcome,
} from "../../core/index.ts";
import { getRecordingUrl } from "../client/requests.ts";
import { readTranscript } from "../client/transcripts.ts";
import { describeStatus, explainEnding, HOW_TO_CHECK_START } from "../format.ts";
import { type CallReport, hasDropped, hasEnded, type RecentCall } from "../model.ts";
import { askWhichCall, type CallReference, findCall, referTo } from "../resolve/calls.ts";
import type { CallMyCallContext } from "../settings.ts";
import { recentCalls } from "../store/calls.ts";
import { checkCall, timeToWait, withinTurn } from "./status.ts";

const POLL_MS = 3 * SECOND;
const TRANSCRIPT_BUDGET = 6000;

export interface ResultArguments {
  call?: string;
  wait_seconds?: number;
  transcript?: boolean;
  from_line?: number;
}

interface ReplySection {
  text: string;
  details?: Details;
}

function withoutId({ phoneNumber, status }: RecentCall): Reply {
  if (status === "starting") return running(`The call to ${phoneNumber} is being placed. Ask again in a moment.`);
  const text = `CallMyCall's answer to the call to ${phoneNumber} was lost, so there is no id to look up.`;
  return status === "unknown"
    ? unknownOutcome(`${text} It may have rung, so do not repeat it. ${HOW_TO_CHECK_START}`)
    : failed("no_call_id", `${text} It is recorded as ${status}.`);
}

/** A passing fault does not end the wait, but is reported if the wait ends on one. */
async function awaitEnd(context: CallMyCallContext, id: string, waitMs: number): Promise<CallReport> {
  const { clock, progress } = context;
  const deadline = clock.elapsed() + waitMs;
  let shown: string | undefined;
  let pauseMs = POLL_MS;
  const look = async (): Promise<CallReport | ErrandError> => {
    try {
      const report = await checkCall(context, id);
      if (waitMs > 0 && report.status !== shown && !hasEnded(report)) {
        progress(`The call is ${report.status}. Waiting for its end.`);
      }
      [shown, pauseMs] = [report.status, POLL_MS];
      return report;
    } catch (error) {
      if (!(error instanceof ErrandError && error.facts.transient)) throw error;
      pauseMs = Math.max(POLL_MS, error.facts.retryAfterMs ?? 0);
      if (clock.elapsed() + pauseMs > deadline) throw error;
      return error;
    }
  };
  const isDone = (seen: CallReport | ErrandError): boolean => !(seen instanceof ErrandError) && hasEnded(seen);
  const last = await pollUntil(context, look, { isDone, everyMs: () => pauseMs, forMs: waitMs });
  if (last instanceof ErrandError) throw last;
  return last;
}

/** The host masks a link's signature in what the model reads, so a link that may have one is posted directly. */
async function shareRecording(context: CallMyCallContext, url: string): Promise<string> {
  const text = `Recording (anyone with the link may be able to hear the call): ${url}`;
  if (!url.includes("?")) return text;
  const delivery = await context.deliver({ text });
  if (delivery.isPosted) return "The recording's link was posted in this chat, with a warning.";
  const caveat = "If part of it is masked it will not work, and the person must look in their CallMyCall account.";
  return `${text}\n${caveat} It was not posted: ${delivery.problem}.`;
}

async function recordingOf(
  context: CallMyCallContext,
  report: CallReport,
  known?: RecentCall,
): Promise<ReplySection | undefined> {
  const mayExist = (report.status === "completed" || hasDropped(report)) && (known?.recorded ?? true);
  try {
    const url = report.recordingUrl ?? (mayExist ? await getRecordingUrl(context, report.id) : undefined);
    if (url) return { text: await shareRecording(context, url) };
    return mayExist && known ? { text: "The recording is not there yet." } : undefined;
  } catch (error) {
    if (!(error instanceof ErrandError)) throw error;
    return { text: `The recording could not be looked up. ${error.message}`, details: { partial: true } };
  }
}

async function transcriptOf(context: CallMyCallContext, report: CallReport, fromLine: number): Promise<ReplySection> {
  const { lines, caveat } = await readTranscript(context, report);
  const rest = lines.slice(fromLine - 1);
  const shown = rest.slice(0, countThatFit(rest, TRANSCRIPT_BUDGET));
  const next = fromLine + shown.length;
  const hasMore = shown.length < rest.length;
  const nothing =
    lines.length > 0 ? `The transcript has only ${plural(lines.length, "line")}.` : "No transcript could be read.";
  const heading = shown.length > 0 ? `Transcript, lines ${fromLine} to ${next - 1} of ${lines.length}:` : nothing;
  return {
    text: joinParts([heading, ...shown, hasMore && `For the rest pass from_line ${next}.`, caveat], "\n"),
    details: { ...(hasMore && { next_line: next }), ...(caveat && { partial: true }) },
  };
}

function chosenCall(context: CallMyCallContext, typed: string | undefined): CallReference {
  if (typed !== undefined) {
    const found = findCall(context, typed);
    if (!found) throw askWhichCall(context, "listed call", recentCalls(context), typed);
    return found;
  }
  const [latest] = recentCalls(context);
  if (!latest) throw new ErrandError("no_calls", "Errands has placed no call yet. For any other, pass its id as call.");
  return referTo(latest);
}

export async function showResult(args: ResultArguments, outer: CallMyCallContext): Promise<Reply> {
  const context = withinTurn(outer);
  const { wait_seconds = 0, from_line = 1, transcript = args.from_line !== undefined } = args;
  const { id, known } = chosenCall(context, args.call);
  if (id === null) return withoutId(known);

  const waitMs = Math.min(wait_seconds * SECOND, timeToWait(context));
  const report = await context.following.during(id, () => awaitEnd(context, id, waitMs));
  if (hasEnded(report) && !outer.signal.aborted) context.following.finish(id);

  const sections = await Promise.all([
    from_line === 1 ? recordingOf(context, report, known) : undefined,
    transcript || hasDropped(report) ? transcriptOf(context, report, from_line) : undefined,
  ]);
  const meaning = hasEnded(report)
    ? explainEnding(report)
    : "It has not ended. Call again with wait_seconds to wait for that.";
  const to = known?.phoneNumber ?? report.to;
  const summary = `Call ${id}${to ? ` to ${to}` : ""}: ${describeStatus(report)}. ${meaning}`;
  const text = joinParts([summary, ...sections.map((section) => section?.text)], "\n");
  const call = { id, status: report.status, duration: report.duration, dropped: hasDropped(report) || undefined };
  const details = sections.reduce<Details>((all, section) => ({ ...all, ...section?.details }), { call });
  return (hasEnded(report) ? completed : running)(text, details);
}
