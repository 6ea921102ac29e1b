export const migrations = [
  `
  CREATE TABLE cloudphone_tasks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    address TEXT NOT NULL,
    task_id INTEGER,
    device_id TEXT,
    device_name TEXT,
    instruction TEXT,
    journal_id INTEGER,
    steps TEXT,
    ending TEXT,
    released INTEGER NOT NULL DEFAULT 0,
    started_at INTEGER NOT NULL,
    locked_until INTEGER NOT NULL,
    ended_at INTEGER
  ) STRICT;
  CREATE INDEX cloudphone_tasks_by_device ON cloudphone_tasks (device_id, id);
  CREATE INDEX cloudphone_tasks_by_task ON cloudphone_tasks (task_id, id);
  `,
];
