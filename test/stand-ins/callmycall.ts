import { createHash } from "node:crypto";
import { type Answer, type Received, serve } from "./server.ts";

export const KEY = "cmc-stand-in-key-4b8e27";
export const OWN_NUMBER = "+12025550123";

const E164 = /^\+[1-9]\d{6,14}$/;
const LIVE = new Set(["queued", "ringing", "in-progress"]);
const START_FIELDS = {
  string:
    "phone_number task language additionalPrompt tts_provider voice_gender genderVoice openaiVoice azureVoice " +
    "elevenLabsVoice elevenLabsModel style role from_number transfer_number userPhone webhook",
  boolean: "record userOnCall enable_calendar",
  number: "max_duration max_queue_time",
  object: "azureBackgroundAudio persona share_policy webhook_events metadata calendar_permissions",
};

/** What a call's status reads as, one look after another. The last stays. */
export type Course = (string | { status: string; duration: number })[];

export const ANSWERED: Course = ["ringing", "in-progress", { status: "completed", duration: 48 }];

export interface Call {
  sid: string;
  request: any;
  course: Course;
  status: string;
  duration?: number;
}

export const frame = (data: unknown, event?: string) =>
  `${event ? `event: ${event}\n` : ""}data: ${typeof data === "string" ? data : JSON.stringify(data)}\n\n`;

const refusal = (status: number, error: string): Answer => ({ status, json: { success: false, error } });
const twilioId = (seed: string) => `CA${createHash("md5").update(seed).digest("hex")}`;

export async function startCallMyCall() {
  const state = {
    calls: [] as Call[],
    /** The id of each call that a request ended. */
    hangUps: [] as string[],
    callerIds: [{ phone_number: OWN_NUMBER, status: "verified" }],
    verifications: [] as { id: string; phone_number: string; status: string }[],
    /** The course of each next call. When they run out, a call takes `usualCourse`. */
    courses: [] as Course[],
    usualCourse: ANSWERED,
    conversation: [
      { speaker: "assistant", text: "Hello, I would like to book a table for two tonight at seven." },
      { speaker: "user", text: "Seven is full, but half past works." },
      { speaker: "assistant", text: "Half past seven is fine. Thank you." },
    ],

    // Each of the rest is unverified upstream.
    shape: "nested" as "nested" | "flat",
    /** Whether the call itself carries the transcript, and the link to a recording. */
    embeds: { transcript: true, recording: false },
    /** The stream's text. Default: the conversation so far. */
    stream: undefined as string | undefined,
    streamCloses: true,
    recordsByDefault: true,
    linkSignature: "",
    noRecording: refusal(404, "no recording"),
    endingAnEndedCall: refusal(400, "call is not in progress"),
    verificationReply: (id: string): object => ({ success: true, verificationId: id, validationCode: "482913" }),
  };

  function problemWith(request: any) {
    const types = Object.entries(START_FIELDS);
    const stranger = Object.entries(request).find(
      ([name, value]) => !types.some(([type, names]) => typeof value === type && names.split(" ").includes(name)),
    );
    if (stranger) return `bad field ${stranger[0]}`;
    const { phone_number = "", transfer_number, userOnCall, userPhone = "", from_number, task, voice_gender } = request;
    const dialled = [phone_number, transfer_number, userOnCall ? userPhone : undefined];
    if (!dialled.every((number) => number === undefined || E164.test(number))) return "numbers must be E.164";
    if (!task) return "task is required";
    if (![undefined, "female", "male"].includes(voice_gender)) return "bad voice_gender";
    const isVerified = state.callerIds.some((id) => id.phone_number === from_number && id.status === "verified");
    return from_number && !isVerified ? "from_number is not verified" : undefined;
  }

  function start(request: any): Answer {
    const problem = problemWith(request);
    if (problem) return refusal(400, problem);
    const sid = twilioId(`call ${state.calls.length}`);
    state.calls.push({ sid, request, course: [...(state.courses.shift() ?? state.usualCourse)], status: "queued" });
    const joined = request.userOnCall && { userOnCall: true, sessionId: "s-1", userCallSid: twilioId(sid) };
    return { json: { success: true, sid, ...joined } };
  }

  function end(call: Call | undefined): Answer {
    if (!call) return refusal(404, "no such call");
    if (!LIVE.has(call.status)) return state.endingAnEndedCall;
    const ending = call.status === "in-progress" ? { status: "completed", duration: 12 } : { status: "canceled" };
    Object.assign(call, ending, { course: [] });
    state.hangUps.push(call.sid);
    return { json: { success: true } };
  }

  const heard = (call: Call) => (call.status === "in-progress" || call.duration ? state.conversation : []);
  const recordingOf = ({ sid, request, duration }: Call) =>
    duration && (request.record ?? state.recordsByDefault)
      ? `https://recordings.example/${sid}.mp3${state.linkSignature}`
      : undefined;

  function look(call: Call): Answer {
    const next = call.course.shift();
    Object.assign(call, typeof next === "string" ? { status: next } : next);
    const { sid, status, request } = call;
    const duration = call.duration ?? (LIVE.has(status) ? undefined : 0);
    const common = { status, direction: "outbound-api", from: request.from_number, to: request.phone_number };
    const link = state.embeds.recording ? recordingOf(call) : undefined;
    const said = state.embeds.transcript ? heard(call) : [];
    if (state.shape === "flat") {
      return { json: { sid, ...common, duration, recordingUrl: link, transcript: { entries: said } } };
    }
    const nested = { call_id: sid, ...common, duration: duration?.toString(), recording_url: link };
    return { json: { call: nested, transcripts: said } };
  }

  function stream(call: Call): Answer {
    const said = heard(call).map((turn) => frame(turn));
    return {
      stream(response) {
        response.write(state.stream ?? said.join(""));
        if (state.streamCloses) response.end();
      },
    };
  }

  function verify(phone_number: string): Answer {
    if (!E164.test(phone_number)) return refusal(400, "numbers must be E.164");
    const id = `ver_${101 + state.verifications.length}`;
    state.verifications.push({ id, phone_number, status: "pending" });
    return { json: state.verificationReply(id) };
  }

  function handle({ method, path, headers, json }: Received): Answer {
    if (headers.authorization !== `Bearer ${KEY}`) return refusal(401, `bad key ${headers.authorization}`);
    const [, id] = /^\/v1\/(?:calls|verification-status)\/([^/]+)/.exec(path) ?? [];
    const call = state.calls.find(({ sid }) => sid === (id ?? json?.callSid));
    const forCall = (answer: (found: Call) => Answer) => (call ? answer(call) : refusal(404, "no such call"));
    switch (`${method} ${id ? path.replace(`/${id}`, "/:id") : path}`) {
      case "POST /v1/start-call":
        return start(json);
      case "POST /v1/end-call":
        return end(call);
      case "GET /v1/calls/:id":
        return forCall(look);
      case "GET /v1/calls/:id/transcripts/stream":
        return forCall(stream);
      case "GET /v1/calls/:id/recording": {
        const url = call && recordingOf(call);
        return url ? { json: { url, mime: "audio/mpeg" } } : state.noRecording;
      }
      case "GET /v1/verified-caller-ids":
        return { json: { verified_caller_ids: state.callerIds } };
      case "POST /v1/verify-caller-id":
        return verify(json.phone_number);
      case "GET /v1/verification-status/:id": {
        const verification = state.verifications.find((each) => each.id === id);
        return verification ? { json: { status: verification.status } } : refusal(404, "no such verification");
      }
      default:
        return { status: 404, text: "Not Found" };
    }
  }

  /** The person takes the verification call and enters the code. */
  function enterCode() {
    const verification = state.verifications.at(-1)!;
    verification.status = "verified";
    state.callerIds.push({ phone_number: verification.phone_number, status: "verified" });
  }

  const server = await serve({ handle, isWrite: ({ method }) => method === "POST" });
  return Object.assign(state, { server, enterCode, settings: { apiKey: KEY, baseUrl: server.url }, stop: server.stop });
}
