import { overview } from "../../plugins/overview/index.ts";
import { kit as beeper } from "../beeper/kit.ts";
import { kit as callmycall } from "../callmycall/kit.ts";
import { kit as googleMessages } from "../google-messages/kit.ts";
import type { Errand, Kit } from "../support/kit.ts";

const single = (request: string, tool: string, args = {}): Errand => ({ request, steps: [{ tool, args }] });
const dinner = { query: "dinner", person: "Alice Nguyen" };

// The overview has no server of its own, so bad answers reach it through its companions.
export const kit: Kit = {
  service: overview,
  companions: [googleMessages, beeper, callmycall],
  start: async () => ({ settings: {}, stop: async () => {} }),
  errands: [
    single("Where did Alice write about dinner?", "errands_search_messages", dinner),
    single("What needs me today?", "errands_briefing"),
    single("What did you do for me?", "errands_activity", { limit: 5 }),
  ],
  reads: {
    errands_briefing: { args: () => ({}) },
    errands_search_messages: { args: () => dinner },
    errands_find_person: { args: () => ({ person: "Alice" }) },
    errands_activity: {
      // A call whose end is not known yet, so that its service is asked.
      async args(_world, errands) {
        await errands.call(
          "callmycall_start_call",
          await callmycall.writes.callmycall_start_call.args({} as any, errands),
        );
        return {};
      },
    },
  },
  writes: {
    errands_settle_write: {
      offline: true,
      args(_world, { installation: { journal } }) {
        const names = {
          service: "beeper",
          tool: "beeper_send_message",
          kind: "send",
          target: "chat",
          fingerprint: "f",
        };
        const intent = {
          ...names,
          summary: "Send a message",
          action: {},
          approvedBy: "person",
          requestedBy: undefined,
        };
        const journal_id = journal.begin(intent).id!;
        journal.finish(journal_id, "unknown", "The reply was lost.");
        return { journal_id, happened: true };
      },
      effects: (_world, errands) => errands.journal().filter(({ settledBy }) => settledBy === "person").length,
    },
  },
};
