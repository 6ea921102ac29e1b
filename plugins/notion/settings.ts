import { type Static, Type } from "@sinclair/typebox";
import {
  allowedPathsSetting,
  baseUrlSetting,
  choice,
  commandSetting,
  type Context,
  findCommand,
  type Setup,
  timeoutSetting,
  type WriteContext,
} from "../core/index.ts";
import { parseId } from "./model/ids.ts";

export const KEY = {
  variable: "NOTION_TOKEN",
  howToGet: "Create an internal integration at notion.so/profile/integrations, and share your pages with it.",
  optional: true,
};

export const settings = Type.Object({
  backend: choice(["api", "cli"], {
    title: "Back end",
    description: "api: the official API, with a key. cli: vibe-notion, which reads your browser's Notion cookies.",
    default: "api",
  }),
  workspaceId: Type.Optional(
    Type.String({ title: "Workspace id", description: "For the cli back end, from: vibe-notion workspace list" }),
  ),
  me: Type.Optional(
    Type.String({ title: "Your name in Notion", description: 'Your name or email there, so that "me" means you.' }),
  ),
  allowedPaths: allowedPathsSetting(),
  requestsPerMinute: Type.Integer({
    title: "Requests a minute",
    description: "The pace of a batch. Notion allows 180, or 600 on Business and Enterprise plans.",
    default: 180,
    minimum: 30,
    maximum: 6000,
    advanced: true,
  }),
  baseUrl: baseUrlSetting("https://api.notion.com"),
  command: commandSetting("vibe-notion"),
  timeoutMs: timeoutSetting(60_000),
});

export type Settings = Static<typeof settings>;

export type NotionContext = Context<Settings>;

export type NotionWriteContext = WriteContext<Settings>;

export function missing({ settings: chosen, key, settingsPath: path, env }: Setup<Settings>): string | undefined {
  if (chosen.backend === "api") {
    return key ? undefined : `${KEY.howToGet} Put its key in the variable ${KEY.variable} or in ${path}.apiKey.`;
  }
  if (!findCommand(chosen.command, env)) return `Install vibe-notion, or put its full path in ${path}.command.`;
  if (parseId(chosen.workspaceId ?? "")) return undefined;
  return `Put an id from "vibe-notion workspace list" in ${path}.workspaceId.`;
}
