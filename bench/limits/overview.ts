import { fillAccount } from "../../test/overview/busy-account.ts";
import { fillArchive } from "../../test/stand-ins/google-messages/bulk.ts";
import type { Harness } from "../../test/support/harness.ts";
import type { Loads } from "../limits.ts";

function fillTexts(share: number, worlds: Map<string, any>): void {
  const archive = worlds.get("google-messages");
  fillArchive(archive, { texts: 20_000 * share, chats: 2000 * share });
  archive.database.exec("UPDATE conversations SET unread = 1");
}

/** Writes in doubt. Resolves to the last one's id. */
function addWrites({ installation: { journal } }: Harness, count: number, summary: string): number {
  const names = { service: "beeper", tool: "beeper_archive_chat", kind: "archive", fingerprint: "f" };
  let id = 0;
  for (let index = 0; index < count; index += 1) {
    const intent = {
      ...names,
      target: `chat ${index}`,
      summary,
      action: undefined,
      approvedBy: "person",
      requestedBy: undefined,
    };
    id = journal.begin(intent).id ?? id;
    journal.finish(id, "unknown", "The reply was lost.");
  }
  return id;
}

export const loads: Loads = {
  errands_briefing: {
    limit: "2000 unread chats in the archive, and 3000 in Beeper, of which 1000 are active",
    prepare(share, _world, _errands, worlds) {
      fillTexts(share, worlds);
      fillAccount(
        worlds.get("beeper"),
        worlds.get("google-messages"),
        { chats: 3000 * share, active: 1000 * share },
        1,
      );
      return {};
    },
  },
  errands_search_messages: {
    limit: "100 rows of one person among 2000",
    prepare: (share, _world, _errands, worlds) => (
      fillTexts(share, worlds),
      { query: "the", person: "Person 0", limit: 100 * share }
    ),
  },
  errands_find_person: {
    limit: "2000 matches",
    prepare: (share, _world, _errands, worlds) => (fillTexts(share, worlds), { person: "Person" }),
  },
  errands_activity: {
    limit: "200 rows",
    prepare: (share, _world, errands) => (
      addWrites(errands, 200 * share, "Archive a chat\n".repeat(30)),
      { limit: 200 * share }
    ),
  },
  errands_settle_write: {
    limit: "a summary of 10,000 characters",
    prepare: (share, _world, errands) => ({
      journal_id: addWrites(errands, 1, "word ".repeat(2000 * share)),
      happened: true,
    }),
  },
};
