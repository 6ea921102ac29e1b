import type { Service } from "../core/index.ts";
import { type Settings, settings } from "./settings.ts";
import { tools } from "./tools.ts";

export const overview: Service<Settings> = {
  id: "overview",
  section: "overview",
  title: "Overview",
  description: "The briefing, the search and the activity list that span the other services.",
  skill: "errands",
  settings,
  spansServices: true,
  tools,
};
