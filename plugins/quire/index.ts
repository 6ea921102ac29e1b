import { findCommand, oneLine, plural, type Service } from "../core/index.ts";
import { getAccount } from "./client/reads.ts";
import { briefing } from "./overview.ts";
import { type Settings, settings } from "./settings.ts";
import { migrations, sweep } from "./store/descriptions.ts";
import { cliVersion } from "./store/lookups.ts";
import { additionTools } from "./tools/additions.ts";
import { inverses } from "./tools/inverses.ts";
import { projectTools } from "./tools/projects.ts";
import { taskTools } from "./tools/tasks.ts";
import { writeTools } from "./tools/writes.ts";
import { hasReminders } from "./writes/reminder.ts";

export const quire: Service<Settings> = {
  id: "quire",
  section: "quire",
  title: "Quire",
  description: "Read, create, change, move and delete tasks in Quire, and comment on them.",
  skill: "quire",
  settings,
  tools: [...taskTools, ...projectTools, ...writeTools, ...additionTools],
  inverses,
  migrations,
  sweep,
  missing(setup) {
    if (findCommand(setup.settings.command, setup.env)) return undefined;
    const install = 'Install the Quire CLI ("npm i -g @quire-io/quire-cli") and run "quire login"';
    return `${install}, or put its full path in ${setup.settingsPath}.command.`;
  },
  async probe(context) {
    const { user, organizations } = await getAccount(context);
    const version = await cliVersion(context).fresh();
    const cli = `CLI ${version}${hasReminders(version) ? "" : " (reminders need 1.0.0)"}`;
    return `logged in as ${oneLine(user.name)}, ${plural(organizations.length, "organization")}, ${cli}`;
  },
  briefing,
};
