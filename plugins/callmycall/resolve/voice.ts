import { fold, invalidInput, joinParts } from "../../core/index.ts";
import type { CallArguments } from "../model.ts";

const PROVIDER_FIELDS = {
  openai: ["openaiVoice"],
  elevenlabs: ["elevenLabsVoice", "elevenLabsModel"],
  azure: ["azureVoice", "style", "role", "azureBackgroundAudio"],
} as const;

type Provider = keyof typeof PROVIDER_FIELDS;

/** Left to itself the service picks a provider by language, which could pass over the voice that was asked for. */
export function normaliseVoice(args: CallArguments): Pick<CallArguments, "tts_provider" | "openaiVoice"> {
  const { tts_provider, openaiVoice, azureBackgroundAudio } = args;
  const wanted = (Object.keys(PROVIDER_FIELDS) as Provider[]).filter(
    (provider) => provider === tts_provider || PROVIDER_FIELDS[provider].some((field) => args[field] !== undefined),
  );
  if (wanted.length > 1) {
    throw invalidInput(`The voice arguments are for ${wanted.join(" and ")} at once. Keep those of one provider.`);
  }
  if (azureBackgroundAudio && URL.parse(azureBackgroundAudio.src ?? "")?.protocol !== "https:") {
    throw invalidInput("azureBackgroundAudio.src must be an https:// address.");
  }
  return { tts_provider: wanted[0] ?? tts_provider, openaiVoice: openaiVoice && fold(openaiVoice) };
}

export function describeVoice(voice: CallArguments): string {
  const { genderVoice, tts_provider, openaiVoice, elevenLabsVoice, elevenLabsModel, azureVoice, style, role } = voice;
  const names = [openaiVoice, elevenLabsVoice, elevenLabsModel, azureVoice, style, role];
  return joinParts([genderVoice, tts_provider !== "auto" && tts_provider, ...names], ", ");
}
