import { type Static, Type } from "@sinclair/typebox";
import { baseUrlSetting, type Context, secretSetting, timeoutSetting } from "../core/index.ts";

export const settings = Type.Object({
  baseUrl: baseUrlSetting("https://whateverai.ai/ai"),
  timeoutMs: timeoutSetting(30_000),
  maxSteps: Type.Integer({
    title: "Steps a task",
    description: "The most steps that the phone agent takes, unless a call says otherwise (1 to 200).",
    default: 50,
    minimum: 1,
    maximum: 200,
  }),
  lockMinutes: Type.Number({
    title: "Device lock (minutes)",
    description: "How long a task keeps its device reserved after its last sign of life.",
    default: 30,
    exclusiveMinimum: 0,
    maximum: 1440,
    advanced: true,
  }),
  llmApiKey: Type.Optional(
    secretSetting("Model key", "Your own model provider's key for the phone agent. It is handed to CloudPhone."),
  ),
  llmBaseUrl: Type.Optional(
    Type.String({ title: "Model address", description: "The address of that model provider.", advanced: true }),
  ),
});

export type Settings = Static<typeof settings>;

export type CloudPhoneContext = Context<Settings>;
