import { Type } from "@sinclair/typebox";
import {
  type Details,
  expectShape,
  fold,
  Http,
  isRecord,
  oneLine,
  phoneDigits,
  refusedBy,
  retryRead,
  type ServerEvent,
  unless,
  unreadableAnswer,
  urlPath,
  valueAt,
  type WriteContext,
} from "../../core/index.ts";
import type { CallReport, CallRequest } from "../model.ts";
import type { CallMyCallContext, Settings } from "../settings.ts";

const SOURCE = "CallMyCall";
const ID = /^[\w-]{1,100}$/;
const TRANSCRIPT_FIELD = /transcript|conversation|dialog|messages|turns|utterances|history/i;
const ABOUT_TRANSCRIPT = /(url|id|status|count|enabled)$/i;

const CallerIds = Type.Object({
  verified_caller_ids: Type.Array(Type.Object({ phone_number: Type.String(), status: Type.Optional(Type.Unknown()) })),
});

export interface StartedCall {
  id: string;
  /** The call to the person's own phone, when they join. */
  joinerCallId: string | undefined;
}

export interface CallerId {
  phone_number: string;
  status: string;
}

function connect(context: CallMyCallContext): Http {
  const { baseUrl, timeoutMs } = context.settings;
  return new Http(context, {
    baseUrl: `${baseUrl.replace(/\/+$/, "")}/v1`,
    timeoutMs,
    headers: { authorization: `Bearer ${context.key}` },
    advice: { 402: "The person must add credit or renew the plan in their CallMyCall account." },
  });
}

/** The first of the named fields that holds text or a number. Many of the service's field names are undocumented. */
export function textIn(body: unknown, ...names: string[]): string | undefined {
  const values = names.map((name) => valueAt(body, name));
  return values
    .flatMap((value) => (typeof value === "string" || typeof value === "number" ? String(value).trim() : []))
    .find(Boolean);
}

function idIn(body: unknown, ...names: string[]): string | undefined {
  return names.map((name) => textIn(body, name)).find((id) => id && ID.test(id));
}

function linkIn(body: unknown, ...names: string[]): string | undefined {
  const link = textIn(body, ...names);
  return link && /^https?:\/\/\S{1,2000}$/.test(link) ? link : undefined;
}

function statusIn(body: unknown): string | undefined {
  const status = textIn(body, "status");
  return status && fold(oneLine(status, 30)).replaceAll(/[ _]/g, "-").replace("cancelled", "canceled");
}

function transcriptsIn(fields: Details): unknown[] {
  const named = Object.entries(fields).filter(([name]) => TRANSCRIPT_FIELD.test(name) && !ABOUT_TRANSCRIPT.test(name));
  const isLikeliest = ([name]: [string, unknown]): number => Number(/^transcripts?$/i.test(name));
  return named.toSorted((a, b) => isLikeliest(b) - isLikeliest(a)).map(([, value]) => value);
}

async function exchange(context: CallMyCallContext, path: string, json?: object): Promise<Details> {
  const body = await connect(context).json({ path, json });
  if (!isRecord(body)) throw unreadableAnswer(SOURCE, "expected an object");
  if (body.success !== false) return body;
  // A refusal that names a call may have come after the dialling.
  throw refusedBy(SOURCE, body, { inDoubt: idIn(body, "sid", "userCallSid") !== undefined });
}

function read(context: CallMyCallContext, path: string): Promise<Details> {
  return retryRead(context, () => exchange(context, path));
}

/** `requestId` tags the call on the service's side, which does not remove repeats by it. */
export function startCall(
  context: WriteContext<Settings>,
  { call_brief, ...request }: CallRequest,
  requestId: string,
): Promise<StartedCall> {
  const { webhook, webhookEvents } = context.settings;
  const body = {
    ...request,
    task: call_brief,
    // The vendor's page and its skill name this field differently, and the page has no neutral voice.
    voice_gender: request.genderVoice === "neutral" ? undefined : request.genderVoice,
    metadata: { client_request_id: requestId, ...request.metadata },
    ...(webhook && { webhook, webhook_events: webhookEvents }),
  };
  return context.write(async () => {
    const accepted = await exchange(context, "/start-call", body);
    const id = idIn(accepted, "sid");
    if (!id) throw unreadableAnswer(SOURCE, "no call id");
    return { id, joinerCallId: idIn(accepted, "userCallSid") };
  });
}

export function endCall(context: WriteContext<Settings>, id: string): Promise<void> {
  return context.write(async () => {
    const { success } = await exchange(context, "/end-call", { callSid: id });
    if (success !== true) throw unreadableAnswer(SOURCE, "no confirmation");
  });
}

/** The service has two shapes for a call: flat, and nested under `call`. */
export async function getCall(context: CallMyCallContext, id: string): Promise<CallReport> {
  const body = await read(context, urlPath`/calls/${id}`);
  const call = isRecord(body.call) ? body.call : body;
  const status = statusIn(call);
  if (!status) throw unreadableAnswer(SOURCE, "no call status");
  const seconds = Number(textIn(call, "duration"));
  return {
    id,
    status,
    to: phoneDigits(textIn(call, "to") ?? ""),
    duration: Number.isFinite(seconds) && seconds >= 0 ? seconds : undefined,
    recordingUrl: linkIn(call, "recording_url", "recordingUrl"),
    transcripts: transcriptsIn(body).concat(call === body ? [] : transcriptsIn(call)),
  };
}

export function openTranscriptStream(context: CallMyCallContext, id: string): AsyncGenerator<ServerEvent> {
  return connect(context).events({ path: urlPath`/calls/${id}/transcripts/stream` });
}

/** Undefined when there is no recording, which the service may say with a 404, a refusal or an empty link. */
export async function getRecordingUrl(context: CallMyCallContext, id: string): Promise<string | undefined> {
  return linkIn(await read(context, urlPath`/calls/${id}/recording`).catch(unless("not_found", "rejected")), "url");
}

export async function listCallerIds(context: CallMyCallContext): Promise<CallerId[]> {
  const { verified_caller_ids } = expectShape(CallerIds, await read(context, "/verified-caller-ids"), SOURCE);
  return verified_caller_ids.map((entry) => ({
    phone_number: phoneDigits(entry.phone_number) ?? oneLine(entry.phone_number, 30),
    status: statusIn(entry) ?? "verified",
  }));
}

export function startVerification(
  context: WriteContext<Settings>,
  phone_number: string,
): Promise<{ id: string | undefined; code: string | undefined }> {
  return context.write(async () => {
    const body = await exchange(context, "/verify-caller-id", { phone_number });
    const fields = isRecord(body.verification) ? body.verification : body;
    const id = idIn(fields, "verificationId", "verification_id", "id", "sid");
    const code = idIn(fields, "validationCode", "validation_code", "verificationCode", "verification_code", "code");
    const hasBegun = body.success === true || statusIn(fields) === "pending";
    if (!id && !code && !hasBegun) throw unreadableAnswer(SOURCE, "no confirmation");
    return { id, code };
  });
}

export async function getVerificationStatus(context: CallMyCallContext, id: string): Promise<string> {
  const body = await read(context, urlPath`/verification-status/${id}`);
  const status = statusIn(body.verification) ?? statusIn(body);
  if (!status) throw unreadableAnswer(SOURCE, "no verification status");
  return status;
}
