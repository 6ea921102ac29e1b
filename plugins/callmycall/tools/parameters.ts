import { type Static, type TObject, type TOptional, type TProperties, type TString, Type } from "@sinclair/typebox";
import { choice } from "../../core/index.ts";

const flag = Type.Optional(Type.Boolean());
const amount = Type.Optional(Type.Number());
const seconds = Type.Optional(Type.Integer({ minimum: 1, description: "Seconds" }));

export function text(maxLength: number, description?: string): TOptional<TString> {
  return Type.Optional(Type.String({ maxLength, ...(description && { description }) }));
}

function group<Fields extends TProperties>(fields: Fields): TOptional<TObject<Fields>> {
  return Type.Optional(Type.Object(fields, { additionalProperties: false }));
}

const word = text(100);

/** Named as in CallMyCall's own API. Even the three that a call needs are optional, so that gaps are asked together. */
export const callParameters = {
  phone_number: word,
  language: text(100, "Name or code"),
  call_brief: text(4000, "Background and goals"),
  from_number: text(100, "Caller ID"),
  record: flag,
  max_duration: seconds,
  max_queue_time: seconds,
  transfer_number: word,
  userOnCall: flag,
  userPhone: text(100, "Rung to join the call"),
  additionalPrompt: text(2000),
  genderVoice: Type.Optional(choice(["female", "male", "neutral"])),
  tts_provider: Type.Optional(choice(["auto", "openai", "elevenlabs", "azure"])),
  openaiVoice: word,
  elevenLabsVoice: word,
  elevenLabsModel: word,
  azureVoice: word,
  style: word,
  role: word,
  azureBackgroundAudio: group({ src: text(500), volume: amount, fadeInMs: amount, fadeOutMs: amount }),
  persona: group({ name: word, phone: word, personal_security_number: word, address: text(300), role: word }),
  share_policy: group({ name_voice: flag, phone_voice: flag, phone_dtmf: flag, pnr_voice: flag, pnr_dtmf: flag }),
  enable_calendar: flag,
  calendar_permissions: group({ read: flag, write: flag }),
  metadata: Type.Optional(Type.Object({ client_request_id: word }, { additionalProperties: true })),
};

export type CallArguments = Static<TObject<typeof callParameters>>;

/** Names from CallMyCall's API that a model may reach for. */
export const retiredParameters = {
  task: "Use call_brief.",
  voice_gender: "Use genderVoice.",
  user_phone: "Use userPhone.",
  monitored: "Use userPhone.",
  webhook: "The person can set webhook in the CallMyCall settings.",
  webhook_events: "The person can set webhookEvents in the CallMyCall settings.",
};
