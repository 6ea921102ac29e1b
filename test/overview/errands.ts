import type { Errand } from "../support/kit.ts";

const single = (request: string, tool: string, args = {}): Errand => ({ request, steps: [{ tool, args }] });

/** What `npm start` asks before the services' own errands, and after them. */
export const overviewErrands = {
  first: [
    single("What needs me today?", "errands_briefing"),
    single("Where did Alice write about dinner?", "errands_search_messages", {
      query: "dinner",
      person: "Alice Nguyen",
    }),
  ],
  last: [single("What did you do for me?", "errands_activity", { limit: 5 })],
};
