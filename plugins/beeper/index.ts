import type { Service } from "../core/index.ts";
import { follow, missedSection, savedErrands, stop } from "./background.ts";
import { TOKEN_PAGE } from "./client/http.ts";
import { briefing } from "./overview/briefing.ts";
import { searchTimeline } from "./overview/search.ts";
import { probe } from "./reads/accounts.ts";
import { readInbox } from "./reads/inbox.ts";
import { findPeople, nearestPeople } from "./resolve/people.ts";
import { type Settings, settings } from "./settings.ts";
import { sweepMarks } from "./store/marks.ts";
import { sweepMessages } from "./store/messages.ts";
import { migrations } from "./store/migrations.ts";
import { sweepScheduled } from "./store/scheduled.ts";
import { sweepSends } from "./store/sent.ts";
import { sweepThreadEdits } from "./store/thread-edits.ts";
import { chatWriteTools } from "./tools/chat-writes.ts";
import { chatTools } from "./tools/chats.ts";
import { inverses } from "./tools/inverses.ts";
import { messageWriteTools } from "./tools/message-writes.ts";
import { messageTools } from "./tools/messages.ts";
import { noteTools } from "./tools/notes.ts";
import { updateOutcomes } from "./writes/delivery.ts";

export const beeper: Service<Settings> = {
  id: "beeper",
  section: "beeper",
  title: "Beeper",
  description: "Read, search and answer chats on every network that Beeper Desktop is connected to.",
  skill: "beeper",
  settings,
  key: { variable: "BEEPER_ACCESS_TOKEN", howToGet: `Create a token in ${TOKEN_PAGE}.` },
  migrations,
  tools: [...chatTools, ...messageTools, ...messageWriteTools, ...chatWriteTools, ...noteTools],
  inverses,
  probe,
  sweep(context) {
    sweepMarks(context);
    sweepThreadEdits(context);
    sweepMessages(context);
    sweepScheduled(context);
    sweepSends(context);
  },
  actsLater: true,
  follow,
  stop,
  updateOutcomes,
  savedErrands,
  briefing: async (context) => [missedSection(context), ...(await briefing(context))],
  inbox: readInbox,
  searchMessages: searchTimeline,
  findPeople,
  nearestPeople,
};
