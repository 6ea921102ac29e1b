import type { Service } from "../core/index.ts";
import { withArchive } from "./client/archive.ts";
import { missingPiece } from "./client/location.ts";
import { readInbox } from "./overview/inbox.ts";
import { findNearest, findPeople, searchArchive } from "./overview/search.ts";
import { probe } from "./reads/doctor.ts";
import { type Settings, settings } from "./settings.ts";
import { tools } from "./tools.ts";

export const googleMessages: Service<Settings> = {
  id: "google-messages",
  section: "googleMessages",
  title: "Google Messages",
  description: "Search and read the local archive of your SMS and RCS texts.",
  skill: "google-messages-local-archive",
  settings,
  missing: missingPiece,
  tools,
  probe: (context) => withArchive(context, probe),
  inbox: (context) => withArchive(context, readInbox),
  searchMessages: (query, context) => withArchive(context, (archive) => searchArchive(query, archive)),
  findPeople: (typed, context) => withArchive(context, (archive) => findPeople(typed, archive)),
  nearestPeople: (typed, context) => withArchive(context, (archive) => findNearest(typed, archive)),
};
