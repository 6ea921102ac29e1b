import { type TBoolean, type TObject, type TOptional, type TProperties, type TString, Type } from "@sinclair/typebox";
import { choice, twoWaySwitch, unlisted } from "../../core/index.ts";

export function text(maxLength: number, description?: string): TOptional<TString> {
  return Type.Optional(Type.String({ maxLength, ...(description && { description }) }));
}

export function flag(description?: string): TOptional<TBoolean> {
  return Type.Optional(Type.Boolean(description ? { description } : {}));
}

function group<Fields extends TProperties>(description: string, fields: Fields): TOptional<TObject<Fields>> {
  return Type.Optional(Type.Object(fields, { description, additionalProperties: false }));
}

const word = text(100);
const amount = Type.Optional(Type.Number());

/** Optional, though a call needs all three, so that every gap is asked about at once. */
export const essentials = {
  phone_number: text(100, "With its country code"),
  language: text(100, "To speak: a name or code"),
  call_brief: text(4000, "Background and goals"),
};

/** Named as in CallMyCall's own API. */
export const options = {
  from_number: text(100, "A verified caller ID, or default"),
  record: twoWaySwitch("Default false"),
  max_duration: Type.Optional(Type.Integer({ minimum: 1, description: "Seconds connected" })),
  max_queue_time: Type.Optional(Type.Integer({ minimum: 1, description: "Seconds on hold" })),
  transfer_number: text(100, "Takes over once a human answers"),
  userOnCall: twoWaySwitch("The person joins the call"),
  userPhone: text(100, "Where they are rung to join"),
  additionalPrompt: text(2000, "Added to the brief"),
  genderVoice: Type.Optional(choice(["female", "male", "neutral"])),
  tts_provider: Type.Optional(choice(["auto", "openai", "elevenlabs", "azure"], { description: "Voice provider" })),
  openaiVoice: text(100, "Name"),
  elevenLabsVoice: text(100, "Id"),
  elevenLabsModel: text(100, "Id"),
  azureVoice: text(100, "Name"),
  style: text(100, "Of an Azure voice"),
  role: text(100, "Of an Azure voice"),
  azureBackgroundAudio: group("src is an https address", {
    src: text(500),
    volume: amount,
    fadeInMs: amount,
    fadeOutMs: amount,
  }),
  persona: group("Whom the agent speaks as", {
    name: word,
    phone: word,
    personal_security_number: word,
    address: text(300),
    role: word,
  }),
  share_policy: group("What of persona it may say (voice) or key in (dtmf). pnr: ID number", {
    name_voice: flag(),
    phone_voice: flag(),
    phone_dtmf: flag(),
    pnr_voice: flag(),
    pnr_dtmf: flag(),
  }),
  enable_calendar: twoWaySwitch("Let it use the account's calendar"),
  calendar_permissions: group("With enable_calendar", { read: flag(), write: flag() }),
  metadata: Type.Optional(
    Type.Object({ client_request_id: word }, { description: "Any tags for the call", additionalProperties: true }),
  ),
};

/** For the tools whose description points at `callmycall_start_call`, so that the model reads the options once. */
export const unlistedOptions = Object.fromEntries(
  Object.entries(options).map(([name, schema]) => [name, unlisted(schema)]),
) as typeof options;

export const callAliases = {
  to: "phone_number",
  number: "phone_number",
  brief: "call_brief",
  voice_gender: "genderVoice",
};

/** Names from CallMyCall's API that a model may reach for. */
export const retiredParameters = {
  task: "Use call_brief.",
  monitored: "Use userPhone.",
  webhook: "The person can set webhook in the CallMyCall settings.",
  webhook_events: "The person can set webhookEvents in the CallMyCall settings.",
};
