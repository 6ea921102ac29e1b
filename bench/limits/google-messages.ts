import { fillArchive } from "../../test/stand-ins/google-messages/bulk.ts";
import type { GoogleMessagesWorld } from "../../test/stand-ins/google-messages/index.ts";
import type { Load, Loads } from "../limits.ts";

/** The archive itself has no limit. `measures/google-messages.ts` has one of 500,000 texts. */
const TEXTS = 20_000;
const CHATS = 2000;

function load(limit: string, args: (share: number) => object): Load<GoogleMessagesWorld> {
  return {
    limit: `${limit}, in ${TEXTS} texts and ${CHATS} chats`,
    prepare(share, world) {
      const extra = (index: number): string | undefined => (index % 50 === 0 ? "Déjà vu. ".repeat(900) : undefined);
      fillArchive(world, { texts: TEXTS * share, chats: CHATS * share, extra });
      return args(share);
    },
  };
}

const absentWords = (count: number): string[] => Array.from({ length: count }, (_, index) => `théâtre${index}`);

export const loads: Loads<GoogleMessagesWorld> = {
  // Every word is tried on every text, so ten times both would be a hundred times the input.
  gmessages_search: load("20 words, 200 rows with 5 neighbours", (share) => {
    return { query: ["vu", ...absentWords(19)].join(" "), mode: "any", limit: 200 * share, context: 5 };
  }),
  gmessages_read_chat: load("200 rows", (share) => ({ person: "Person 0", limit: 200 * share })),
  gmessages_list_messages: load("200 rows as JSON", (share) => ({
    direction: "incoming",
    limit: 200 * share,
    format: "json",
  })),
  gmessages_get_message: load("100 neighbours", (share) => ({
    message_id: "1001000",
    before: 50 * share,
    after: 50 * share,
  })),
  gmessages_list_chats: load("200 ranked rows", (share) => ({ order: "busiest", limit: 200 * share })),
  gmessages_search_contacts: load("200 rows", (share) => ({ query: "person", limit: 200 * share })),
  gmessages_doctor: load("every count", () => ({})),
};
