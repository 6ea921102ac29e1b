import { DAY } from "../core/index.ts";

export const MAX_LISTED_CALLS = 10;
/** As `from_number`, it overrides the caller ID of a saved plan. */
export const DEFAULT_CALLER_ID = "default";

const FINAL_STATUSES = new Set(["completed", "busy", "no-answer", "failed", "canceled"]);

/** What a call can be given, named as in CallMyCall's own API. */
export interface CallArguments {
  phone_number?: string;
  language?: string;
  call_brief?: string;
  from_number?: string;
  record?: boolean;
  max_duration?: number;
  max_queue_time?: number;
  transfer_number?: string;
  userOnCall?: boolean;
  userPhone?: string;
  additionalPrompt?: string;
  genderVoice?: "female" | "male" | "neutral";
  tts_provider?: "auto" | "openai" | "elevenlabs" | "azure";
  openaiVoice?: string;
  elevenLabsVoice?: string;
  elevenLabsModel?: string;
  azureVoice?: string;
  style?: string;
  role?: string;
  azureBackgroundAudio?: { src?: string; volume?: number; fadeInMs?: number; fadeOutMs?: number };
  persona?: Partial<Record<"name" | "phone" | "personal_security_number" | "address" | "role", string>>;
  share_policy?: Partial<Record<"name_voice" | "phone_voice" | "phone_dtmf" | "pnr_voice" | "pnr_dtmf", boolean>>;
  enable_calendar?: boolean;
  calendar_permissions?: { read?: boolean; write?: boolean };
  metadata?: { client_request_id?: string };
}

/** A call's arguments, complete and in their normal form. Reading one again changes nothing. */
export interface CallRequest extends CallArguments {
  phone_number: string;
  language: string;
  call_brief: string;
  record: boolean;
}

/** A phone that will ring. */
export interface Party {
  /** E.164. */
  number: string;
  /** The number in groups, with its country. */
  label: string;
  /** The names that Errands knows for it, in quotes. */
  owner?: string;
  /** It is no premium number, but of a kind that often costs more than an ordinary call. */
  isCostly: boolean;
  /** Where it may be. None for an international freephone number. */
  timeZones: string[];
}

export interface CallState {
  status: string;
  /** Seconds connected. */
  duration?: number | null;
  /** It was seen in progress, or has a transcript. */
  wasConnected?: boolean;
}

/** A call as the service has it. */
export interface CallReport extends CallState {
  id: string;
  to: string | undefined;
  duration: number | undefined;
  recordingUrl: string | undefined;
  /** The fields that may hold its transcript, likeliest first. */
  transcripts: unknown[];
}

/** A call that Errands placed. */
export interface RecentCall extends CallState {
  serial: number;
  /** Null until the service answers, and for good when that answer is lost. */
  id: string | null;
  phoneNumber: string;
  task: string;
  startedAt: number;
  duration: number | null;
  recorded: boolean;
  /** The write that placed it. The attempts of one redial share it. */
  journalId: number;
  /** Which attempt of a redial it is, as far as the list goes back. Undefined for a single call. */
  attempt: number | undefined;
  /** It is the latest attempt of a redial that is still going. */
  isRedialling: boolean;
}

/** A call that is saved for later. */
export interface SavedPlan {
  id: number;
  request: CallRequest;
  dueAt: number;
}

export function hasEnded({ status }: CallState): boolean {
  return FINAL_STATUSES.has(status);
}

/** It was answered, though its status alone says that it was not. */
export function hasDropped({ status, duration, wasConnected }: CallState): boolean {
  return (status === "failed" || status === "canceled") && (Boolean(duration) || wasConnected === true);
}

/** No call lasts a day, so one that is that old has ended, whatever was last heard of it. */
function isFresh({ startedAt }: RecentCall, now: number): boolean {
  return now - startedAt < DAY;
}

export function isLive(call: RecentCall, now: number): boolean {
  return call.id !== null && !hasEnded(call) && isFresh(call, now);
}

/** It is, or may be, ringing someone: now or in a further attempt. */
export function isOpen(call: RecentCall, now: number): boolean {
  const isInDoubt = ["starting", "unknown"].includes(call.status) && isFresh(call, now);
  return isInDoubt || call.isRedialling || isLive(call, now);
}
