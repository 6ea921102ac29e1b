import { type Static, Type } from "@sinclair/typebox";
import { allowedPathsSetting, baseUrlSetting, type Context, timeoutSetting, type WriteContext } from "../core/index.ts";

export const settings = Type.Object({
  baseUrl: {
    ...baseUrlSetting("http://localhost:23373"),
    description: "Where Beeper Desktop listens. Change it for another port or another machine.",
  },
  timeoutMs: timeoutSetting(15_000),
  cacheMessages: Type.Boolean({
    title: "Keep messages that were read",
    description: "For samples and longer thread histories. Turning it off also erases them.",
    default: true,
  }),
  searchDays: Type.Integer({
    title: "Search window (days)",
    description: "How far back a message search looks when it is given no start date.",
    default: 30,
    minimum: 1,
    maximum: 36_500,
  }),
  allowedPaths: allowedPathsSetting(),
});

export type Settings = Static<typeof settings>;

export type BeeperContext = Context<Settings>;

export type BeeperWriteContext = WriteContext<Settings>;
