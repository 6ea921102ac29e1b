import { type Static, Type } from "@sinclair/typebox";
import type { Context } from "../core/index.ts";

export const settings = Type.Object({
  timeoutMs: Type.Integer({
    title: "Wait for each service (ms)",
    description: "A service that takes longer is left out of a briefing or search, with a line that says so.",
    default: 10_000,
    minimum: 1,
    maximum: 300_000,
    advanced: true,
  }),
});

export type Settings = Static<typeof settings>;

export type OverviewContext = Context<Settings>;
