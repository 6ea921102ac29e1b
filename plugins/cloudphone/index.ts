import { plural, type Service } from "../core/index.ts";
import { listDevices } from "./client/requests.ts";
import { present, runningTasks } from "./format.ts";
import { type Settings, settings } from "./settings.ts";
import { heldLocks, migrations } from "./store.ts";
import { tools } from "./tools.ts";

export const cloudphone: Service<Settings> = {
  id: "cloudphone",
  section: "cloudphone",
  title: "CloudPhone",
  description: "Have an agent carry out tasks on a hosted Android phone.",
  skill: "cloudphone",
  settings,
  formerSettings: { apikey: "apiKey", timeout: "timeoutMs" },
  key: { variable: "CLOUDPHONE_API_KEY", howToGet: "Create an API key in your CloudPhone account." },
  migrations,
  tools,
  jsonReplies: true,
  present,
  async probe(context) {
    const { devices } = await listDevices(context, { status: "online" });
    return `${plural(devices.length, "device")} online`;
  },
  briefing: async (context) => [runningTasks(heldLocks(context), context.clock.now())],
};
