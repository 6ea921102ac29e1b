import { plural, type Service } from "../core/index.ts";
import { listBuckets } from "./client.ts";
import { bucketCommand } from "./commands.ts";
import { present } from "./format/present.ts";
import { type Settings, settings } from "./settings.ts";
import { tools } from "./tools.ts";

export const kungfu: Service<Settings> = {
  id: "kungfu-finance",
  section: "kungfu",
  title: "Kungfu Finance",
  description: "List buckets of China A-shares and what they hold, and add shares to one.",
  skill: "kungfu-finance",
  settings,
  key: { variable: "KUNGFU_OPENKEY", howToGet: "Get an OpenKey (it starts with kf_) from your Kungfu account." },
  tools,
  commands: [bucketCommand],
  present,
  probe: async (context) => plural((await listBuckets(context)).length, "bucket"),
};
