export const migrations = [
  `
  CREATE TABLE notion_runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    backend TEXT NOT NULL,
    state TEXT NOT NULL,
    process TEXT,
    journal_ids TEXT NOT NULL,
    error TEXT,
    updated_at INTEGER NOT NULL,
    operations TEXT NOT NULL
  ) STRICT;

  CREATE TABLE notion_steps (
    run_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    operation INTEGER NOT NULL,
    second_pass INTEGER NOT NULL,
    identity TEXT,
    status TEXT NOT NULL,
    sent_at INTEGER,
    made TEXT,
    change TEXT,
    PRIMARY KEY (run_id, position)
  ) STRICT;

  CREATE TABLE notion_censuses (
    run_id INTEGER NOT NULL,
    scope TEXT NOT NULL,
    census TEXT NOT NULL,
    PRIMARY KEY (run_id, scope)
  ) STRICT;
  `,
  `
  ALTER TABLE notion_runs ADD COLUMN halt TEXT;
  ALTER TABLE notion_runs ADD COLUMN staged_id INTEGER;
  ALTER TABLE notion_steps ADD COLUMN sent_by INTEGER;

  CREATE TABLE notion_staged (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    staged_at INTEGER NOT NULL,
    operations TEXT
  ) STRICT;

  CREATE TABLE notion_staged_steps (
    staged_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    operation INTEGER NOT NULL,
    second_pass INTEGER NOT NULL,
    identity TEXT,
    change TEXT NOT NULL,
    PRIMARY KEY (staged_id, position)
  ) STRICT;

  CREATE INDEX notion_staged_outline ON notion_staged_steps (staged_id, position, operation, second_pass, identity);
  `,
  `
  CREATE TABLE notion_discussions (
    id TEXT PRIMARY KEY,
    block_id TEXT NOT NULL,
    seen_at INTEGER NOT NULL
  ) STRICT;
  `,
  `
  ALTER TABLE notion_runs ADD COLUMN undoes INTEGER;
  ALTER TABLE notion_steps ADD COLUMN note TEXT;
  CREATE TABLE notion_reversals (
    run_id INTEGER NOT NULL,
    position INTEGER NOT NULL,
    reversals TEXT NOT NULL,
    PRIMARY KEY (run_id, position)
  ) STRICT;
  `,
];
