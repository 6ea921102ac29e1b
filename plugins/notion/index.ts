import type { Service } from "../core/index.ts";
import { connect } from "./client/connect.ts";
import { unfinishedBatches } from "./running/report.ts";
import { KEY, missing, type Settings, settings } from "./settings.ts";
import { migrations, unfinishedRuns } from "./store.ts";
import { tools } from "./tools.ts";

export const notion: Service<Settings> = {
  id: "notion",
  section: "notion",
  title: "Notion",
  description: "Change many pages, blocks and database rows at once, and resume without duplicates.",
  skill: "notion-batch",
  settings,
  key: KEY,
  missing,
  migrations,
  tools,
  async probe(context) {
    const { name, read } = connect(context);
    const { items } = await read.search("", { limit: 1 });
    return `the ${name} back end answers${items.length > 0 ? "" : ", but no page is shared with it"}`;
  },
  briefing: async (context) => [unfinishedBatches(unfinishedRuns(context), context.clock.now())],
};
