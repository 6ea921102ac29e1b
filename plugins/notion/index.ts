import type { Service } from "../core/index.ts";
import { follow, stop } from "./background.ts";
import { connect } from "./client/connect.ts";
import { briefing } from "./overview.ts";
import { KEY, missing, settings, type Settings } from "./settings.ts";
import { sweepDiscussions } from "./store/discussions.ts";
import { migrations } from "./store/migrations.ts";
import { sweepReversals } from "./store/reversals.ts";
import { sweepRuns } from "./store/runs.ts";
import { sweepStaged } from "./store/staging.ts";
import { inverses, tools } from "./tools.ts";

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
  inverses,
  async probe(context) {
    const { name, read } = connect(context);
    const { items } = await read.search("", { limit: 1 });
    return `the ${name} back end answers${items.length > 0 ? "" : ", but no page is shared with it"}`;
  },
  briefing,
  sweep(context) {
    sweepRuns(context);
    sweepReversals(context);
    sweepDiscussions(context);
    sweepStaged(context);
  },
  stop,
  follow,
};
