import fc from "fast-check";
import { getCountries, getCountryCallingCode } from "libphonenumber-js/max";
import { describe, expect, test } from "vitest";
import { readLanguage } from "../../plugins/callmycall/resolve/language.ts";
import { screenNumber } from "../../plugins/callmycall/resolve/numbers.ts";
import { replyForError } from "../../plugins/core/index.ts";
import { SEED, setUp } from "../support/fixture.ts";
import { booking, kit } from "./kit.ts";

/** The number that would be dialled, or the status and reason of the reply. */
function screen(typed: string, settings = {}) {
  const context = { settings: { allowedCountries: [], ...settings }, settingsPath: "callmycall" } as any;
  return screenNumber("phone_number", typed, context).then(
    ({ number, isCostly }) => (isCostly ? `${number} costly` : number),
    (error) => `${replyForError(error).status} ${String(replyForError(error).details.reason)}`,
  );
}

const TABLE: Record<string, (string | [typed: string, home: string])[]> = {
  "blocked emergency_number": [
    "112",
    "911",
    "000",
    "190",
    "+55 190",
    "10111",
    "１１２",
    "1 1 2",
    "tel:999",
    "+1911",
    "+44999",
    "+46112",
    "+49110",
    "+86 120",
    "+61 000",
    "+49 112 345",
    "+1 911 555 0123",
    "0046112",
    ["112", "SE"],
    ["911", "US"],
    ["000", "AU"],
  ],
  "blocked short_number": ["+49 116117", "+46 11414", "+44 118 118", "+46 118 118", "1177", ["118 118", "SE"]],
  "blocked premium_number": [
    "+1 900 555 0123",
    "+44 909 879 0123",
    "+44 871 234 5678",
    "+44 845 464 7123",
    "+46 900 123 4567",
    "+46 939 123 4567",
    "+46 944 123 4567",
    "+49 900 1234567",
    "+49 137 7123456",
    "+33 8 99 12 34 56",
    "+86 168 12345",
    "+979 123 456 789",
    "+44 (0)909 879 0123",
    ["0900-123 45 67", "SE"],
  ],
  "blocked satellite_number": ["+881 6 1234 5678", "+870 773 123 456", "+882 16 1234 5678", "+883 510 012 345"],
  "needs_input invalid_number": [
    "+86 168 1234 5678",
    "+1 555 123 4567",
    "+44 7700 900123",
    "+1 800 FLOWERS",
    "call +46701234567 now",
    "+46701234567, +46700000000",
    "*67 202 555 0123",
    "+999 1234 5678",
    "tel:+12025550123;isub=45",
    "Anna",
    ["070-123 45 67", "US"],
  ],
  "needs_input country_needed": ["070-123 45 67", "(202) 555-0123", "46701234567"],
  "needs_input extension": [
    "+1 202 555 0123 ext. 45",
    "+1 202 555 0123,,45",
    "+1 202 555 0123 x45",
    "tel:+1-202-555-0123;ext=45",
    ["202 555 0123 #45", "US"],
  ],
  "+46701234567": [
    "+46701234567",
    "+４６７０１２３４５６７",
    "＋４６７０１２３４５６７",
    "+46 (0)70 123 45 67",
    "(+46) 70‑123 45 67",
    "tel:+46701234567",
    "tel:%2B46701234567",
    "\u202A+46 70 123 45 67\u202C",
    "0046 70 123 45 67",
    "+٤٦٧٠١٢٣٤٥٦٧",
    ["0046 70 123 45 67", "SE"],
    ["0046 70 123 45 67", "US"],
    ["011 46 70 123 45 67", "US"],
    ["070-123 45 67", "se"],
  ],
  "+13105550123": [["＋1 310 555 0123", "CN"]],
  "+442079460958": ["+44 (0)20 7946 0958", ["020 7946 0958", "UK"]],
  "+12025550123": ["+1 202 555 0123", ["(202) 555-0123", "US"]],
  "+390669881234": ["+39 06 6988 1234"],
  "+46112345678": ["+46 11 234 56 78"],
  "+911123456789": ["+91 1123456789"],
  "+46700000000": ["+46700000000"],
  "+447400123456": ["+44 7400 123456"],
  "+8613800138000": ["+86 138 0013 8000"],
  "+18005550199": ["+1 800 555 0199"],
  "+18765550123": ["+1 876 555 0123"],
  "+80012345678": ["+800 1234 5678"],
  "+491805123456 costly": ["+49 180 5123456"],
  "+447012345678 costly": ["+44 70 1234 5678"],
  "+12129760123 costly": ["+1 212 976 0123"],
};

describe("numbers", () => {
  const rows = Object.entries(TABLE).flatMap(([expected, entries]) =>
    entries.map((entry) => ({ typed: [entry].flat()[0], home: [entry].flat()[1], expected })),
  );
  test.for(rows)("$typed in $home is $expected", async ({ typed, home, expected }) => {
    expect(await screen(typed, { defaultCountry: home })).toBe(expected);
  });

  test("the common emergency numbers are blocked from every home country and behind every country code", async () => {
    for (const country of getCountries()) {
      for (const code of ["112", "911", "999", "110", "119"]) {
        expect(await screen(code, { defaultCountry: country })).toBe("blocked emergency_number");
        expect(await screen(`+${getCountryCallingCode(country)}${code}`)).toMatch(/^blocked/);
      }
    }
  });

  test("punctuation and invisible marks change neither the number nor a refusal", async () => {
    const numbers = fc.constantFrom("46701234567", "12025550123", "19005550123", "46112", "881612345678");
    const marks = fc.array(fc.constantFrom("", " ", "-", ".", "\u00A0", "\u200E", "–"), { minLength: 12 });
    const property = fc.asyncProperty(numbers, marks, async (digits, between) => {
      const typed = digits.replaceAll(/\d/g, (digit, index) => digit + between[index]);
      expect(await screen(`+${typed}`)).toBe(await screen(`+${digits}`));
    });
    await fc.assert(property, { seed: SEED });
  });

  test("whatever follows a number, it is never dropped silently", async () => {
    const tails = fc.tuple(fc.string({ unit: fc.constantFrom(...",;#~xpw*/ ext.=".split("")) }), fc.nat(9999));
    const property = fc.asyncProperty(tails, async ([mark, digits]) => {
      expect(await screen(`+12025550123${mark}${digits}`)).toMatch(/^needs_input/);
    });
    await fc.assert(property, { seed: SEED, numRuns: 300 });
  });

  test.for([
    ["+52 1 55 1234 5678", "whether +52 55 1234 5678 is meant"],
    ["+52 044 55 1234 5678", "whether +52 55 1234 5678 is meant"],
    ["+46 46 70 123 45 67", "whether +46 70 123 45 67 is meant"],
    ["+0046 70 123 45 67", "whether +46 70 123 45 67 is meant"],
    ["190", "call it themselves"],
    ["1122", "call it themselves"],
  ])("%s is not dialled, and gets the advice %j", async ([phone_number, advice]) => {
    const { errands } = await setUp(kit);
    const { text, prompt } = await errands.call("callmycall_start_call", { ...booking, phone_number });
    expect([text, prompt]).toEqual([expect.stringContaining(advice), undefined]);
  });

  test("allowedCountries goes by the country, not by the calling code", async () => {
    const settings = { allowedCountries: ["us", "UK"] };
    expect(await screen("+442079460958", settings)).toBe("+442079460958");
    for (const typed of ["+1 876 555 0123", "+46701234567", "+800 1234 5678"]) {
      expect(await screen(typed, settings)).toBe("blocked country_not_allowed");
    }
  });

  test("a home country that does not exist names its setting", async () => {
    const { errands } = await setUp(kit, { settings: { defaultCountry: "XX" } });
    expect((await errands.call("callmycall_start_call", booking)).text).toContain("callmycall.defaultCountry");
  });

  test("every number that would be dialled is screened, by every tool, before any prompt", async () => {
    const { world, errands } = await setUp(kit, { config: { autoApprove: ["*"] } });
    const premium = "+1 900 555 0123";
    const tools = { start_call: {}, call_until_answered: {}, plan_call: { when: "tomorrow" } };
    for (const [tool, extra] of Object.entries(tools)) {
      for (const argument of ["phone_number", "transfer_number", "userPhone"]) {
        const { details } = await errands.call(`callmycall_${tool}`, { ...booking, ...extra, [argument]: premium });
        expect(details).toMatchObject({ status: "blocked", reason: "premium_number", argument });
      }
    }
    const verification = await errands.call("callmycall_verify_caller_id", { phone_number: premium });
    expect(verification.details.reason).toBe("premium_number");
    expect(world.server.requests).toEqual([]);
  });

  test.for(["from_number", "transfer_number", "userPhone"])("%s cannot be the destination", async (argument) => {
    const { errands } = await setUp(kit);
    const { details } = await errands.call("callmycall_start_call", { ...booking, [argument]: "+44 (0)20 7946 0958" });
    expect(details).toMatchObject({ status: "blocked", reason: "same_number", argument });
  });
});

describe("languages", () => {
  const read = (typed: string) => readLanguage(typed);

  test.for(
    Object.entries({
      en: [
        "English",
        "en-GB",
        "EN_us",
        "ｅｎ",
        "eng",
        "British English",
        "English (UK)",
        "US English",
        "engelska",
        "英语",
        "英文",
        "英語",
        "anglais",
      ],
      sv: ["svenska", "Swedish", "sv-SE", "swe", "瑞典语", "Schwedisch"],
      yue: ["Cantonese", "粤语", "粵語", "廣東話", "yue", "zh-HK", "Chinese (Cantonese)"],
      fi: ["suomi"],
      ja: ["日本語", "日语", "日文"],
      de: ["Deutsch", "german", "tyska"],
      es: ["Español", "espanol"],
      zh: ["中文", "Mandarin", "zh-Hans-CN", "Simplified Chinese", "Chinese (Simplified)", "國語"],
      lo: ["Lao"],
      he: ["Hebrew", "iw"],
      tl: ["Filipino", "Tagalog", "tl", "fil-PH"],
    }),
  )("%s", async ([code, spellings]) => {
    expect(await Promise.all(spellings.map(read))).toEqual(spellings.map(() => code));
  });

  test("a code that was read reads as itself, as it must when a plan is placed", async () => {
    const codes = await Promise.all(["sh", "bh", "tw", "mo", "no", "nb", "tl", "in", "ji", "Hokkien"].map(read));
    expect(await Promise.all(codes.map(read))).toEqual(codes);
  });

  test.for(["Elvish", "xx", "se", "English or Swedish", "English (Swedish if they prefer)", "Swed"])(
    "%s is asked about",
    async (typed) => {
      await expect(read(typed)).rejects.toThrow("is not clear");
    },
  );

  test("a slip of the keys is offered, not taken", async () => {
    await expect(read("Sweedish")).rejects.toThrow("Ask whether Swedish is meant");
  });
});
