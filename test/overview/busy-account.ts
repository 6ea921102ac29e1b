// A generated account with 12 things planted in it. The words, names, languages and times differ with the seed.
import { DAY, HOUR, MINUTE } from "../../plugins/core/index.ts";
import { type BeeperWorld, ME, type NewChat, type NewMessage } from "../stand-ins/beeper/index.ts";
import type { GoogleMessagesWorld } from "../stand-ins/google-messages/index.ts";

const split = (text: string) => text.split("|");

/** A request is an opening, a thing and a time, with no question mark unless one is added. */
const LANGUAGES = [
  [
    "could you bring |i still need |send over |dont forget ",
    "the ladder|my charger|the lease|those tickets",
    " by friday| tonight| before noon",
  ],
  ["kan du ta med |jag behöver |skicka ", "nyckeln|fakturan|stegen|biljetterna", " innan fredag| i kväll| i morgon"],
  [
    "me traes |necesito |mándame ",
    "las llaves|la factura|el contrato|el cargador",
    " antes del viernes| esta noche| mañana",
  ],
  [
    "bringst du |ich brauche |schick mir ",
    "den Schlüssel|die Rechnung|den Vertrag",
    " bis Freitag| heute Abend| morgen",
  ],
  ["你带一下|我还要|发我", "钥匙|合同|发票|充电器", "周五之前|今晚|明天中午"],
].map((parts) => parts.map(split));
const REMARKS = [
  split("ok|haha|nice|sounds good|thanks|tack|vale|好的|genau|lol|wow|true|yes|oh no"),
  split("|||| see you| that was fun| same here| we just got home| what a day| hasta luego| 哈哈| bis dann| 👍"),
];
const NEWS = [
  split("just saw |we finally found |you would love |I keep thinking about |they closed |look at "),
  split("the new bakery|that old film|the lake|a tiny dog|the match|her garden|the market|his band"),
  split("| today| again| downtown| last night| on the way home"),
];
const ADVERTS = [
  split("Last chance|New in|Members only|This week"),
  split(": 30% off shoes|: free delivery|: two for one"),
];
const NAMES = [
  split("Ana|Bo|Chen|Dara|Emil|Fay|Gus|Hana|Ivo|Jun|Kai|Lea|Mo|Nia"),
  split(" Berg| Cruz| Diaz| Eze| Fox| Gill| Holm| Ito| Jain| Kim| Lund"),
];

/** `active` of the chats have had a message in the last 14 days, and 40 in 100 of those are unread. */
export function fillAccount(
  beeper: BeeperWorld,
  archive: GoogleMessagesWorld,
  size: { chats: number; active: number },
  seed: number,
): string[] {
  let state = seed * 7919 + 104_729;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const below = (count: number) => Math.floor(random() * count);
  const phrase = (parts: string[][]) => parts.map((choices) => choices[below(choices.length)]).join("");
  const ago = (from: number, to: number) => Math.round(Date.now() - (from + random() * (to - from)) * DAY);
  let serial = 0;
  const someone = (fullName = phrase(NAMES), phoneNumber = `+1415555${String(serial).padStart(4, "0")}`) => {
    return { id: `@u${(serial += 1)}:beeper.local`, fullName, phoneNumber };
  };
  const addChat = (chat: NewChat, messages: NewMessage[]) => {
    const letters = Array.from({ length: 18 }, () => String.fromCodePoint(below(2) * 32 + 65 + below(26)));
    const { id } = beeper.addChat({
      id: `!${letters.join("")}:beeper.local`,
      network: phrase([split("WhatsApp|Signal|Telegram")]),
      ...chat,
    });
    for (const message of messages) beeper.addMessage(id, message);
  };
  /** Some news, and remarks on it from either side. */
  const exchange = (start: number, turns: number): NewMessage[] => {
    const first = below(2);
    return Array.from({ length: turns }, (_, turn) => ({
      at: start + turn * 3 * MINUTE,
      from: (turn + first) % 2 ? ME : undefined,
      text: turn === 0 ? phrase(NEWS) + (random() < 0.3 ? ", have you been?" : "") : phrase(REMARKS),
    }));
  };
  const direct = (messages: NewMessage[], chat: Partial<NewChat> = {}, member = someone()) =>
    addChat({ title: member.fullName, members: [member], ...chat }, [...exchange(ago(20, 60), 4), ...messages]);
  const group = (count: number, chat: Partial<NewChat>, planted: NewMessage[] = []) => {
    const members = Array.from({ length: 6 }, () => someone());
    const chatter = Array.from({ length: count }, () => ({
      at: ago(0, 13),
      from: members[below(6)],
      text: phrase(below(3) ? REMARKS : NEWS),
    }));
    addChat({ title: `${phrase(NAMES)}'s group`, members, ...chat }, [...chatter, ...planted]);
  };

  const planted: string[] = [];
  const plant = (opening = "", ending = ""): string => {
    const text = opening + phrase(LANGUAGES[(seed + planted.length) % LANGUAGES.length]) + ending;
    return planted.includes(text) ? plant(opening, ending) : (planted.push(text), text);
  };
  direct([{ at: ago(0.2, 1), text: plant() }], { unreadCount: 1 });
  direct([{ at: ago(4, 6), text: plant() }], { unreadCount: 1 });
  direct([{ at: ago(1, 2), text: plant() }], { unreadCount: 1, isPinned: true });
  direct([{ at: ago(3, 4), text: plant() }]);
  direct([{ at: ago(10, 13), text: plant("", "?") }]);
  direct([{ at: ago(8, 9), from: ME, text: plant() }]);
  direct([{ at: ago(2, 12), from: ME, text: plant("", "?") }]);
  const asked = ago(2, 5);
  direct([
    { at: asked, text: plant("", "?") },
    { at: asked + 20 * HOUR, from: ME, text: phrase(NEWS) },
  ]);
  direct([{ at: ago(1, 3), from: ME, text: plant(), sendStatus: { status: "FAIL_PERMANENT" } }]);
  group(40, {}, [{ at: ago(1, 5), text: plant("Sam ") }]);
  group(120, { isMuted: true, unreadCount: 90 }, [{ at: ago(1, 5), text: plant(), mentions: [ME.id] }]);
  archive.addChat({ id: "landlord", members: [{ id: "900", name: "", number: "+13035550177" }], unread: true });
  archive.addMessage({ chat: "landlord", from: "900", at: ago(2, 3), body: plant() });

  for (let index = 11; index < size.chats; index += 1) {
    const kind = index < size.active ? index % 100 : -1;
    const code = `Your code is ${100_000 + below(900_000)}`;
    const bot = (name: string, number: string | undefined, text: string) =>
      addChat({ title: name, members: [someone(name, number)], unreadCount: 1 }, [{ at: ago(0, 1), text }]);
    if (kind < 0) direct([]);
    else if (kind % 10 === 1) bot(String(20_000 + index), String(20_000 + index), code);
    else if (kind % 20 === 2) bot(`Shop ${index}`, undefined, `${phrase(ADVERTS)} https://shop.example/${index}`);
    else if (kind % 20 === 12) bot(`Store ${index}`, undefined, phrase(ADVERTS));
    else if (kind % 10 === 3) group(20 + below(100), { isMuted: true, unreadCount: 20 });
    else if (kind % 20 === 4) group(10 + below(40), { unreadCount: 5 });
    else if (kind % 20 === 14)
      direct([...exchange(ago(0.1, 2), 3), { at: ago(0, 0.09), text: phrase(REMARKS) }], { unreadCount: 1 });
    else direct(exchange(ago(0.1, 13), 2 + below(5)));
  }
  return planted;
}
