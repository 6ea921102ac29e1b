import { type Static, Type } from "@sinclair/typebox";
import { allowedPathsSetting, commandSetting, type Context, timeoutSetting } from "../core/index.ts";

export const settings = Type.Object({
  command: commandSetting("quire"),
  profile: Type.Optional(
    Type.String({
      title: "Profile",
      description: "Which of the CLI's logins to use, if you keep several.",
      // The CLI puts it into a file path unchecked.
      pattern: "^\\w[\\w.-]{0,63}$",
      expected: "letters, digits, dots, dashes and underscores",
    }),
  ),
  allowedPaths: allowedPathsSetting(),
  // The CLI itself waits out a rate limit of up to 66 s.
  timeoutMs: timeoutSetting(90_000),
});

export type Settings = Static<typeof settings>;

export type QuireContext = Context<Settings>;
