import { plural, type Service } from "../core/index.ts";
import { follow } from "./background/follow.ts";
import { stop } from "./background/stop.ts";
import { listDevices } from "./client/requests.ts";
import { present } from "./format.ts";
import { briefing, updateOutcomes } from "./overview.ts";
import { type Settings, settings } from "./settings.ts";
import { migrations } from "./store/migrations.ts";
import { forgetOldTasks } from "./store/tasks.ts";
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
  sweep: forgetOldTasks,
  tools,
  jsonReplies: true,
  present: (reply, _tool, _setup, reader) => present(reply, reader),
  async probe(context) {
    const { devices, totalPages } = await listDevices(context, { status: "online" });
    return `${totalPages > 1 ? "More than " : ""}${plural(devices.length, "device")} online`;
  },
  briefing,
  updateOutcomes,
  stop,
  follow,
};
