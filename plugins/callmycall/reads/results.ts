import {
  completed,
  countThatFit,
  type Details,
  ErrandError,
  failed,
  joinParts,
  plural,
  type Reply,
  running,
  SECOND,
  unknownOutcome,
} from "../../core/index.ts";
import { type CallReport, getRecordingUrl } from "../client.ts";
import { describeStatus, HOW_TO_CHECK_START } from "../format.ts";
import { findCall, type Reference, referTo } from "../resolve/references.ts";
import type { CallContext } from "../settings.ts";
import { checkCall, hasEnded, type RecentCall, recentCalls } from "../store/calls.ts";
import { readTranscript } from "./transcript.ts";

const POLL_MS = 3 * SECOND;
const TRANSCRIPT_BUDGET = 6000;

const MEANINGS = new Map([
  ["busy", "The line was busy."],
  ["no-answer", "Nobody answered."],
  ["failed", "It could not be connected."],
  ["canceled", "It was called off before anyone answered."],
]);

export interface ResultArguments {
  call?: string;
  wait_seconds?: number;
  transcript?: boolean;
  from_line?: number;
}

interface Section {
  text: string;
  details?: Details;
}

function meaningOf(report: CallReport): string {
  if (!hasEnded(report)) return "It has not ended. Pass wait_seconds to wait for that.";
  const onceConnected = report.duration
    ? "A person or voicemail picked up. Only the transcript can show whether the goal was met."
    : "No time connected is reported, so there may have been no conversation. It does not mean that the goal was met.";
  return MEANINGS.get(report.status) ?? onceConnected;
}

function withoutId({ phoneNumber, status }: RecentCall): Reply {
  if (status === "starting") return running(`The call to ${phoneNumber} is being placed. Ask again in a moment.`);
  const text = `CallMyCall's answer to the call to ${phoneNumber} was lost, so there is no id to look up.`;
  return status === "unknown"
    ? unknownOutcome(`${text} It may have rung, so do not repeat it. ${HOW_TO_CHECK_START}`)
    : failed("no_call_id", `${text} It is recorded as ${status}.`);
}

/** A passing fault does not end the wait, but is reported if the wait ends on one. */
async function awaitEnd(context: CallContext, id: string, waitMs: number): Promise<CallReport> {
  const { clock, signal } = context;
  const deadline = clock.now() + waitMs;
  for (;;) {
    let pause = POLL_MS;
    try {
      const report = await checkCall(context, id);
      if (hasEnded(report) || clock.now() >= deadline) return report;
    } catch (error) {
      if (!(error instanceof ErrandError && error.facts.transient)) throw error;
      pause = Math.max(pause, error.facts.retryAfterMs ?? 0);
      if (clock.now() + pause > deadline) throw error;
    }
    await clock.sleep(Math.max(Math.min(pause, deadline - clock.now()), 0), signal);
  }
}

/** The host masks a link's signature in what the model reads, so a link that may have one is posted directly. */
async function shareRecording(context: CallContext, url: string): Promise<string> {
  const text = `Recording (anyone with the link may be able to hear the call): ${url}`;
  if (!url.includes("?")) return text;
  if ((await context.deliver({ text })).isPosted)
    return "The recording's link was posted in this chat, with a warning.";
  return `${text}\nIf part of it is masked it will not work, and the person must look in their CallMyCall account.`;
}

async function recordingOf(context: CallContext, report: CallReport, known?: RecentCall): Promise<Section | undefined> {
  const mayExist = report.status === "completed" && (known?.recorded ?? true);
  try {
    const url = report.recordingUrl ?? (mayExist ? await getRecordingUrl(context, report.id) : undefined);
    if (url) return { text: await shareRecording(context, url) };
    return mayExist && known ? { text: "The recording is not there yet." } : undefined;
  } catch (error) {
    if (!(error instanceof ErrandError)) throw error;
    return { text: `The recording could not be looked up. ${error.message}`, details: { partial: true } };
  }
}

async function transcriptOf(context: CallContext, report: CallReport, fromLine: number): Promise<Section> {
  const { lines, caveat } = await readTranscript(context, report);
  const rest = lines.slice(fromLine - 1);
  const shown = rest.slice(0, countThatFit(rest, TRANSCRIPT_BUDGET));
  const next = fromLine + shown.length;
  const hasMore = shown.length < rest.length;
  const nothing =
    lines.length > 0 ? `The transcript has only ${plural(lines.length, "line")}.` : "No transcript was found.";
  const heading = shown.length > 0 ? `Transcript, lines ${fromLine} to ${next - 1} of ${lines.length}:` : nothing;
  return {
    text: joinParts([heading, ...shown, hasMore && `For the rest pass from_line ${next}.`, caveat], "\n"),
    details: { ...(hasMore && { next_line: next }), ...(caveat && { partial: true }) },
  };
}

function chosenCall(context: CallContext, typed: string | undefined): Reference {
  if (typed !== undefined) return findCall(context, typed, "read");
  const [latest] = recentCalls(context);
  if (!latest) throw new ErrandError("no_calls", "Errands has placed no call yet. For any other, pass its id as call.");
  return referTo(latest);
}

export async function reportResult(args: ResultArguments, context: CallContext): Promise<Reply> {
  const { wait_seconds = 0, from_line = 1, transcript = args.from_line !== undefined } = args;
  const { id, known } = chosenCall(context, args.call);
  if (id === null) return withoutId(known);

  const report = await awaitEnd(context, id, wait_seconds * SECOND);
  const sections = await Promise.all([
    from_line === 1 ? recordingOf(context, report, known) : undefined,
    transcript ? transcriptOf(context, report, from_line) : undefined,
  ]);
  const to = known?.phoneNumber ?? report.to;
  const summary = `Call ${id}${to ? ` to ${to}` : ""}: ${describeStatus(report)}. ${meaningOf(report)}`;
  const text = joinParts([summary, ...sections.map((section) => section?.text)], "\n");
  const call = { id, status: report.status, duration: report.duration };
  const details = sections.reduce<Details>((all, section) => ({ ...all, ...section?.details }), { call });
  return (hasEnded(report) ? completed : running)(text, details);
}
