export const migrations = [
  `
  CREATE TABLE callmycall_recent_calls (
    serial INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT,
    phone_number TEXT NOT NULL,
    task TEXT NOT NULL,
    started_at INTEGER NOT NULL,
    status TEXT,
    duration REAL,
    recorded INTEGER NOT NULL,
    journal_id INTEGER NOT NULL,
    redial TEXT
  ) STRICT;

  CREATE TABLE callmycall_plans (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    request TEXT NOT NULL,
    due_at INTEGER NOT NULL
  ) STRICT;
  `,
  "ALTER TABLE callmycall_recent_calls ADD COLUMN connected INTEGER NOT NULL DEFAULT 0",
];
