export const migrations = [
  `
  CREATE TABLE beeper_chats (
    id TEXT PRIMARY KEY,
    read_at INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE beeper_messages (
    chat_id TEXT NOT NULL REFERENCES beeper_chats ON DELETE CASCADE,
    id TEXT NOT NULL,
    rank TEXT NOT NULL,
    message TEXT NOT NULL,
    PRIMARY KEY (chat_id, id)
  ) STRICT;
  CREATE INDEX beeper_messages_by_rank ON beeper_messages (chat_id, rank);

  -- Ranges of ranks in which no message is missing.
  CREATE TABLE beeper_spans (
    chat_id TEXT NOT NULL REFERENCES beeper_chats ON DELETE CASCADE,
    low TEXT NOT NULL,
    high TEXT NOT NULL
  ) STRICT;
  CREATE INDEX beeper_spans_by_chat ON beeper_spans (chat_id, high);

  CREATE TABLE beeper_handled (
    chat_id TEXT NOT NULL,
    message_id TEXT NOT NULL,
    chat_title TEXT NOT NULL,
    rank TEXT NOT NULL,
    edited_at INTEGER,
    excerpt TEXT,
    status TEXT,
    note TEXT,
    handled_at INTEGER NOT NULL,
    PRIMARY KEY (chat_id, message_id)
  ) STRICT;
  CREATE INDEX beeper_handled_by_status ON beeper_handled (status, handled_at);

  CREATE TABLE beeper_thread_edits (
    chat_id TEXT NOT NULL,
    thread_id TEXT NOT NULL,
    topic TEXT,
    parent_id TEXT,
    status TEXT NOT NULL,
    merged_into TEXT,
    edited_at INTEGER NOT NULL,
    PRIMARY KEY (chat_id, thread_id)
  ) STRICT;
  `,
  `
  -- One that no longer waits has no message.
  CREATE TABLE beeper_scheduled (
    id INTEGER PRIMARY KEY,
    send_at INTEGER NOT NULL,
    likeness TEXT NOT NULL,
    message TEXT,
    attempt_id INTEGER,
    problem TEXT,
    ended_at INTEGER
  ) STRICT;

  CREATE TABLE beeper_sent (
    journal_id INTEGER PRIMARY KEY,
    chat_id TEXT NOT NULL,
    message_id TEXT NOT NULL,
    sent_at INTEGER NOT NULL
  ) STRICT;
  `,
];
