import type { Errand } from "../support/kit.ts";

/** One sentence of three writes, and its undo. */
export const SENTENCE_AND_UNDO: Errand[] = [
  {
    request: "Tell Bob Stone I'll pay tomorrow, put it on my list, and archive the chat.",
    steps: [
      {
        tool: "errands_do",
        args: {
          steps: [
            { tool: "beeper_send_message", args: { chatID: "Bob Stone", text: "I'll pay tomorrow." } },
            { tool: "quire_create_task", args: { project: "Inbox", name: "Pay Bob", due: "tomorrow" } },
            { tool: "beeper_archive_chat", args: { chatID: "Bob Stone" } },
          ],
        },
      },
    ],
  },
  { request: "Take that back.", steps: [{ tool: "errands_undo", args: {} }] },
];
