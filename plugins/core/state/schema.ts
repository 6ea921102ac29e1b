import type { Schema } from "./store.ts";

export const coreSchema: Schema = {
  owner: "core",
  migrations: [
    `
    CREATE TABLE journal (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      service TEXT NOT NULL,
      tool TEXT NOT NULL,
      kind TEXT NOT NULL,
      target TEXT NOT NULL,
      fingerprint TEXT NOT NULL,
      summary TEXT NOT NULL,
      action TEXT,
      approved_by TEXT NOT NULL,
      requested_by TEXT,
      process TEXT NOT NULL,
      status TEXT NOT NULL,
      outcome TEXT,
      settled_by TEXT,
      started_at INTEGER NOT NULL,
      finished_at INTEGER
    ) STRICT;
    CREATE INDEX journal_by_target ON journal (kind, target, started_at);
    CREATE INDEX journal_by_time ON journal (started_at);

    CREATE TABLE grants (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      call TEXT NOT NULL,
      verdict TEXT NOT NULL,
      usable INTEGER NOT NULL,
      expires_at INTEGER NOT NULL
    ) STRICT;

    CREATE TABLE cache (
      scope TEXT NOT NULL,
      key TEXT NOT NULL,
      value TEXT NOT NULL,
      expires_at INTEGER NOT NULL,
      PRIMARY KEY (scope, key)
    ) STRICT;
    CREATE INDEX cache_by_expiry ON cache (expires_at);
    `,
    `
    ALTER TABLE journal ADD COLUMN footprint TEXT;
    ALTER TABLE journal ADD COLUMN reported INTEGER NOT NULL DEFAULT 0;
    ALTER TABLE journal ADD COLUMN challenged_at INTEGER;
    UPDATE journal SET reported = 1 WHERE status NOT IN ('started', 'unknown') AND settled_by IS NOT 'looking';
    CREATE INDEX journal_by_activity ON journal (kind, max(coalesce(finished_at, started_at), coalesce(challenged_at, 0)));

    CREATE TABLE queue (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      turn TEXT NOT NULL,
      call TEXT NOT NULL,
      targets TEXT,
      process TEXT NOT NULL,
      expires_at INTEGER NOT NULL
    ) STRICT;

    CREATE TABLE follow_ups (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      service TEXT NOT NULL,
      subject TEXT NOT NULL,
      origin TEXT NOT NULL,
      process TEXT,
      started_at INTEGER NOT NULL,
      due_at INTEGER NOT NULL,
      UNIQUE (service, subject)
    ) STRICT;
    `,
    `
    ALTER TABLE journal RENAME COLUMN footprint TO digests;
    ALTER TABLE journal RENAME COLUMN challenged_at TO guarded_since;
    UPDATE journal SET status = 'running' WHERE status = 'completed' AND service IN ('callmycall', 'cloudphone')
      AND instr(outcome, 'It had not ended when last seen.');
    UPDATE grants SET verdict = json_remove(
      json_set(verdict, '$.proposal.intent.digests', verdict -> '$.proposal.intent.footprint'), '$.proposal.intent.footprint'
    ) WHERE verdict -> '$.proposal.intent.footprint' IS NOT NULL;
    UPDATE grants SET verdict = json_object('steps', json_array(json(verdict))) WHERE verdict -> '$.proposal' IS NOT NULL;

    ALTER TABLE journal ADD COLUMN group_id INTEGER;
    ALTER TABLE journal ADD COLUMN undoes INTEGER;
    ALTER TABLE journal ADD COLUMN irreversible TEXT;
    UPDATE journal SET irreversible = 'An earlier release of Errands made it, and kept nothing to undo it with.';
    CREATE INDEX journal_by_group ON journal (group_id) WHERE group_id IS NOT NULL;
    CREATE INDEX journal_by_undone ON journal (undoes) WHERE undoes IS NOT NULL;

    CREATE TABLE inverses (journal_id INTEGER PRIMARY KEY, kept_at INTEGER NOT NULL, step TEXT NOT NULL) STRICT;

    CREATE TABLE dropped_writes (
      fingerprint TEXT PRIMARY KEY,
      service TEXT NOT NULL,
      summary TEXT NOT NULL,
      repeats INTEGER NOT NULL,
      dropped_at INTEGER NOT NULL
    ) STRICT;
    `,
  ],
};
