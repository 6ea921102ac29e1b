import { googleMessages } from "../../plugins/google-messages/index.ts";
import { type GoogleMessagesWorld, startGoogleMessages } from "../stand-ins/google-messages/index.ts";
import type { Kit } from "../support/kit.ts";

// These read a file and contact nothing. `faults/archive.test.ts` has their faults, and gmcli's.
const offline = (args: Record<string, unknown>) => ({ offline: true, args: () => args });

export const kit: Kit<GoogleMessagesWorld> = {
  service: googleMessages,
  start: startGoogleMessages,
  errands: [
    {
      request: "Did Alice text me about dinner?",
      steps: [{ tool: "gmessages_search", args: { query: "dinner", person: "Alice", context: 2 } }],
    },
  ],
  reads: {
    gmessages_search: offline({ query: "dinner", person: "Alice" }),
    gmessages_read_chat: offline({ chat: "Hiking crew" }),
    gmessages_list_messages: offline({ person: "Bob" }),
    gmessages_get_message: offline({ message_id: "9007" }),
    gmessages_list_chats: offline({}),
    gmessages_search_contacts: offline({ query: "o" }),
    gmessages_doctor: offline({}),
  },
  writes: {},
};
