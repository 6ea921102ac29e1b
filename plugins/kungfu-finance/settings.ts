import { type Static, Type } from "@sinclair/typebox";
import { baseUrlSetting, choice, type Context, timeoutSetting } from "../core/index.ts";

export const settings = Type.Object({
  language: choice(["zh", "en"], {
    title: "Language",
    description: "Of questions, approval prompts, results and errors: zh for Chinese, en for English.",
    default: "zh",
  }),
  baseUrl: baseUrlSetting("https://tianshan-api.kungfu-trader.com"),
  timeoutMs: timeoutSetting(30_000),
  concurrency: Type.Integer({
    title: "Look-ups at once",
    description: "How many shares are looked up side by side (1 to 32). Fewer are when Kungfu limits requests.",
    default: 12,
    minimum: 1,
    maximum: 32,
    advanced: true,
  }),
});

export type Settings = Static<typeof settings>;

export type KungfuContext = Context<Settings>;
