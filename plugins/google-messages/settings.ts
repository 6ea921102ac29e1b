import { type Static, Type } from "@sinclair/typebox";
import { choice, commandSetting, type Context, timeoutSetting } from "../core/index.ts";

export const settings = Type.Object({
  store: Type.Optional(
    Type.String({
      title: "Archive folder",
      description: "The folder that holds gmcli.db. Default: where gmcli looks, usually ~/.local/state/gmcli.",
    }),
  ),
  backend: choice(["auto", "cli"], {
    title: "How to read",
    description:
      "auto reads the archive file, and asks gmcli only if its tables are unfamiliar. cli always asks gmcli.",
    default: "auto",
  }),
  command: commandSetting("gmcli"),
  timeoutMs: timeoutSetting(30_000),
});

export type Settings = Static<typeof settings>;

export type GoogleMessagesContext = Context<Settings>;
