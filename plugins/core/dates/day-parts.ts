import { lazy } from "../basics/lazy.ts";
import { DateDoubt } from "./doubts.ts";
import { wholeWords } from "./vocabulary.ts";

/** `dawn` is the hours after midnight, and `night` runs from the evening into them. */
export type DayPart = "dawn" | "morning" | "midday" | "afternoon" | "night";

/** The words, the part of the day, and the day that they name as well. The first that fits counts. */
const dayParts = lazy((): [RegExp, DayPart, string?][] => [
  [
    wholeWords("tonight|this evening|ce soir|esta noche|i ?kväll|stasera|vanavond|deze avond", "今[晚夜晩]"),
    "night",
    "today",
  ],
  [wholeWords("last night|anoche", "昨[晚夜晩]"), "night", "yesterday"],
  [/明[晚晩]/, "night", "tomorrow"],
  [/明早/, "morning", "tomorrow"],
  [wholeWords("this morning|heute morgen|ce matin|esta mañana|i morse", "今[早朝]"), "morning", "today"],
  [wholeWords("this afternoon|cet après-midi|esta tarde|i eftermiddag|vanmiddag"), "afternoon", "today"],
  [/凌晨/, "dawn"],
  [/中午/, "midday"],
  [
    wholeWords(
      "(?:in the )?morning|(?:am )?vormittags?|am morgen|morgens|früh|(?:du |le )?matin|(?:de|por) la mañana|" +
        "(?:på )?(?:morgonen|förmiddag(?:en)?)|(?:di )?mattina|d[ae] manhã|'s (?:ochtends|morgens)|утр(?:а|ом)",
      "早[上晨]|上午|清晨|午前|朝",
    ),
    "morning",
  ],
  [
    wholeWords(
      "(?:in the )?afternoon|(?:am )?nachmittags?|(?:de l['’])?après-midi|(?:(?:de|por) la|da|à) tarde|" +
        "(?:på )?eftermiddag(?:en)?|(?:di |del )?pomeriggio|'s middags",
      "下午|傍晚|午後|夕方",
    ),
    "afternoon",
  ],
  [
    wholeWords(
      "(?:in the |at )?(?:evening|night)|(?:am )?abends?|nachts?|(?:du |le )?soir|(?:de|por) la noche|" +
        "(?:på )?kväll(?:en)?|(?:di )?sera|(?:da|à) noite|'s avonds|вечер(?:а|ом)",
      "晚上|[半深]夜|夜[里裡]?",
    ),
    "night",
  ],
]);

/** Takes "evening" and the like out of the words. */
export function takeDayPart(words: string): { part?: DayPart; rest: string } {
  const [pattern, part, day = ""] = dayParts().find(([each]) => each.test(words)) ?? [];
  return { part, rest: pattern ? words.replace(pattern, ` ${day} `) : words };
}

/** An hour as it was written. `isExact`: with a leading zero, or one that only a 24-hour clock has. */
export interface WrittenHour {
  hour: number;
  half?: "am" | "pm";
  isExact: boolean;
}

/** Hours from the start of the named day, so the small hours of its night are past 24. */
export function hourOfDay({ hour, half, isExact }: WrittenHour, part: DayPart | undefined): number {
  if (hour > 24 || (half === "am" && hour > 12)) throw new DateDoubt("unreadable");
  const onDial = hour % 12;
  if ((hour > 12 || half === "pm") && (part === "morning" || part === "dawn")) throw new DateDoubt("timeOfDay");
  if (hour > 12) return hour;
  if (half === "pm") return part === "night" && onDial === 0 ? 24 : onDial + 12;
  if (part === "night") return half === "am" || onDial < 5 ? onDial + 24 : onDial + 12;
  if (half === "am" || part === "dawn") return onDial;
  if (part === "afternoon") return onDial + 12;
  if (part === "midday") return onDial < 4 ? onDial + 12 : hour;
  if (part === "morning" && hour === 12) throw new DateDoubt("timeOfDay");
  // "At 9" is the morning to nearly everyone, and "at 5" is not.
  if (part === undefined && !isExact && hour < 8) throw new DateDoubt("timeOfDay");
  return hour;
}
