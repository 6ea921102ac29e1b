import { describeEntry, entryItem } from "../journal/format.ts";
import { messageOf } from "../replies/errors.ts";
import type { Command } from "../service/service.ts";
import { joinParts, tidy } from "../text/text.ts";
import type { Installation } from "./installation.ts";

const DEFAULT_LIMIT = 50;

export function activityCommand(installation: () => Installation): Command {
  return {
    name: "activity",
    description: "Print the journal of writes, newest first",
    options: [
      { flags: "--limit <count>", description: `How many to print (default ${DEFAULT_LIMIT})` },
      { flags: "--json", description: "Print JSON" },
    ],
    async run({ limit: typed, json }, terminal) {
      const limit = typeof typed === "string" ? Number(tidy(typed)) : DEFAULT_LIMIT;
      if (!Number.isSafeInteger(limit) || limit < 1) {
        terminal.print("--limit takes a whole number, 1 or more.");
        return 1;
      }
      try {
        const { journal, general } = installation();
        const found = journal.list({ limit: limit + 1 });
        const entries = found.slice(0, limit);
        const lines = entries.map((entry) => describeEntry(entry, general.timeZone));
        const text = joinParts([...lines, found.length > limit && "There are older ones: raise --limit."], "\n");
        terminal.print(json ? JSON.stringify(entries.map(entryItem), null, 2) : text || "No write is on record.");
        return 0;
      } catch (error) {
        terminal.print(messageOf(error));
        return 1;
      }
    },
  };
}
