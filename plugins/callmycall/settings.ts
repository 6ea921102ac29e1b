import { type Static, Type } from "@sinclair/typebox";
import { baseUrlSetting, type Context, timeoutSetting } from "../core/index.ts";

const country = { pattern: "^[A-Za-z]{2}$", expected: "a two-letter country code such as SE" };

export const settings = Type.Object({
  baseUrl: baseUrlSetting("https://call-my-call-backend.fly.dev"),
  // Setting up a call can take 20 s, and giving up earlier would lose the id of a phone that is ringing.
  timeoutMs: timeoutSetting(45_000),
  defaultCountry: Type.Optional(
    Type.String({
      title: "Home country",
      description: "A code such as SE, for numbers typed without a country code. Unset, the country is asked for.",
      ...country,
    }),
  ),
  allowedCountries: Type.Array(Type.String(country), {
    title: "Countries that may be called",
    description: "Codes such as SE and GB. Empty allows every country.",
    default: [],
  }),
  webhook: Type.Optional(
    Type.String({
      title: "Webhook address",
      description: "Where CallMyCall reports on each call, for a program of your own. Errands does not need one.",
      pattern: "^https://\\S+$",
      expected: "an https:// address",
      advanced: true,
    }),
  ),
  webhookEvents: Type.Optional(
    Type.Array(Type.String(), {
      title: "Webhook events",
      description: "What is reported there. CallMyCall's default is call_completed.",
      advanced: true,
    }),
  ),
});

export type Settings = Static<typeof settings>;

export type CallMyCallContext = Context<Settings>;
