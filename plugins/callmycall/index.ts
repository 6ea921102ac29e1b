import { plural, type Service } from "../core/index.ts";
import { follow } from "./background/follow.ts";
import { stop } from "./background/stop.ts";
import { listCallerIds } from "./client/requests.ts";
import { briefing, savedErrands, updateOutcomes } from "./overview.ts";
import { type Settings, settings } from "./settings.ts";
import { forgetOldCalls } from "./store/calls.ts";
import { migrations } from "./store/migrations.ts";
import { forgetLapsedPlans } from "./store/plans.ts";
import { inverses, tools } from "./tools/index.ts";

export const callmycall: Service<Settings> = {
  id: "callmycall",
  section: "callmycall",
  title: "CallMyCall",
  description: "Have a voice agent make phone calls and report how they went.",
  skill: "openclaw-phone",
  settings,
  key: { variable: "CALLMYCALL_API_KEY", howToGet: "Create an API key in your CallMyCall account." },
  migrations,
  sweep(context) {
    forgetOldCalls(context);
    forgetLapsedPlans(context);
  },
  tools,
  inverses,
  probe: async (context) => `${plural((await listCallerIds(context)).length, "caller ID")} on the account`,
  briefing,
  updateOutcomes,
  savedErrands,
  stop,
  follow,
};
