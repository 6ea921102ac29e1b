import { formatDuration, joinParts, plural, type Prompt, type PromptLine, SECOND } from "../../core/index.ts";
import { numberLabel } from "../format.ts";
import type { CallRequest, Party } from "../model.ts";
import { languageName } from "../resolve/language.ts";
import { isNight, localTime } from "../resolve/local-time.ts";
import type { ScreenedCall } from "../resolve/request.ts";
import { describeVoice } from "../resolve/voice.ts";
import type { CallMyCallContext } from "../settings.ts";

const SHARING = {
  name_voice: "say name",
  phone_voice: "say phone",
  phone_dtmf: "key in phone",
  pnr_voice: "say ID number",
  pnr_dtmf: "key in ID number",
} as const;

/** The prompt only names these, since the journal keeps it. The approver is sent them beforehand. */
const PRIVATE_DETAILS = { personal_security_number: "ID number", phone: "phone", address: "address" } as const;

type OptionalLine = PromptLine | undefined;

function listed(label: string, parts: (string | false | undefined)[]): string | undefined {
  const text = joinParts(parts, ", ");
  return text ? `${label}: ${text}` : undefined;
}

function quoted(label: string, text: string | undefined): OptionalLine {
  return text === undefined ? undefined : { label, text };
}

function keysOf<Key extends string>(record: Record<Key, unknown>): Key[] {
  return Object.keys(record) as Key[];
}

export function partyLine(role: string, party: Party, now: number): string {
  const time = localTime(party, now);
  return `${role}: ${numberLabel(party.label, party.owner)}${time ? `, where it is ${time}` : ""}`;
}

export function nightWarning(parties: (Party | undefined)[], instant: number): string | undefined {
  const asleep = parties.find((party) => party && isNight(party, instant));
  return asleep && `It ${asleep.timeZones.length > 1 ? "may be" : "is"} night where ${asleep.number} rings.`;
}

/** Why a person must approve ringing these phones, if one must. `laterAt`: when a redial may ring them again. */
export function ringingWarning(all: (Party | undefined)[], now: number, laterAt: number[] = []): string | undefined {
  const parties = all.filter((party) => party !== undefined);
  const costly = parties.find(({ isCostly }) => isCostly);
  const night = nightWarning(parties, now);
  const asleepLater = !night && parties.find((party) => laterAt.some((instant) => isNight(party, instant)));
  const warnings = [
    costly && `${costly.number} may cost more than an ordinary call.`,
    night,
    asleepLater && `A later attempt may ring ${asleepLater.number} at night.`,
  ];
  return joinParts(warnings, " ") || undefined;
}

function accessLines({ persona = {}, share_policy = {}, ...request }: CallRequest): OptionalLine[] {
  const ways = (isAllowed: boolean): string[] =>
    keysOf(SHARING).flatMap((way) => (share_policy[way] === isAllowed ? SHARING[way] : []));
  const { read, write } = request.calendar_permissions ?? {};
  const either = (flag: boolean | undefined, yes: string, no: string): string | false =>
    flag !== undefined && (flag ? yes : no);
  return [
    listed("Agent may", ways(true)),
    listed("Agent may not", ways(false)),
    listed("Calendar", [
      either(request.enable_calendar, "on", "off"),
      either(read, "read", "no reading"),
      either(write, "write", "no writing"),
    ]),
    quoted("Agent's name", persona.name),
    quoted("Agent's role", persona.role),
  ];
}

function extraLines(request: CallRequest, { settings }: CallMyCallContext): OptionalLine[] {
  const { max_duration, max_queue_time, azureBackgroundAudio: audio = {}, metadata } = request;
  return [
    listed("Also", [
      max_duration !== undefined && `at most ${formatDuration(max_duration * SECOND)}`,
      max_queue_time !== undefined && `queues up to ${formatDuration(max_queue_time * SECOND)}`,
      // The rest of the address may be a secret.
      settings.webhook && `reported to ${URL.parse(settings.webhook)?.host ?? "your webhook"}`,
    ]),
    listed("Background sound", [
      audio.src,
      audio.volume !== undefined && `volume ${audio.volume}`,
      audio.fadeInMs !== undefined && `fades in over ${audio.fadeInMs} ms`,
      audio.fadeOutMs !== undefined && `fades out over ${audio.fadeOutMs} ms`,
    ]),
    quoted("Metadata", metadata && JSON.stringify(metadata)),
  ];
}

/** All that a call sends. Who is rung, and how often, comes first, so that no cut can hide it. */
export function reviewCall(
  { request, destination, transfer, joiner }: ScreenedCall,
  timing: (string | undefined)[],
  context: CallMyCallContext,
): Pick<Prompt, "lines" | "inFull"> {
  const now = context.clock.now();
  const linesWith = (details: OptionalLine[]): PromptLine[] =>
    [
      partyLine("To", destination, now),
      transfer && partyLine("Transfers to", transfer, now),
      joiner && partyLine("Also rings, to join", joiner, now),
      ...timing,
      `Caller ID: ${request.from_number ?? "CallMyCall's own"} · ${request.record ? "Recorded" : "Not recorded"}`,
      joinParts([`Language: ${languageName(request.language)}`, listed("Voice", [describeVoice(request)])], " · "),
      quoted("Brief", request.call_brief),
      quoted("Added to it", request.additionalPrompt),
      ...details,
      ...accessLines(request),
      ...extraLines(request, context),
    ].filter((line) => line !== undefined);

  const given = keysOf(PRIVATE_DETAILS).filter((field) => request.persona?.[field] !== undefined);
  if (given.length === 0) return { lines: linesWith([]) };
  const names = given.map((field) => PRIVATE_DETAILS[field]).join(", ");
  return {
    lines: linesWith([`Agent knows: ${names} (${plural(given.length, "more detail")}, not shown here)`]),
    inFull: () =>
      linesWith(given.map((field) => quoted(`Agent knows ${PRIVATE_DETAILS[field]}`, request.persona?.[field]))),
  };
}
