import { formatDuration, joinParts, type PromptLine, SECOND } from "../../core/index.ts";
import { languageName } from "../resolve/language.ts";
import type { CallRequest, ScreenedCall } from "../resolve/request.ts";
import { describeVoice } from "../resolve/voice.ts";

const SHARING = {
  name_voice: "say name",
  phone_voice: "say phone",
  phone_dtmf: "key in phone",
  pnr_voice: "say ID number",
  pnr_dtmf: "key in ID number",
} as const;

function labelled(label: string, parts: (string | false | undefined)[]): string | undefined {
  const text = joinParts(parts, ", ");
  return text ? `${label}: ${text}` : undefined;
}

/** Details are named but not spelled out, since the journal keeps the prompt. */
function accessLines({ persona = {}, share_policy = {}, ...request }: CallRequest): (string | undefined)[] {
  const { personal_security_number, phone, address, name, role } = persona;
  const { read, write } = request.calendar_permissions ?? {};
  const shared = (Object.keys(SHARING) as (keyof typeof SHARING)[]).filter((way) => share_policy[way]);
  return [
    labelled("Agent knows", [
      personal_security_number && "ID number",
      phone && "phone",
      address && "address",
      name && `name “${name}”`,
      role && `role “${role}”`,
    ]),
    labelled(
      "Agent may",
      shared.map((way) => SHARING[way]),
    ),
    labelled("Calendar", [request.enable_calendar && "on", read && "read", write && "write"]),
  ];
}

function extrasLine({ max_duration, max_queue_time, azureBackgroundAudio, metadata }: CallRequest): string | undefined {
  return labelled("Also", [
    max_duration !== undefined && `at most ${formatDuration(max_duration * SECOND)}`,
    max_queue_time !== undefined && `queues up to ${formatDuration(max_queue_time * SECOND)}`,
    azureBackgroundAudio && `plays ${azureBackgroundAudio.src}`,
    metadata && `metadata ${JSON.stringify(metadata)}`,
  ]);
}

/** What the person approves. Who is rung, and how often, comes first, so that no cut can hide it. */
export function reviewLines(call: ScreenedCall, timing: (string | undefined)[]): PromptLine[] {
  const { request, destination, transfer, joiner } = call;
  const lines = [
    `To: ${destination.label}`,
    transfer && `Transfers to: ${transfer.label}`,
    joiner && `Also rings, to join: ${joiner.label}`,
    ...timing,
    `Caller ID: ${request.from_number ?? "CallMyCall's own"} · ${request.record ? "Recorded" : "Not recorded"}`,
    `Language: ${languageName(request.language)} · Voice: ${describeVoice(request)}`,
    { label: "Brief", text: request.call_brief },
    ...accessLines(request),
    request.additionalPrompt === undefined ? undefined : { label: "Added to it", text: request.additionalPrompt },
    extrasLine(request),
  ];
  return lines.filter((line) => line !== undefined);
}
