import { plural, type Service } from "../core/index.ts";
import { listAccounts, TOKEN_PAGE } from "./client/requests.ts";
import { briefing } from "./overview.ts";
import { searchForTimeline } from "./reads/search.ts";
import { findPeople } from "./resolve/people.ts";
import { type Settings, settings } from "./settings.ts";
import { migrations } from "./store/migrations.ts";
import { chatTools } from "./tools/chats.ts";
import { memoryTools } from "./tools/memory.ts";
import { messageTools } from "./tools/messages.ts";
import { threadTools } from "./tools/threads.ts";
import { writeTools } from "./tools/writes.ts";

export const beeper: Service<Settings> = {
  id: "beeper",
  section: "beeper",
  title: "Beeper",
  description: "Read, search and answer chats on every network that Beeper Desktop is connected to.",
  skill: "beeper",
  settings,
  key: { variable: "BEEPER_ACCESS_TOKEN", howToGet: `Create a token in ${TOKEN_PAGE}.` },
  migrations,
  tools: [...chatTools, ...messageTools, ...writeTools, ...memoryTools, ...threadTools],
  // Beeper's own health check accepts any token.
  probe: async (context) => `${plural((await listAccounts(context)).length, "account")} connected`,
  briefing,
  searchMessages: searchForTimeline,
  findPeople,
};
