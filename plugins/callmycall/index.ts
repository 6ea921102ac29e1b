import { plural, type Service } from "../core/index.ts";
import { listCallerIds } from "./client.ts";
import { briefing } from "./reads/listing.ts";
import { type Settings, settings } from "./settings.ts";
import { migrations } from "./store/migrations.ts";
import { tools } from "./tools/calls.ts";

export const callmycall: Service<Settings> = {
  id: "callmycall",
  section: "callmycall",
  title: "CallMyCall",
  description: "Have a voice agent make phone calls and report how they went.",
  skill: "openclaw-phone",
  settings,
  key: { variable: "CALLMYCALL_API_KEY", howToGet: "Create an API key in your CallMyCall account." },
  migrations,
  tools,
  probe: async (context) => `${plural((await listCallerIds(context)).length, "caller ID")} on the account`,
  briefing,
};
